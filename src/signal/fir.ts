// The FIR filter that MNE's `filter_data` designs by default: windowed sincs, each as long as its transition needs.
import type { Filter } from '../kernels/types';
import { bandName, type BandEdges } from '../options/syntax';

/** A Hamming window's length in seconds, times the width of its transition in hertz. */
const HAMMING = 3.3;
const MOST_TAPS = 2 ** 17;

const odd = (count: number): number => count + 1 - (count % 2);

/** As SciPy's `firwin`, passing up to `pass` and stopping from `stop`. Both are shares of half the sampling rate. */
function lowPass(pass: number, stop: number): number[] {
  const half = odd(Math.round(HAMMING / ((stop - pass) / 2))) >> 1;
  const taps = Array.from({ length: 2 * half + 1 }, (_, at) => {
    const angle = (Math.PI * (at - half) * (pass + stop)) / 2;
    return (angle ? Math.sin(angle) / angle : 1) * (0.54 + 0.46 * Math.cos((Math.PI * (at - half)) / half));
  });
  const total = taps.reduce((sum, tap) => sum + tap);
  return taps.map((tap) => tap / total);
}

/** The band's edges are those of its pass band, and a transition lies outside each. */
export function fir(band: BandEdges, rate: number): Filter & { readonly taps: readonly number[] } {
  const { low, high } = band;
  const nyquist = rate / 2;
  const below = low ? Math.min(Math.max(0.25 * low, 2), low) : Infinity;
  const above = high ? Math.min(Math.max(0.25 * high, 2), nyquist - high) : Infinity;
  const length = odd(Math.ceil((HAMMING / Math.min(below, above)) * rate));
  if (length > MOST_TAPS) {
    throw new Error(
      `A FIR filter for ${bandName(band)} would last ${Math.round(length / rate)} s, which is too long. Use the Butterworth design.`,
    );
  }
  const upper = high ? lowPass(high / nyquist, (high + above) / nyquist) : [1];
  const lower = low ? lowPass((low - below) / nyquist, low / nyquist) : [];
  const half = Math.max(length, upper.length, lower.length) >> 1;
  const centred = (taps: readonly number[], at: number): number => taps[at - half + (taps.length >> 1)] ?? 0;
  const taps = Array.from({ length: 2 * half + 1 }, (_, at) => centred(upper, at) - centred(lower, at));
  return { sections: [], gain: 1, pad: half, taps };
}

/** The gain of symmetric taps, at an angle in radians a sample. */
export function firResponse(taps: readonly number[], angle: number): number {
  const half = taps.length >> 1;
  let gain = taps[half];
  for (let step = 1; step <= half; step++) gain += 2 * taps[half + step] * Math.cos(angle * step);
  return Math.abs(gain);
}
