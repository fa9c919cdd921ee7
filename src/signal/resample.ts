// Changes the sampling rate by a ratio of whole numbers, as SciPy's `resample_poly` does, with a stricter filter:
// flat up to 80% of the lower Nyquist frequency, and about 80 dB down from that frequency on.

export interface Ratio {
  readonly up: number;
  readonly down: number;
}

const MOST_FACTOR = 4096;
/** Samples at the lower rate on each side of the filter's centre. */
const HALF_WIDTH = 26;
/** As a share of the lower Nyquist frequency. */
const CUTOFF = 0.9;
const KAISER_BETA = 8;
/** Of the lower Nyquist frequency, which passes unchanged. */
export const FLAT_SHARE = 0.8;

/** The closest ratio with small enough terms, by continued fractions. It is exact for whole rates up to 4096 Hz. */
export function resamplingRatio(from: number, to: number): Ratio {
  if (!(to / from >= 1 / MOST_FACTOR && to / from <= MOST_FACTOR)) {
    throw new Error(`Cannot resample from ${from} to ${to} Hz: they are more than ${MOST_FACTOR} times apart.`);
  }
  let [before, ratio] = [
    { up: 0, down: 1 },
    { up: 1, down: 0 },
  ];
  for (let rest = to / from; ; rest = 1 / (rest - Math.floor(rest))) {
    const whole = Math.floor(rest);
    const next = { up: whole * ratio.up + before.up, down: whole * ratio.down + before.down };
    if (!(Math.max(next.up, next.down) <= MOST_FACTOR)) return ratio;
    [before, ratio] = [ratio, next];
  }
}

export function resampledLength(length: number, { up, down }: Ratio): number {
  return Math.ceil((length * up) / down);
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-17 * sum; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

/** The windowed sinc, split into the `up` sets of taps that meet input samples. Each starts `reach` samples back. */
function designPhases({ up, down }: Ratio): { phases: Float64Array[]; reach: number } {
  const factor = Math.max(up, down);
  const half = HALF_WIDTH * factor;
  const reach = Math.ceil(half / up);
  const tap = (offset: number): number => {
    if (Math.abs(offset) > half) return 0;
    const angle = (Math.PI * CUTOFF * offset) / factor;
    return (offset === 0 ? 1 : Math.sin(angle) / angle) * besselI0(KAISER_BETA * Math.sqrt(1 - (offset / half) ** 2));
  };
  const phases = Array.from({ length: up }, (_, phase) => {
    const taps = Float64Array.from({ length: 2 * reach + 2 }, (_, index) => tap((index - reach) * up - phase));
    // Each set sums to 1, or an electrode's offset of 60,000 µV would come out as a tone.
    const sum = taps.reduce((total, value) => total + value);
    return taps.map((value) => value / sum);
  });
  return { phases, reach };
}

/** Fills all of `padded` that lies outside the samples from `start` up to `end`. */
export type Extend = (padded: Float64Array, start: number, end: number) => void;

const holdEdges: Extend = (padded, start, end) => void padded.fill(padded[start], 0, start).fill(padded[end - 1], end);

/** Gives a function that fills `output` from `input`. By default its first and last values are taken to go on. */
export function resampler(ratio: Ratio, extend = holdEdges): (input: Float64Array, output: Float64Array) => void {
  const { phases, reach } = designPhases(ratio);
  let padded = new Float64Array(0);
  return (input, output) => {
    const length = input.length + 2 * reach + 2;
    if (padded.length < length) padded = new Float64Array(length);
    padded.set(input, reach);
    extend(padded.subarray(0, length), reach, reach + input.length);
    convolve(padded, phases, ratio, 0, output);
  };
}

/** Resamples a stream as `resampler` does the whole. Each output depends on the input alone, so on no chunk's size. */
export class StreamResampler {
  /** How many samples of input an output waits for, from the one that it lies on. */
  readonly delay: number;
  private readonly phases: Float64Array[];
  private readonly reach: number;
  private padded = new Float64Array(0);

  constructor(private readonly ratio: Ratio) {
    ({ phases: this.phases, reach: this.reach } = designPhases(ratio));
    this.delay = this.reach + 2;
  }

  /** How many outputs this many samples of input allow. */
  ready(count: number): number {
    return Math.max(0, resampledLength(count - this.delay + 1, this.ratio));
  }

  /** The outputs from `from` on. The input's first sample is, or once was, at `zero` in `input`. */
  fill(input: Float64Array, zero: number, from: number, output: Float64Array): void {
    const { up, down } = this.ratio;
    const first = Math.floor((from * down) / up) - this.reach;
    const length = Math.floor(((from + output.length - 1) * down) / up) + this.delay - first;
    if (this.padded.length < length) this.padded = new Float64Array(length);
    for (let at = 0; at < length; at++) this.padded[at] = input[zero + Math.max(0, first + at)];
    convolve(this.padded, this.phases, this.ratio, (from * down) % up, output);
  }
}

/** The first output lies `phase` steps of the common rate after an input. */
function convolve(
  padded: Float64Array,
  phases: Float64Array[],
  { up, down }: Ratio,
  phase: number,
  output: Float64Array,
): void {
  for (let at = 0; at < output.length; at++) {
    const taps = phases[(phase + at * down) % up];
    const first = Math.floor((phase + at * down) / up);
    // Two sums, so that each addition need not wait for the one before.
    let [even, odd] = [0, 0];
    for (let index = 0; index < taps.length; index += 2) {
      even += taps[index] * padded[first + index];
      odd += taps[index + 1] * padded[first + index + 1];
    }
    output[at] = even + odd;
  }
}
