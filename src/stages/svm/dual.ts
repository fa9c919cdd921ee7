// The SVM's dual problem, by sequential minimal optimisation with second-order selection and shrinking
// (Fan, Chen and Lin 2005).
import { addWeighted, rowsOf, sum, type Matrix } from '../../linalg/matrix';

const TOLERANCE = 1e-4;
/** Steps times the cost of each. It bounds the time that a badly scaled problem can take. */
const MOST_WORK = 2e9;
const STEPS_TO_SHRINK = 20;

export interface Solution {
  /** Label × alpha for each trial of the kernel, and zero for those that were not chosen. */
  readonly weights: Float64Array;
  readonly intercept: number;
  /** For each trial of the kernel. */
  readonly decisions: Float64Array;
  readonly converged: boolean;
}

/** The problem so far. A weight runs from 0 to c, or from −c to 0. */
class Dual {
  readonly weights: Float64Array;
  /** A trial's label less its decision value. Only the active trials' are kept up to date. */
  readonly residuals: Float64Array;
  readonly upper: Float64Array;
  /** The highest residual whose weight can rise, and the lowest whose weight can fall. */
  highest = NaN;
  lowest = NaN;
  work = 0;
  private riser = -1;
  /** The first `count` are the trials that may still move. */
  private readonly active: Int32Array;
  private count = 0;
  private readonly own: Float64Array;
  private readonly rows: readonly Float64Array[];

  constructor(
    kernel: Matrix,
    private readonly chosen: readonly number[],
    private readonly labels: Float64Array,
    private readonly c: number,
  ) {
    this.rows = rowsOf(kernel);
    this.weights = new Float64Array(labels.length);
    this.residuals = new Float64Array(labels.length);
    this.active = new Int32Array(chosen.length);
    this.upper = labels.map((label) => (label > 0 ? c : 0));
    this.own = labels.map((_, at) => this.rows[at][at]);
  }

  /** Brings every residual up to date, and every chosen trial back. */
  restore(): void {
    const { weights, rows, chosen } = this;
    const support = chosen.filter((trial) => weights[trial] !== 0);
    this.residuals.set(this.labels);
    addWeighted(
      this.residuals,
      support.map((trial) => rows[trial]),
      new Float64Array(support.map((trial) => -weights[trial])),
    );
    this.active.set(chosen);
    this.count = chosen.length;
    this.work += (support.length * rows.length) / 8;
    this.shift(rows[0], rows[0], 0);
  }

  /** Moves the best pair of weights. False where none is worth moving. */
  improve(): boolean {
    const j = this.partner(this.riser);
    if (j < 0 || this.highest - this.lowest < TOLERANCE) return false;
    this.move(this.riser, j);
    this.work += this.count + 200;
    return true;
  }

  /** Sets aside the trials whose weights lie at a bound, and are pressed against it. */
  shrink(): void {
    const { weights, upper, residuals, active, highest, lowest, c } = this;
    let kept = 0;
    for (let place = 0; place < this.count; place++) {
      const at = active[place];
      const isHeld =
        weights[at] >= upper[at] ? residuals[at] > highest : weights[at] <= upper[at] - c && residuals[at] < lowest;
      if (!isHeld || at === this.riser) active[kept++] = at;
    }
    this.count = kept;
  }

  private partner(i: number): number {
    const { weights, upper, residuals, active, count, own, highest, c } = this;
    const row = this.rows[i];
    let found = -1;
    let lowest = Infinity;
    let best = -1;
    for (let place = 0; place < count; place++) {
      const at = active[place];
      if (weights[at] <= upper[at] - c) continue;
      if (residuals[at] < lowest) lowest = residuals[at];
      const gap = highest - residuals[at];
      if (gap <= 0) continue;
      const curvature = Math.max(own[i] + own[at] - 2 * row[at], 1e-12);
      if (gap * gap <= best * curvature) continue;
      best = (gap * gap) / curvature;
      found = at;
    }
    this.lowest = lowest;
    return found;
  }

  private move(i: number, j: number): void {
    const { weights, upper, residuals, rows, own, c } = this;
    const roomUp = upper[i] - weights[i];
    const roomDown = weights[j] - (upper[j] - c);
    const curvature = Math.max(own[i] + own[j] - 2 * rows[i][j], 1e-12);
    const step = Math.min((residuals[i] - residuals[j]) / curvature, roomUp, roomDown);
    weights[i] = step === roomUp ? upper[i] : weights[i] + step;
    weights[j] = step === roomDown ? upper[j] - c : weights[j] - step;
    this.shift(rows[i], rows[j], step);
  }

  /** Takes step × (first − second) off the residuals, and finds the next riser on the way. */
  private shift(first: Float64Array, second: Float64Array, step: number): void {
    const { weights, upper, residuals, active, count } = this;
    let found = -1;
    let highest = -Infinity;
    for (let place = 0; place < count; place++) {
      const at = active[place];
      const residual = (residuals[at] -= step * (first[at] - second[at]));
      if (residual > highest && weights[at] < upper[at]) {
        highest = residual;
        found = at;
      }
    }
    this.highest = highest;
    this.riser = found;
  }
}

/** Learns from the trials at `chosen` in the kernel matrix. A decision is positive for those whose `isFirst` holds. */
export function solveDual(kernel: Matrix, chosen: readonly number[], isFirst: readonly boolean[], c: number): Solution {
  const labels = new Float64Array(isFirst.map((first) => (first ? 1 : -1)));
  const dual = new Dual(kernel, chosen, labels, c);
  // It ends only when no pair among all the chosen trials is worth moving, whatever was set aside on the way.
  for (dual.restore(); dual.work < MOST_WORK && dual.improve(); dual.restore()) {
    for (let steps = 1; steps < 10 * chosen.length && dual.work < MOST_WORK && dual.improve(); steps++)
      if (steps % STEPS_TO_SHRINK === 0) dual.shrink();
  }
  const { weights, residuals, upper, highest, lowest } = dual;
  const free = residuals.filter((_, at) => weights[at] < upper[at] && weights[at] > upper[at] - c);
  const intercept = free.length ? sum(free) / free.length : (highest + lowest) / 2;
  return {
    weights,
    intercept,
    decisions: labels.map((label, at) => label - residuals[at] + intercept),
    converged: dual.work < MOST_WORK && highest - lowest < TOLERANCE,
  };
}
