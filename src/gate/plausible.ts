// Whether a window can be EEG at all, for a model that has no limits of its own.
import { kernels } from '../kernels';
import type { Filter, Window } from '../kernels/types';
import { range, rowsOf, type Matrix } from '../linalg/matrix';
import { butterworth } from '../signal/design';
import { median } from '../stats/quantile';
import { channelCause, unitsCause } from './causes';
import { correlationOf, meanSquares, type Meter } from './meter';

/** EEG is far denser in some slow band than above 30 Hz. An amplifier's own noise is not. */
const LEAST_SLOPE = 3;
/** A tense scalp is flat in frequency too, but its slow waves still show at another electrode. */
const LEAST_CORRELATION = 0.65;
/** Of power, between two electrodes, and between one of many and the rest. One beside the reference is very quiet. */
const [MOST_IMBALANCE, MOST_AMONG_MANY] = [60, 1000];
/** Of roughness, from that of training: for the whole signal, and for one channel that looks like noise. */
const MOST_SCALE = 15;
const MOST_ROUGHER = 3;

/** The mean step from one sample to the next, which drift and offsets leave alone. */
export function roughness(row: Float64Array, start: number, length: number): number {
  let total = 0;
  const own = row.slice(start, start + length);
  for (let at = 1; at < length; at++) total += Math.abs(own[at] - own[at - 1]);
  return total / (length - 1);
}

export class Plausibility {
  private readonly bands: { filter: Filter; width: number }[];

  /** `trained` is the roughness of the training signal, for a model that depends on its units. */
  constructor(
    private readonly meter: Meter,
    private readonly names: readonly string[],
    private readonly trained?: number,
  ) {
    const { split, top, rate } = meter;
    const edges = [split / 15, split / 4, split / 2, split, top];
    this.bands = range(4).map((band) => ({
      filter: butterworth({ low: edges[band], high: edges[band + 1] }, 2, rate, 'causal'),
      width: edges[band + 1] - edges[band],
    }));
  }

  /** Empty if it can. */
  cause(window: Window): string {
    const { names, trained } = this;
    const scales = window.rows.map((row) => (trained ? roughness(row, window.start, window.length) / trained : NaN));
    const scale = median(scales);
    if (scale > MOST_SCALE || scale < 1 / MOST_SCALE) return unitsCause(scale);
    const { densities, correlation } = this.measure(window);
    const [slow, alpha, beta, fast] = densities;
    const correlations = rowsOf(correlation);
    const channels = range(names.length);
    const levels = channels.map((channel) => alpha[channel] + beta[channel]);
    const isWhite = (channel: number): boolean =>
      Math.max(slow[channel], alpha[channel]) < LEAST_SLOPE * fast[channel] &&
      correlations[channel].every((value, other) => other === channel || Math.abs(value) < LEAST_CORRELATION) &&
      !(scales[channel] < MOST_ROUGHER && scales[channel] > 1 / MOST_ROUGHER);
    const white = channels.filter(isWhite);
    if (white.length > Math.max(1, names.length / 2)) return 'muscle or noise, and no EEG';
    if (white.length > 0) return channelCause(names, white, 'noise alone: dead or loose');
    if (names.length === 2 && Math.max(...levels) > MOST_IMBALANCE * Math.min(...levels))
      return `${names.join(' or ')} is dead or noisy`;
    const usual = median(levels);
    const dead = channels.filter((channel) => levels[channel] < usual / MOST_AMONG_MANY);
    if (dead.length > 0) return channelCause(names, dead, 'dead, or far too quiet');
    const noisy = channels.filter((channel) => levels[channel] > usual * MOST_AMONG_MANY);
    return noisy.length > 0 ? channelCause(names, noisy, 'noisy') : '';
  }

  /** The densities are [band][channel], and the correlations those of the slowest band. */
  private measure(window: Window): { densities: number[][]; correlation: Matrix } {
    const block = this.meter.notched(window);
    const skip = this.meter.leadIn(block.cols);
    const densities = this.bands.map(({ filter, width }) =>
      meanSquares(block, [filter], skip).map((power) => power / width),
    );
    kernels.filter(block, [this.bands[0].filter]);
    return { densities, correlation: correlationOf(rowsOf(block), skip, block.cols - skip) };
  }
}
