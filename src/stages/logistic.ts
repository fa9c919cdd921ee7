// L2 multinomial logistic regression with scikit-learn's objective, by Newton's method with conjugate gradients.
import {
  addScaled,
  centred,
  columnMeans,
  dot,
  dots,
  gram,
  joinColumns,
  multiply,
  pickColumns,
  range,
  rowsOf,
  toTable,
  transpose,
  zeros,
  type Matrix,
} from '../linalg/matrix';
import { eigenInRange, pivotedCholesky } from '../linalg/symmetric';
import type { OptionSpecs } from '../options/spec';
import { classifyLinear, linearParams, softmax } from './linear';
import { classesToLearn, defineClassifier } from './stage';

const MOST_STEPS = 200;
const MOST_ROTATED = 600;

const options = {
  c: {
    kind: 'number',
    default: 1,
    above: 0,
    label: 'C',
    help: 'How closely to fit the training trials. Smaller values keep the weights smaller.',
  },
} as const satisfies OptionSpecs;

/** Solves H x = b until the residual is `share` of b, with H's diagonal to precondition it. */
function conjugateGradients(
  times: (x: Float64Array) => Float64Array,
  diagonal: Float64Array,
  b: Float64Array,
  share: number,
): Float64Array {
  const [x, residual] = [new Float64Array(b.length), b.slice()];
  const preconditioned = (): Float64Array => residual.map((value, at) => value / diagonal[at]);
  let direction = preconditioned();
  let size = dot(residual, direction);
  for (let count = 0, enough = share ** 2 * size; count < 2 * b.length && size > enough; count++) {
    const curved = times(direction);
    const step = size / dot(direction, curved);
    if (!(step > 0 && step < Infinity)) break;
    addScaled(x, direction, step);
    addScaled(residual, curved, -step);
    const [next, earlier] = [preconditioned(), size];
    size = dot(residual, next);
    direction = addScaled(next, direction, size / earlier);
  }
  return x;
}

/** In place: from a small change in each trial's scores to the change in its probabilities `p`. */
function throughSoftmax(change: Matrix, p: Float64Array): Matrix {
  const { cols, data } = change;
  for (let first = 0; first < data.length; first += cols) {
    let mean = 0;
    for (let cell = first; cell < first + cols; cell++) mean += p[cell] * data[cell];
    for (let cell = first; cell < first + cols; cell++) data[cell] = p[cell] * (data[cell] - mean);
  }
  return change;
}

/** Minimises the summed log-loss + penalty / 2 × the squared weights. The last column of x is the intercept's ones. */
function minimise(
  x: Matrix,
  targets: readonly number[],
  classes: number,
  penalty: number,
): { weights: Matrix; converged: boolean } {
  const columns = transpose(x);
  const squares = { ...columns, data: columns.data.map((value) => value * value) };
  const shaped = (data: Float64Array): Matrix => ({ rows: classes, cols: x.cols, data });
  const penalised = (w: Float64Array): Float64Array => w.map((value, at) => ((at + 1) % x.cols ? penalty * value : 0));
  const back = (byTrial: Matrix, w: Float64Array): Float64Array =>
    addScaled(dots(transpose(byTrial), columns).data, penalised(w), 1);
  const at = (w: Float64Array): { w: Float64Array; loss: number; p: Matrix } => {
    const p = dots(x, shaped(w));
    const loss = rowsOf(p).reduce((total, row, trial) => total - row[targets[trial]] + softmax(row), 0);
    return { w, p, loss: loss + dot(w, penalised(w)) / 2 };
  };

  let now = at(new Float64Array(classes * x.cols));
  for (let count = 0; count < MOST_STEPS; count++) {
    const { w, p, loss } = now;
    const errors = {
      ...p,
      data: p.data.map((value, cell) => value - Number(targets[Math.floor(cell / classes)] === cell % classes)),
    };
    const gradient = back(errors, w);
    const hessianTimes = (direction: Float64Array): Float64Array =>
      back(throughSoftmax(dots(x, shaped(direction)), p.data), direction);
    const diagonal = dots(transpose({ ...p, data: p.data.map((value) => value * (1 - value)) }), squares).data.map(
      (value) => value + penalty,
    );
    const step = conjugateGradients(hessianTimes, diagonal, gradient, 1e-2);
    const gain = dot(step, gradient);
    if (!(gain > 1e-13 * loss)) return { weights: shaped(addScaled(w, step, -1)), converged: true };
    for (let share = 1; share > 1e-9; share /= 2) {
      now = at(addScaled(w.slice(), step, -share));
      if (now.loss <= loss - 1e-4 * share * gain) break;
    }
  }
  return { weights: shaped(now.w), converged: false };
}

/** The trials along orthonormal axes that span them, and the way back from weights on those axes. */
interface Rotated {
  readonly scores: Matrix;
  weightsOf(slopes: Matrix): Matrix;
}

/** The weights lie in the trials' span, however many features there are. Axes of falling variance suit the solver. */
function rotated(x: Matrix): Rotated {
  const unchanged = { scores: x, weightsOf: (slopes: Matrix) => slopes };
  if (Math.min(x.rows, x.cols) > MOST_ROTATED) return unchanged;
  if (x.rows <= Math.min(2 * x.cols, MOST_ROTATED)) {
    const { factor, pivots } = pivotedCholesky(gram(x), 1e-15);
    if (pivots.length === 0) return unchanged;
    return { scores: factor, weightsOf: (slopes) => multiply(sharesOf(slopes, factor, pivots), x) };
  }
  const { vectors } = eigenInRange(gram(transpose(x)), 1e-15);
  return vectors.rows > 0 ? { scores: dots(x, vectors), weightsOf: (slopes) => multiply(slopes, vectors) } : unchanged;
}

/** Each row of `slopes` as a sum of the factor's rows. Those at the pivots make a triangle, and suffice. */
function sharesOf(slopes: Matrix, factor: Matrix, pivots: readonly number[]): Matrix {
  const [shares, trials] = [zeros(slopes.rows, factor.rows), rowsOf(factor)];
  rowsOf(slopes).forEach((slope, row) => {
    const rest = slope.slice();
    for (let axis = pivots.length - 1; axis >= 0; axis--) {
      const trial = trials[pivots[axis]];
      addScaled(rest, trial, -(shares.data[row * factor.rows + pivots[axis]] = rest[axis] / trial[axis]));
    }
  });
  return shares;
}

export const logistic = defineClassifier({
  name: 'logistic',
  options,
  params: linearParams,
  fit({ values, trials }, { c }, context) {
    const { classes, targets } = classesToLearn(trials);
    const centre = columnMeans(values);
    const { scores, weightsOf } = rotated(centred(values, centre));
    const ones = zeros(scores.rows, 1);
    ones.data.fill(1);
    // For two classes scikit-learn fits one row of weights, which is this model with twice the penalty.
    const penalty = (classes.length === 2 ? 2 : 1) / c;
    const fitted = minimise(joinColumns([scores, ones]), targets, classes.length, penalty);
    if (!fitted.converged) context.warn('Logistic regression did not converge. Lower C.');
    const last = fitted.weights.cols - 1;
    const weights = weightsOf(pickColumns(fitted.weights, range(last)));
    const intercepts = rowsOf(weights).map((row, index) => rowsOf(fitted.weights)[index][last] - dot(row, centre));
    return { classes, weights: toTable(weights), intercepts };
  },
  classify: classifyLinear,
});
