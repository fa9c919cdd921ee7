// FastICA with the log cosh contrast and symmetric decorrelation (Hyvärinen 1999).
import { kernels } from '../../kernels';
import { ICA_BLOCK } from '../../kernels/types';
import { addScaled, dot, gram, multiply, plus, rowsOf, scaleRows, zeros, type Matrix } from '../../linalg/matrix';
import { power } from '../../linalg/symmetric';
import { Random } from '../../stats/random';
import { sharedArray } from '../../tasks/garbage';
import { defineWork, withTeam } from '../../tasks/team';

const TOLERANCE = 1e-4;
/** A part of an iteration has about this many samples × dimensions², which takes a millisecond or two. */
const PART = 2 ** 22;

/** Samples of `size` dimensions, in single precision, as `ICA_BLOCK` lays them out. */
export interface Whitened {
  readonly size: number;
  readonly samples: number;
  readonly blocks: Float32Array;
}

export const sumsWork = defineWork(
  __filename,
  'sumsWork',
  (input: Record<'blocks' | 'weights', Float32Array> & { sums: Float64Array; run: number; count: number }, part) => {
    const { blocks, weights, sums, run, count } = input;
    kernels.icaSums(
      blocks.subarray(part * run, (part + 1) * run),
      weights,
      sums.subarray(part * count, (part + 1) * count),
    );
  },
);

/** Gives `use` the update W → E[g(WX) Xᵀ] − diag(E[g′(WX)]) W, with g = tanh. */
function withUpdate<R>({ size, samples, blocks }: Whitened, use: (update: (rotation: Matrix) => Matrix) => R): R {
  // At least as many samples as keep the parts' sums small beside the data.
  const run = Math.max(16, Math.ceil(PART / size ** 2 / ICA_BLOCK)) * ICA_BLOCK * size;
  const [parts, count] = [Math.ceil(blocks.length / run), size * size + size];
  const room = sharedArray((parts + 1) * count);
  const [weights, sums] = [new Float32Array(room.buffer, 0, size * size), room.subarray(count)];
  const own = new Float64Array(count);
  return withTeam(sumsWork, { blocks, weights, sums, run, count }, parts, (round) =>
    use((rotation) => {
      weights.set(new Float32Array(rotation.data));
      round();
      const means = new Float64Array(count);
      for (let first = 0; first < sums.length; first += count) {
        own.set(sums.subarray(first, first + count));
        addScaled(means, own, 1 / samples);
      }
      const products = { ...rotation, data: means.subarray(0, size * size) };
      return plus(
        products,
        scaleRows(rotation, (row) => means[size * size + row] - 1),
      );
    }),
  );
}

/** W ← (W Wᵀ)^−½ W. The second pass mends what rounding does to a nearly singular W. */
function decorrelate(weights: Matrix): Matrix {
  const once = multiply(power(gram(weights), -0.5), weights);
  return plus(
    scaleRows(once, () => 1.5),
    multiply(gram(once), once),
    -0.5,
  );
}

/** The rotation's rows are the independent components. */
export function fastIca(
  whitened: Whitened,
  seed: number,
  iterations: number,
  onStep: (count: number) => void,
): { rotation: Matrix; converged: boolean } {
  const random = new Random(seed);
  const start = zeros(whitened.size, whitened.size);
  let rotation = decorrelate({ ...start, data: start.data.map(() => random.normal()) });
  return withUpdate(whitened, (update) => {
    for (let count = 1; count <= iterations; count++) {
      const next = decorrelate(update(rotation));
      if (!next.data.every(Number.isFinite)) break;
      const earlier = rowsOf(rotation);
      const turn = Math.max(...rowsOf(next).map((row, index) => 1 - Math.abs(dot(row, earlier[index]))));
      rotation = next;
      if (turn < TOLERANCE) return { rotation, converged: true };
      onStep(count);
    }
    return { rotation, converged: false };
  });
}
