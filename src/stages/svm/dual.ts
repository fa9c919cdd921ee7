// The SVM's dual problem, by sequential minimal optimisation with second-order selection (Fan, Chen and Lin 2005).
import type { Matrix } from '../../linalg/matrix';

const TOLERANCE = 1e-4;
/** Steps times the cost of each. It bounds the time that a badly scaled problem can take. */
const MOST_WORK = 2e9;

export interface Solution {
  /** Label × alpha, for each of the chosen trials. */
  readonly weights: Float64Array;
  readonly intercept: number;
  readonly converged: boolean;
}

/** For the trials at `chosen` in the kernel matrix. A decision is positive for those whose `isFirst` holds. */
export function solveDual(
  kernel: Matrix,
  chosen: readonly number[],
  isFirst: (trial: number) => boolean,
  c: number,
): Solution {
  const n = chosen.length;
  const { data, cols } = kernel;
  const weights = new Float64Array(n);
  // A trial's label less its decision value so far. A weight runs from 0 to c, or from −c to 0.
  const residuals = weights.map((_, at) => (isFirst(chosen[at]) ? 1 : -1));
  const upper = residuals.map((label) => (label > 0 ? c : 0));
  const own = weights.map((_, at) => data[chosen[at] * (cols + 1)]);

  for (let work = 0; ; work += n + 200) {
    let [i, highest] = [-1, -Infinity];
    for (let at = 0; at < n; at++)
      if (weights[at] < upper[at] && residuals[at] > highest) highest = residuals[(i = at)];
    const first = chosen[i] * cols;
    let [j, lowest, best, step] = [-1, Infinity, -1, 0];
    for (let at = 0; at < n; at++) {
      if (weights[at] <= upper[at] - c) continue;
      lowest = Math.min(lowest, residuals[at]);
      const gap = highest - residuals[at];
      if (gap <= 0) continue;
      const move = gap / Math.max(own[i] + own[at] - 2 * data[first + chosen[at]], 1e-12);
      if (gap * move <= best) continue;
      best = gap * move;
      step = move;
      j = at;
    }
    const converged = highest - lowest < TOLERANCE;
    if (converged || j < 0 || work > MOST_WORK) {
      const free = residuals.filter((_, at) => weights[at] < upper[at] && weights[at] > upper[at] - c);
      return {
        weights,
        converged,
        intercept: free.length ? free.reduce((a, b) => a + b) / free.length : (highest + lowest) / 2,
      };
    }
    const [roomUp, roomDown] = [upper[i] - weights[i], weights[j] - (upper[j] - c)];
    step = Math.min(step, roomUp, roomDown);
    weights[i] = step === roomUp ? upper[i] : weights[i] + step;
    weights[j] = step === roomDown ? upper[j] - c : weights[j] - step;
    const second = chosen[j] * cols;
    for (let at = 0; at < n; at++) residuals[at] -= step * (data[first + chosen[at]] - data[second + chosen[at]]);
  }
}
