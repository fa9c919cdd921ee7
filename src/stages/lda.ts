// Linear discriminant analysis, as scikit-learn's `lsqr` solver has it.
import {
  addToDiagonal,
  centred,
  columnMeans,
  dot,
  dots,
  fromRows,
  gram,
  multiply,
  pickRows,
  plus,
  rowsOf,
  scaled,
  squaredNorms,
  sum,
  toTable,
  transpose,
  type Matrix,
} from '../linalg/matrix';
import { eigenInRange, rebuild, solver } from '../linalg/symmetric';
import type { OptionSpecs } from '../options/spec';
import { classifyLinear, linearParams, type Linear } from './linear';
import { classesToLearn, defineClassifier, type Classes } from './stage';

const options = {
  shrinkage: {
    kind: 'number',
    default: 'auto',
    words: ['auto'],
    min: 0,
    max: 1,
    label: 'Shrinkage',
    help: "From 0 to 1, or auto for Ledoit and Wolf's estimate. It keeps LDA steady with many features and few trials.",
  },
} as const satisfies OptionSpecs;

const scaleColumns = (matrix: Matrix, factors: Float64Array): Matrix => ({
  ...matrix,
  data: matrix.data.map((value, at) => value * factors[at % matrix.cols]),
});

/** Ledoit and Wolf (2004), for centred rows. */
function ledoitWolf(x: Matrix): number {
  const { rows: n, cols: p } = x;
  const norms = squaredNorms(x);
  const { data } = gram(n < p ? x : transpose(x));
  const squares = dot(data, data) / n ** 2;
  const spread = squares - (sum(norms) / n) ** 2 / p;
  const error = (dot(norms, norms) / n - squares) / n;
  return p > 1 && spread > 0 && error > 1e-14 * squares ? Math.min(error / spread, 1) : 0;
}

/** A class's shrunk covariance is (1 − amount) xᵀx / n + diag(diagonal). `auto` works on standardised features. */
function shrink(x: Matrix, shrinkage: number | 'auto'): { amount: number; diagonal: Float64Array } {
  const variances = columnMeans({ ...x, data: x.data.map((value) => value * value) });
  if (shrinkage !== 'auto')
    return { amount: shrinkage, diagonal: variances.fill((shrinkage * sum(variances)) / x.cols) };
  const scales = variances.map((variance) => variance || 1);
  const amount = ledoitWolf(
    scaleColumns(
      x,
      scales.map((scale) => scale ** -0.5),
    ),
  );
  const level = variances.filter(Boolean).length / x.cols;
  return { amount, diagonal: scales.map((scale) => amount * level * scale) };
}

/** Solves (zᵀz + I) w = each row of `sides`, in the smaller of the two dimensions (Woodbury's identity). */
function solveRidge(z: Matrix, sides: Matrix): Matrix | undefined {
  if (z.cols <= z.rows) return solver(addToDiagonal(gram(transpose(z)), 1))?.(sides);
  const inner = solver(addToDiagonal(gram(z), 1))?.(dots(sides, z));
  return inner && plus(sides, multiply(inner, z), -1);
}

/** The least-norm solution of zᵀz w = each row of `sides`. */
function solveSingular(z: Matrix, sides: Matrix): Matrix {
  const isWide = z.cols > z.rows;
  const found = eigenInRange(gram(isWide ? z : transpose(z)), 1e-13);
  if (found.values.length === 0)
    throw new Error('The features do not vary within a class, so LDA has nothing to weigh them by.');
  if (!isWide)
    return dots(
      sides,
      rebuild(found, (value) => 1 / value),
    );
  return multiply(
    dots(
      dots(sides, z),
      rebuild(found, (value) => value ** -2),
    ),
    z,
  );
}

export function fitLda(values: Matrix, { classes, members }: Classes, shrinkage: number | 'auto'): Linear {
  const centre = columnMeans(values);
  const diagonal = new Float64Array(values.cols);
  const parts = members.map((own) => {
    // About its first trial, so that a feature that never changes comes out as exactly zero.
    const rows = pickRows(values, own);
    const x = centred(centred(rows, rows.data.subarray(0, rows.cols)));
    const shrunk = shrink(x, shrinkage);
    shrunk.diagonal.forEach((value, feature) => (diagonal[feature] += (value * own.length) / values.rows));
    return { mean: columnMeans(rows), z: scaled(x, Math.sqrt((1 - shrunk.amount) / values.rows)) };
  });
  // The pooled covariance is zᵀz + diag(diagonal).
  const z = fromRows(parts.flatMap((part) => rowsOf(part.z)));
  const means = centred(fromRows(parts.map(({ mean }) => mean)), centre);
  const scales = diagonal.map((value) => value ** -0.5);
  const ridge = scales.every(Number.isFinite) && solveRidge(scaleColumns(z, scales), scaleColumns(means, scales));
  const weights = ridge ? scaleColumns(ridge, scales) : solveSingular(z, means);
  const intercepts = rowsOf(weights).map(
    (row, index) =>
      Math.log(members[index].length / values.rows) - dot(row, rowsOf(means)[index]) / 2 - dot(row, centre),
  );
  return { classes, weights: toTable(weights), intercepts };
}

export const lda = defineClassifier({
  name: 'lda',
  options,
  params: linearParams,
  fit: ({ values, trials }, { shrinkage }) => fitLda(values, classesToLearn(trials), shrinkage),
  classify: classifyLinear,
});
