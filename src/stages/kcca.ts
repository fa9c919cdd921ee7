// Regularised kernel CCA between the features and the labels (Gómez-Orozco et al.).
// The centred label kernel has rank classes − 1, so the paper's 2N × 2N eigenproblem comes down to one N × N solve.
import * as v from 'valibot';
import type { FeaturesData } from '../data/types';
import { kernels } from '../kernels';
import { distancesAmong, medianDistance, radialBasis } from '../linalg/distances';
import {
  centred,
  checkSize,
  columnMeans,
  dot,
  dots,
  fromRows,
  gram,
  matrixOf,
  multiply,
  range,
  rowsOf,
  scaleRows,
  sum,
  toNumbers,
  toTable,
  transpose,
  type Matrix,
} from '../linalg/matrix';
import { eigen, leading, packedSize, packedSolver, signOf, whitening, type Eigen } from '../linalg/symmetric';
import type { OptionSpecs } from '../options/spec';
import { checkTrialLimit, classesToLearn, defineTransform, finite, numbers, table, type Classes } from './stage';

const MOST_TRIALS = 4000;
const LABEL_RHO = 0.01;
const NO_SPREAD = 'Most trials have the same features, so KCCA cannot tell them apart.';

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

/** In place: takes each row's mean and each column's off a packed kernel. */
function centreKernel(kernel: Float64Array, n: number): void {
  const means = kernels.symmetricTimes(kernel, fromRows([range(n).fill(1 / n)])).data;
  const grand = sum(means) / n;
  for (let row = 0, at = 0; row < n; row++)
    for (let col = 0; col <= row; col++) kernel[at++] += grand - means[row] - means[col];
}

/** The canonical directions over the trials, and their squared correlations. It overwrites the packed kernel. */
function canonical(kernel: Float64Array, targets: Matrix, rho: number): Eigen {
  centreKernel(kernel, targets.cols);
  const sides = kernels.symmetricTimes(kernel, targets);
  for (let row = 1; row <= targets.cols; row++) kernel[packedSize(row) - 1] += rho;
  const solve = packedSolver(kernel);
  if (!solve) throw new Error(`Rho ${rho} is too small to solve with. Raise it.`);
  const product = solve(sides);
  const { values, vectors } = eigen(gram(product));
  return { values, vectors: solve(multiply(vectors, product)) };
}

/** The fit ends with the training trials' own weights × kernel, which is asked for next. */
const justFitted = new WeakMap<FeaturesData, { weights: object; sums: Matrix }>();

export const kcca = defineTransform({
  name: 'kcca',
  accepts: ['features'],
  options,
  /** A trial's embedding is `weights` × its kernel with the training `points` + `offsets`. */
  params: v.object({ points: table, gamma: finite, weights: table, offsets: numbers, correlations: numbers }),
  learns: () => 'labels',

  fit(data, chosen, context) {
    const { values, trials } = data;
    const known = classesToLearn(trials);
    const n = trials.length;
    checkTrialLimit(n, MOST_TRIALS, 'KCCA');
    const writeDistances = distancesAmong(values);
    return kernels.withRoom(packedSize(n), (kernel) => {
      writeDistances(kernel);
      const gamma = chosen.gamma === 'auto' ? 1 / medianDistance(kernel) : chosen.gamma;
      if (!Number.isFinite(gamma)) throw new Error(NO_SPREAD);
      kernels.decay(kernel, gamma);
      const found = canonical(kernel, labelTargets(known), chosen.rho);
      // Centring a new trial's kernel is linear, so it goes into the weights and offsets.
      const directions = transpose(centred(transpose(found.vectors)));
      // The kernel is made again, which is quick beside the solve and saves keeping a copy.
      writeDistances(kernel);
      kernels.decay(kernel, gamma);
      const unscaled = kernels.symmetricTimes(kernel, directions);
      // Unit variance, so that an SVM's C means the same for any number of trials.
      const scales = rowsOf(transpose(centred(transpose(unscaled)))).map(
        (row) => signOf(row) / Math.sqrt(dot(row, row) / n),
      );
      if (!scales.every(Number.isFinite)) throw new Error(NO_SPREAD);
      const weights = toTable(scaleRows(directions, (row) => scales[row]));
      const sums = transpose(scaleRows(unscaled, (row) => scales[row]));
      justFitted.set(data, { weights, sums });
      const correlations = toNumbers(found.values.map((value) => Math.sqrt(Math.max(value, 0))));
      context.note(`correlation ${correlations[0].toFixed(2)}`);
      const offsets = toNumbers(columnMeans(sums).map((mean) => -mean));
      return { points: toTable(values), gamma, weights, offsets, correlations };
    });
  },

  apply(data, { points, gamma, weights, offsets }) {
    checkSize(offsets.length, weights.length);
    const fitted = justFitted.get(data);
    justFitted.delete(data);
    const sums =
      fitted?.weights === weights
        ? fitted.sums
        : kernels.withRoom(data.values.rows * points.length, (room) =>
            dots(radialBasis(data.values, matrixOf(points), gamma, room), matrixOf(weights)),
          );
    const values = centred(
      sums,
      Float64Array.from(offsets, (offset) => -offset),
    );
    return { ...data, values, names: offsets.map((_, index) => `kcca ${index + 1}`) };
  },
});
