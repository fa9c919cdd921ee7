// The affine-invariant geometry of covariance matrices. A point is held as its whitener, the inverse square root.
import { kernels } from '../kernels';
import {
  addScaled,
  addToDiagonal,
  checkSize,
  congruence,
  dot,
  gram,
  multiply,
  scaled,
  TOO_LARGE,
  trace,
  transpose,
  zeros,
  type Matrix,
} from './matrix';
import { eigen, power, rebuild } from './symmetric';

const TOLERANCE = 1e-8;
const MOST_STEPS = 100;

/** Oracle approximating shrinkage (Chen et al. 2010), in scikit-learn's form. */
export function shrinkOas(covariance: Matrix, samples: number): Matrix {
  const size = covariance.rows;
  const mu = trace(covariance) / size;
  const alpha = dot(covariance.data, covariance.data) / size ** 2;
  const spread = (samples + 1) * (alpha - mu ** 2 / size);
  const shrinkage = spread > 0 ? Math.min((alpha + mu ** 2) / spread, 1) : 1;
  return addToDiagonal(scaled(covariance, 1 - shrinkage), shrinkage * mu);
}

/** log(W C W): where a covariance lies in the tangent space at W's point. */
export function logMap(covariance: Matrix, whitener: Matrix): Matrix {
  for (const size of [whitener.rows, whitener.cols]) checkSize(size, covariance.rows);
  const log = kernels.logMap(covariance, whitener);
  if (!log) throw new Error(TOO_LARGE);
  return log;
}

const symmetrised = (whitener: Matrix): Matrix => power(gram(transpose(whitener)), 0.5);

function average(matrices: readonly Matrix[], map: (matrix: Matrix) => Matrix): Matrix {
  const mean = zeros(matrices[0].rows, matrices[0].cols);
  for (const matrix of matrices) addScaled(mean.data, map(matrix).data, 1 / matrices.length);
  return mean;
}

/**
 * The whitener of the Riemannian mean, by gradient descent. The frame moves with the point, so that two gradients
 * can be compared, and give Barzilai and Borwein's step.
 */
export function meanWhitener(covariances: readonly Matrix[], start?: Matrix): Matrix {
  let whitener =
    start ??
    power(
      average(covariances, (matrix) => matrix),
      -0.5,
    );
  let earlier: Float64Array | undefined;
  for (let count = 0, step = 1; count < MOST_STEPS; count++) {
    const gradient = average(covariances, (matrix) => logMap(matrix, whitener));
    if (earlier) {
      const change = addScaled(earlier.slice(), gradient.data, -1);
      const ratio = dot(earlier, change) / dot(change, change);
      step = ratio > 0 ? Math.min(1, step * ratio) : step / 2;
    }
    whitener = multiply(
      rebuild(eigen(gradient), (value) => Math.exp((-step * value) / 2)),
      whitener,
    );
    if (dot(gradient.data, gradient.data) < TOLERANCE ** 2) break;
    earlier = gradient.data;
  }
  return symmetrised(whitener);
}

/** Moves a point this share of the way along the geodesic to a covariance. */
export function moveTowards(whitener: Matrix, covariance: Matrix, share: number): Matrix {
  return symmetrised(multiply(power(congruence(whitener, covariance), -share / 2), whitener));
}
