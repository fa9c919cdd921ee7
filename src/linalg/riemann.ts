// The affine-invariant geometry of covariance matrices. A point is held as its whitener, the inverse square root.
import { kernels } from '../kernels';
import { sharedArray } from '../tasks/garbage';
import { defineWork, withTeam } from '../tasks/team';
import {
  addScaled,
  checkSize,
  congruence,
  dot,
  gram,
  multiply,
  TOO_LARGE,
  transpose,
  zeros,
  type Matrix,
} from './matrix';
import { eigen, pack, packedSize, packedTrace, power, rebuild, unpack, unpackedSize } from './symmetric';

const TOLERANCE = 1e-8;
const MOST_STEPS = 100;
/** A part of the work has about this many trials × channels³, which takes a fifth of a millisecond or more. */
const PART = 2e5;

/** Oracle approximating shrinkage (Chen et al. 2010), in scikit-learn's form, of a packed covariance in place. */
export function shrinkPacked(packed: Float64Array, samples: number): Float64Array {
  const size = unpackedSize(packed.length);
  const mu = packedTrace(packed) / size;
  let squares = 2 * dot(packed, packed);
  for (let at = 0, step = 2; at < packed.length; at += step++) squares -= packed[at] ** 2;
  const alpha = squares / size ** 2;
  const spread = (samples + 1) * (alpha - mu ** 2 / size);
  const shrinkage = spread > 0 ? Math.min((alpha + mu ** 2) / spread, 1) : 1;
  for (let at = 0; at < packed.length; at++) packed[at] *= 1 - shrinkage;
  for (let at = 0, step = 2; at < packed.length; at += step++) packed[at] += shrinkage * mu;
  return packed;
}

export function shrinkOas(covariance: Matrix, samples: number): Matrix {
  return unpack(shrinkPacked(pack(covariance), samples));
}

/** One trial is not worth sharing, and a stream would leave shared memory to be collected after every window. */
const roomFor = (trials: number, length: number): Float64Array =>
  trials > 1 ? sharedArray(length) : new Float64Array(length);

/** Packed covariances as rows, where other workers can read them. */
export function stackPacked(count: number, cols: number, packedAt: (index: number) => Float64Array): Matrix {
  const data = roomFor(count, count * cols);
  for (let row = 0; row < count; row++) data.set(packedAt(row), row * cols);
  return { rows: count, cols, data };
}

export const logWork = defineWork(
  __filename,
  'logWork',
  (input: Record<'covariances' | 'whitener' | 'vectors', Float64Array> & { size: number; run: number }, part) => {
    const { size, run } = input;
    const cols = packedSize(size);
    const [data, out] = [input.covariances, input.vectors].map((all) =>
      all.subarray(part * run * cols, (part + 1) * run * cols),
    );
    const whitener = { rows: size, cols: size, data: input.whitener };
    if (!kernels.logMaps({ rows: data.length / cols, cols, data }, whitener, out)) out[0] = NaN;
  },
);

/** Gives `use` a function from a whitener to the tangent vectors there. Each call overwrites the last one's. */
function withTangents<R>({ rows, cols, data }: Matrix, use: (at: (whitener: Matrix) => Matrix) => R): R {
  const size = unpackedSize(cols);
  const run = Math.ceil(PART / size ** 3);
  const room = roomFor(rows, data.length + size * size);
  const [vectors, whitener] = [room.subarray(0, data.length), room.subarray(data.length)];
  return withTeam(logWork, { covariances: data, whitener, vectors, size, run }, Math.ceil(rows / run), (round) =>
    use((point) => {
      for (const own of [point.rows, point.cols]) checkSize(own, size);
      whitener.set(point.data);
      round();
      for (let at = 0; at < vectors.length; at += cols) if (!Number.isFinite(vectors[at])) throw new Error(TOO_LARGE);
      return { rows, cols, data: vectors };
    }),
  );
}

/** For each row, a packed C: the upper triangle of log(W C W), with weights that keep the matrix's norm. */
export function tangentVectors(covariances: Matrix, whitener: Matrix): Matrix {
  return withTangents(covariances, (at) => at(whitener));
}

function fromTangent(vector: Float64Array): Matrix {
  const size = unpackedSize(vector.length);
  const matrix = zeros(size, size);
  for (let i = 0, at = 0; i < size; i++) {
    matrix.data[i * size + i] = vector[at++];
    for (let j = i + 1; j < size; j++)
      matrix.data[i * size + j] = matrix.data[j * size + i] = vector[at++] / Math.SQRT2;
  }
  return matrix;
}

/** log(W C W): where a covariance lies in the tangent space at W's point. */
export function logMap(covariance: Matrix, whitener: Matrix): Matrix {
  const data = pack(covariance);
  return fromTangent(tangentVectors({ rows: 1, cols: data.length, data }, whitener).data);
}

const symmetrised = (whitener: Matrix): Matrix => power(gram(transpose(whitener)), 0.5);

/** Each row is copied first, since V8 is slow to read shared memory that can grow. */
function meanRow({ rows, cols, data }: Matrix): Float64Array {
  const [mean, row] = [new Float64Array(cols), new Float64Array(cols)];
  for (let at = 0; at < data.length; at += cols) {
    row.set(data.subarray(at, at + cols));
    addScaled(mean, row, 1 / rows);
  }
  return mean;
}

/** Takes a tangent vector's multiple of the identity off it, and returns that multiple. */
function takeLevel(vector: Float64Array, size: number): number {
  let level = 0;
  for (let at = 0, step = size; step > 0; at += step--) level += vector[at] / size;
  for (let at = 0, step = size; step > 0; at += step--) vector[at] -= level;
  return level;
}

/**
 * The Riemannian mean of packed covariances, where their tangent vectors average to nothing; and those vectors.
 * It is found by gradient descent with Barzilai and Borwein's step.
 */
export function riemannianMean(covariances: Matrix, start?: Matrix): { whitener: Matrix; vectors: Matrix } {
  return withTangents(covariances, (tangentsAt) => {
    let whitener = start ?? power(unpack(meanRow(covariances)), -0.5);
    let earlier: Float64Array | undefined;
    for (let count = 1, step = 1; ; count++) {
      const vectors = tangentsAt(whitener);
      const gradient = meanRow(vectors);
      if (dot(gradient, gradient) < TOLERANCE ** 2 || count === MOST_STEPS) return { whitener, vectors };
      // A change of scale is undone exactly by one whole step, so it is kept out of the search.
      const level = takeLevel(gradient, whitener.rows);
      if (earlier) {
        const change = addScaled(earlier.slice(), gradient, -1);
        const ratio = dot(earlier, change) / dot(change, change);
        step = ratio > 0 ? Math.min(1, step * ratio) : step / 2;
      }
      const move = rebuild(eigen(fromTangent(gradient)), (value) => Math.exp(-(step * value + level) / 2));
      whitener = symmetrised(multiply(move, whitener));
      earlier = gradient;
    }
  });
}

export function meanWhitener(covariances: readonly Matrix[], start?: Matrix): Matrix {
  const stacked = stackPacked(covariances.length, packedSize(covariances[0].rows), (index) => pack(covariances[index]));
  return riemannianMean(stacked, start).whitener;
}

/** Moves a point by a symmetric matrix of its tangent space. */
export function moveBy(whitener: Matrix, tangent: Matrix): Matrix {
  return symmetrised(
    multiply(
      rebuild(eigen(tangent), (value) => Math.exp(-value / 2)),
      whitener,
    ),
  );
}

/** Moves a point this share of the way along the geodesic to a covariance. */
export function moveTowards(whitener: Matrix, covariance: Matrix, share: number): Matrix {
  return symmetrised(multiply(power(congruence(whitener, covariance), -share / 2), whitener));
}
