// What the rules know about each component.
import * as v from 'valibot';
import { indicesOfKind } from '../../data/describe';
import { eegIndices } from '../../data/mixing';
import type { Band } from '../../data/types';
import { kernels } from '../../kernels';
import { dot, dots, multiply, rowsOf, sum, type Matrix } from '../../linalg/matrix';
import type { BandEdges } from '../../options/syntax';
import { butterworth } from '../../signal/design';
import { finite } from '../stage';
import { through, type TrainingCopy } from './training-copy';

const SLOW: BandEdges = { high: 7 };
const FAST: BandEdges = { low: 20 };
const FRONTAL = /^(eeg[ _-]?)?(fp[12z]|af[3478z]|afp\d+h?)(\b|_)/i;

export const measuresSchema = v.object({
  /** From 1, by falling variance. */
  number: finite,
  /** Its share of the EEG's variance. */
  variance: finite,
  /** Excess kurtosis: 0 for a Gaussian, and large for rare spikes such as blinks. */
  kurtosis: finite,
  /** Its largest absolute correlation with an EOG channel, or with a frontal one where there is none. */
  eog: finite,
  /** Its pattern's largest weight on a frontal channel, as a share of its largest anywhere. */
  frontal: finite,
  /** The shares of its power under 7 Hz and over 20 Hz. */
  slow: finite,
  muscle: finite,
  /** Its largest value, and its widest swing within a trial or piece of recording, on the scalp in µV. */
  amplitude: finite,
  peakToPeak: finite,
});
export type Measures = v.InferOutput<typeof measuresSchema>;

export function eyeChannels(band: Band): { eog: number[]; frontal: number[] } {
  return {
    eog: indicesOfKind(band, 'eog'),
    frontal: eegIndices(band).filter((index) => FRONTAL.test(band.channels[index])),
  };
}

/** Gives each row's sum of squares within a band. */
function powersIn(edges: BandEdges, rate: number): (sources: Matrix) => Float64Array {
  const isBeyond = (edges.low ?? edges.high!) >= rate / 2;
  if (isBeyond && edges.low) return ({ rows }) => new Float64Array(rows);
  const filters = isBeyond ? [] : [butterworth(edges, 4, rate, 'zero')];
  return (sources) => kernels.energies(sources, filters, [0, sources.cols]).data;
}

function shapeOf(source: Float64Array): Record<'fourth' | 'low' | 'high', number> {
  let fourth = 0;
  let low = 0;
  let high = 0;
  for (let at = 0; at < source.length; at++) {
    const value = source[at];
    fourth += value * value * value * value;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return { fourth, low, high };
}

const largest = (values: ArrayLike<number>): number =>
  Array.from(values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** `unmixing` and `patterns` are components × every channel, and the sources have unit variance. */
export function measure(
  copy: TrainingCopy,
  band: Band,
  rate: number,
  unmixing: Matrix,
  patterns: Matrix,
  covariance: Matrix,
): Measures[] {
  const sums = rowsOf(unmixing).map(() => ({ fourth: 0, slow: 0, fast: 0, peak: 0, swing: 0 }));
  const room = new Float64Array(unmixing.rows * copy.longest);
  const bands = [SLOW, FAST].map((edges) => powersIn(edges, rate));
  for (const piece of copy.pieces()) {
    const sources = multiply(through(unmixing, piece), piece.block, room.subarray(0, unmixing.rows * piece.block.cols));
    const [slow, fast] = bands.map((powersOf) => powersOf(sources));
    rowsOf(sources).forEach((source, index) => {
      const { fourth, low, high } = shapeOf(source);
      const own = sums[index];
      sums[index] = {
        fourth: own.fourth + fourth,
        slow: own.slow + slow[index],
        fast: own.fast + fast[index],
        peak: Math.max(own.peak, high, -low),
        swing: Math.max(own.swing, high - low),
      };
    });
  }
  const { eog, frontal } = eyeChannels(band);
  const power = (channel: number): number => covariance.data[channel * (covariance.cols + 1)];
  const total = sum(eegIndices(band).map(power));
  const withChannels = rowsOf(dots(unmixing, covariance));
  return rowsOf(patterns).map((pattern, index) => ({
    number: index + 1,
    variance: dot(pattern, pattern) / total,
    kurtosis: sums[index].fourth / copy.samples - 3,
    eog: largest(
      (eog.length > 0 ? eog : frontal).map((channel) =>
        power(channel) > 0 ? withChannels[index][channel] / Math.sqrt(power(channel)) : 0,
      ),
    ),
    frontal: largest(frontal.map((channel) => pattern[channel])) / largest(pattern),
    slow: Math.min(1, sums[index].slow / copy.samples),
    muscle: Math.min(1, sums[index].fast / copy.samples),
    amplitude: sums[index].peak * largest(pattern),
    peakToPeak: sums[index].swing * largest(pattern),
  }));
}
