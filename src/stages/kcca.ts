// Regularised kernel CCA between the features and the labels (Gómez-Orozco et al.).
// The centred label kernel has rank classes − 1, so the paper's 2N × 2N eigenproblem comes down to one N × N solve.
import * as v from 'valibot';
import { medianDistance, radialBasis, squaredDistances } from '../linalg/distances';
import {
  addMargins,
  addToDiagonal,
  centred,
  checkSize,
  columnMeans,
  dot,
  dots,
  fromRows,
  gram,
  matrixOf,
  multiply,
  rowsOf,
  scaleRows,
  sum,
  toNumbers,
  toTable,
  transpose,
  type Matrix,
} from '../linalg/matrix';
import { eigen, leading, signOf, solver, whitening } from '../linalg/symmetric';
import type { OptionSpecs } from '../options/spec';
import { checkTrialLimit, classesToLearn, defineTransform, finite, numbers, table, type Classes } from './stage';

const MOST_TRIALS = 4000;
const LABEL_RHO = 0.01;

const options = {
  rho: {
    kind: 'number',
    default: 1,
    above: 0,
    label: 'Rho',
    help: 'Regularisation. The paper found 0.01 best; on most real data 1 does better.',
  },
  gamma: {
    kind: 'number',
    default: 'auto',
    words: ['auto'],
    above: 0,
    label: 'Gamma',
    help: 'Of the RBF kernel. auto is 1 over the median distance between trials.',
  },
} as const satisfies OptionSpecs;

/** The centred label kernel's eigenvectors, each times λ / (λ + ρ): (classes − 1) × N. */
function labelTargets({ classes, targets }: Classes): Matrix {
  const indicators = transpose(
    centred(fromRows(targets.map((target) => classes.map((_, index) => Number(index === target))))),
  );
  const found = leading(eigen(gram(indicators)), classes.length - 1);
  return scaleRows(
    multiply(whitening(found), indicators),
    (row) => found.values[row] / (found.values[row] + LABEL_RHO),
  );
}

export const kcca = defineTransform({
  name: 'kcca',
  accepts: ['features'],
  options,
  /** A trial's embedding is `weights` × its kernel with the training `points` + `offsets`. */
  params: v.object({ points: table, gamma: finite, weights: table, offsets: numbers, correlations: numbers }),
  learns: () => 'labels',

  fit({ values, trials }, chosen, context) {
    const known = classesToLearn(trials);
    const n = trials.length;
    checkTrialLimit(n, MOST_TRIALS, 'KCCA');
    const distances = squaredDistances(values, values);
    const gamma = chosen.gamma === 'auto' ? 1 / medianDistance(distances) : chosen.gamma;
    const noSpread = new Error('Most trials have the same features, so KCCA cannot tell them apart.');
    if (!Number.isFinite(gamma)) throw noSpread;
    const kernel = radialBasis(distances, gamma);
    const means = columnMeans(kernel);
    const grand = sum(means) / n;
    addMargins(
      kernel.data,
      1,
      means.map((mean) => grand - mean),
      means.map((mean) => -mean),
    );

    const solve = solver(addToDiagonal({ ...kernel, data: kernel.data.slice() }, chosen.rho));
    if (!solve) throw new Error(`Rho ${chosen.rho} is too small to solve with. Raise it.`);
    const product = solve(dots(labelTargets(known), kernel));
    const found = eigen(gram(product));
    const directions = solve(multiply(found.vectors, product));
    // Unit variance, so that an SVM's C means the same for any number of trials.
    const scales = rowsOf(dots(directions, kernel)).map((row) => signOf(row) / Math.sqrt(dot(row, row) / n));
    if (!scales.every(Number.isFinite)) throw noSpread;
    // Centring a new trial's kernel is linear, so it goes into the weights and offsets.
    const weights = transpose(centred(transpose(scaleRows(directions, (row) => scales[row]))));
    const correlations = toNumbers(found.values.map((value) => Math.sqrt(Math.max(value, 0))));
    context.note(`correlation ${correlations[0].toFixed(2)}`);
    return {
      points: toTable(values),
      gamma,
      weights: toTable(weights),
      offsets: rowsOf(weights).map((row) => -dot(row, means)),
      correlations,
    };
  },

  apply(data, { points, gamma, weights, offsets }) {
    checkSize(offsets.length, weights.length);
    const kernel = radialBasis(squaredDistances(data.values, matrixOf(points)), gamma);
    const values = centred(
      dots(kernel, matrixOf(weights)),
      Float64Array.from(offsets, (offset) => -offset),
    );
    return { ...data, values, names: offsets.map((_, index) => `kcca ${index + 1}`) };
  },
});
