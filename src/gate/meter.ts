// What the gate measures of a window. It needs no state, so a trial and a live window are measured alike.
import { gather } from '../data/samples';
import { kernels } from '../kernels';
import type { Filter, Window } from '../kernels/types';
import { addToDiagonal, identity, range, rowsOf, toNumbers, zeros, type Matrix } from '../linalg/matrix';
import { packedSize, solver, unpack } from '../linalg/symmetric';
import { butterworth, notch } from '../signal/design';
import { median } from '../stats/quantile';

const MAINS = [50, 60];
/** Wide, so that a notch has stopped ringing by the end of the lead-in. */
const NOTCH_Q = 4;
/** In seconds. The filters start afresh in each window, and this much of it is passed over. */
const LEAD_IN = 0.25;
const MOST_BLOCKS = 4;
const LEAST_BLOCK = 0.3;
/** About this share of the hum's power rings into a band-pass at a window's edges. */
const HUM_LEAK = 0.01;
/** Keeps the correlations invertible after an average reference. */
const RIDGE = 0.01;
const TINY = 1e-60;

/** Natural logarithms, one for each channel. */
export interface Measures {
  /** The power of the weakest and the strongest block of the window, in the band of the brain's rhythms. */
  readonly least: number[];
  readonly most: number[];
  /** The same in the band above, where muscle and noise show first. */
  readonly leastAbove: number[];
  readonly mostAbove: number[];
  /** The share of a channel that the others do not explain. It rises when an electrode leaves the scalp. */
  readonly own: number[];
  /** How far the strongest block's slow waves stand out from the other channels'. A blink lies at the forehead. */
  readonly slow: number[];
  /** How much the hum adds to the rhythms' band. */
  readonly hum: number[];
}

export interface Measured extends Measures {
  readonly correlation: Matrix;
}

/** Of each row once filtered, from sample `skip` on. */
export function meanSquares(block: Matrix, filters: readonly Filter[], skip: number, less?: Matrix): number[] {
  const { data } = kernels.energies(block, filters, [skip, block.cols], less);
  return toNumbers(data).map((energy) => energy / (block.cols - skip) + TINY);
}

export function correlationOf(rows: readonly Float64Array[], start: number, length: number): Matrix {
  const packed = new Float64Array(packedSize(rows.length));
  kernels.covariance({ rows, start, length }, [], 0, packed);
  const matrix = unpack(packed);
  const { cols, data } = matrix;
  const scales = range(cols).map((row) => 1 / Math.sqrt(data[row * (cols + 1)] + TINY));
  for (let row = 0, at = 0; row < cols; row++)
    for (let col = 0; col < cols; col++) data[at++] *= scales[row] * scales[col];
  return matrix;
}

function ownShares(correlation: Matrix): number[] {
  const { cols } = correlation;
  const inverse = solver(addToDiagonal({ ...correlation, data: correlation.data.slice() }, RIDGE))?.(identity(cols));
  return range(cols).map((row) => (inverse ? -Math.log(inverse.data[row * (cols + 1)]) : 0));
}

export class Meter {
  /** In hertz: where the rhythms' band ends, and the one above it. */
  readonly split: number;
  readonly top: number;
  private readonly notches: Filter[];
  private readonly rhythms: Filter[];
  private readonly above: Filter[];
  private readonly below: Filter[];
  private scratch: Matrix[] = [];

  /** `low` is the lower edge of the rhythms' band. */
  constructor(
    readonly rate: number,
    low: number,
  ) {
    this.top = Math.min(45, 0.45 * rate);
    this.split = (2 / 3) * this.top;
    this.notches = MAINS.filter((mains) => mains < 0.49 * rate).map((mains) => notch(mains, rate, 'causal', NOTCH_Q));
    this.rhythms = [butterworth({ low: Math.min(low, this.split / 3), high: this.split }, 2, rate, 'causal')];
    this.below = [butterworth({ low: this.split / 15, high: this.split / 5 }, 1, rate, 'causal')];
    this.above = [butterworth({ low: this.split, high: this.top }, 3, rate, 'causal')];
  }

  /** How many of a window's first samples are passed over. */
  leadIn(length: number): number {
    return Math.floor(Math.min(LEAD_IN * this.rate, length / 4));
  }

  /** The window without hum. It is good until the next call. */
  notched({ rows, start, length }: Window): Matrix {
    if (this.scratch[0]?.rows !== rows.length || this.scratch[0].cols !== length)
      this.scratch = range(2).map(() => zeros(rows.length, length));
    kernels.filter(gather(rows, start, this.scratch[0]), this.notches);
    return this.scratch[0];
  }

  measure(window: Window): Measured {
    const { rows, start, length } = window;
    const skip = this.leadIn(length);
    const main = this.notched(window);
    const hum = meanSquares(gather(rows, start, this.scratch[1]), [], skip, main);
    const [, slow] = this.powers(main, this.below, skip);
    const usualSlow = median(slow);
    const [leastAbove, mostAbove] = this.powers(main, this.above, skip);
    kernels.filter(main, this.rhythms);
    const [least, most, mean] = this.powers(main, [], skip);
    const correlation = correlationOf(rowsOf(main), skip, length - skip);
    return {
      least,
      most,
      leastAbove,
      mostAbove,
      slow: slow.map((level) => level - usualSlow),
      own: ownShares(correlation),
      hum: hum.map((power, channel) => Math.log1p((HUM_LEAK * power) / mean[channel])),
      correlation,
    };
  }

  /** Blocks show a fault as soon as it fills one of them, and tell a burst from a lasting change. */
  private powers(
    signal: Matrix,
    filters: readonly Filter[],
    skip: number,
  ): [least: number[], most: number[], mean: number[]] {
    const { rows, cols } = signal;
    const count = Math.max(1, Math.min(MOST_BLOCKS, Math.floor((cols - skip) / Math.max(4, LEAST_BLOCK * this.rate))));
    const edges = range(count + 1).map((block) => skip + Math.round((block * (cols - skip)) / count));
    const [least, most, mean] = range(3).map(() => new Array<number>(rows));
    const { data } = kernels.energies(signal, filters, edges);
    for (let row = 0; row < rows; row++) {
      let low = Infinity;
      let high = 0;
      let total = 0;
      for (let block = 0; block < count; block++) {
        const power = data[row * count + block] / (edges[block + 1] - edges[block]) + TINY;
        low = Math.min(low, power);
        high = Math.max(high, power);
        total += power;
      }
      least[row] = Math.log(low);
      most[row] = Math.log(high);
      mean[row] = total / count;
    }
    return [least, most, mean];
  }
}
