// Welch's estimate of power spectral density, as SciPy's `welch` with a Hann window and half overlap.
import { Fft } from 'fili';
import { range, sum } from '../linalg/matrix';

const SHORTEST = 16;
const LONGEST = 2 ** 14;

export interface Spectrum {
  readonly frequencies: number[];
  /** One-sided, in µV²/Hz. */
  readonly power: number[];
}

export class Welch {
  private readonly fft: Fft;
  private readonly window: Float64Array;
  private readonly buffer: Float64Array;

  /** Windows last one to two seconds, or `longest` samples if that is less. */
  constructor(
    private readonly rate: number,
    longest: number,
  ) {
    const toPowerOfTwo = (count: number): number => 2 ** Math.ceil(Math.log2(count));
    const length = Math.max(SHORTEST, Math.min(toPowerOfTwo(rate), longest, LONGEST));
    this.window = Float64Array.from(range(length), (at) => Math.sin((Math.PI * at) / length) ** 2);
    this.buffer = new Float64Array(toPowerOfTwo(length));
    this.fft = new Fft(this.buffer.length);
  }

  /** The mean over every window of every row. Undefined where no row is long enough. */
  of(rows: readonly Float64Array[]): Spectrum | undefined {
    const { window, buffer, rate } = this;
    const half = buffer.length / 2;
    const total = new Float64Array(half + 1);
    let count = 0;
    for (const row of rows) {
      for (let start = 0; start + window.length <= row.length; start += window.length >> 1, count++) {
        let mean = 0;
        for (let at = 0; at < window.length; at++) mean += row[start + at] / window.length;
        for (let at = 0; at < window.length; at++) buffer[at] = (row[start + at] - mean) * window[at];
        const { re, im } = this.fft.forward(buffer, 'none');
        for (let bin = 0; bin <= half; bin++) total[bin] += re[bin] * re[bin] + im[bin] * im[bin];
      }
    }
    if (count === 0) return undefined;
    const scale = 1 / (count * rate * sum(window.map((weight) => weight * weight)));
    return {
      frequencies: range(half + 1).map((bin) => (bin * rate) / buffer.length),
      power: Array.from(total, (power, bin) => power * scale * (bin % half === 0 ? 1 : 2)),
    };
  }
}
