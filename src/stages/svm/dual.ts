// The SVM's dual problem, by sequential minimal optimisation with second-order selection (Fan, Chen and Lin 2005).
import { sum, type Matrix } from '../../linalg/matrix';

const TOLERANCE = 1e-4;
/** Steps times the cost of each. It bounds the time that a badly scaled problem can take. */
const MOST_WORK = 2e9;

export interface Solution {
  /** Label × alpha, for each of the chosen trials. */
  readonly weights: Float64Array;
  readonly intercept: number;
  readonly converged: boolean;
}

/** The problem so far. A weight runs from 0 to c, or from −c to 0. */
class Dual {
  readonly weights: Float64Array;
  /** A trial's label less its decision value. */
  readonly residuals: Float64Array;
  readonly upper: Float64Array;
  /** The highest residual whose weight can rise, and the lowest whose weight can fall. */
  highest = NaN;
  lowest = NaN;
  private readonly own: Float64Array;

  constructor(
    private readonly kernel: Float64Array,
    private readonly cols: number,
    private readonly chosen: Int32Array,
    labels: Float64Array,
    private readonly c: number,
  ) {
    this.weights = new Float64Array(chosen.length);
    this.residuals = labels;
    this.upper = labels.map((label) => (label > 0 ? c : 0));
    this.own = labels.map((_, at) => kernel[chosen[at] * (cols + 1)]);
  }

  /** Moves the best pair of weights. False where none is worth moving. */
  improve(): boolean {
    const i = this.riser();
    const j = this.partner(i);
    if (j < 0 || this.highest - this.lowest < TOLERANCE) return false;
    this.move(i, j);
    return true;
  }

  private riser(): number {
    const { weights, upper, residuals } = this;
    let found = -1;
    let highest = -Infinity;
    for (let at = 0; at < weights.length; at++)
      if (weights[at] < upper[at] && residuals[at] > highest) highest = residuals[(found = at)];
    this.highest = highest;
    return found;
  }

  private curvature(i: number, j: number): number {
    return Math.max(this.own[i] + this.own[j] - 2 * this.kernel[this.chosen[i] * this.cols + this.chosen[j]], 1e-12);
  }

  private partner(i: number): number {
    const { weights, upper, residuals, highest, c } = this;
    let found = -1;
    let lowest = Infinity;
    let best = -1;
    for (let at = 0; at < weights.length; at++) {
      if (weights[at] <= upper[at] - c) continue;
      if (residuals[at] < lowest) lowest = residuals[at];
      const gap = highest - residuals[at];
      const gain = gap > 0 ? (gap * gap) / this.curvature(i, at) : -1;
      if (gain <= best) continue;
      best = gain;
      found = at;
    }
    this.lowest = lowest;
    return found;
  }

  private move(i: number, j: number): void {
    const { weights, upper, residuals, kernel, chosen, c } = this;
    const roomUp = upper[i] - weights[i];
    const roomDown = weights[j] - (upper[j] - c);
    const step = Math.min((residuals[i] - residuals[j]) / this.curvature(i, j), roomUp, roomDown);
    weights[i] = step === roomUp ? upper[i] : weights[i] + step;
    weights[j] = step === roomDown ? upper[j] - c : weights[j] - step;
    const first = chosen[i] * this.cols;
    const second = chosen[j] * this.cols;
    for (let at = 0; at < chosen.length; at++)
      residuals[at] -= step * (kernel[first + chosen[at]] - kernel[second + chosen[at]]);
  }
}

/** For the trials at `chosen` in the kernel matrix. A decision is positive for those whose `isFirst` holds. */
export function solveDual(
  kernel: Matrix,
  chosen: readonly number[],
  isFirst: (trial: number) => boolean,
  c: number,
): Solution {
  const labels = new Float64Array(chosen.map((trial) => (isFirst(trial) ? 1 : -1)));
  const dual = new Dual(kernel.data, kernel.cols, new Int32Array(chosen), labels, c);
  for (let steps = MOST_WORK / (chosen.length + 200); steps > 0 && dual.improve();) steps--;
  const { weights, residuals, upper, highest, lowest } = dual;
  const free = residuals.filter((_, at) => weights[at] < upper[at] && weights[at] > upper[at] - c);
  return {
    weights,
    converged: highest - lowest < TOLERANCE,
    intercept: free.length ? sum(free) / free.length : (highest + lowest) / 2,
  };
}
