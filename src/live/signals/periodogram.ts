// The power of one window between any two frequencies, from SciPy's `periodogram(window='hann', detrend='linear')`.
import { Welch } from '../../plots/welch';

/** Of the straight line that fits best, in units a sample. */
export function slopeOf(row: Float64Array): number {
  const { length } = row;
  let moment = 0;
  for (let at = 0; at < length; at++) moment += (row[at] - row[0]) * (at - (length - 1) / 2);
  return length > 1 ? (12 * moment) / (length * (length * length - 1)) : 0;
}

export class Periodogram {
  private readonly welch: Welch;

  constructor(
    private readonly rate: number,
    private readonly length: number,
  ) {
    // With time counted in windows, Welch's estimate has just one segment, and its frequencies are cycles a window.
    this.welch = new Welch(length, length);
  }

  /** Gives the power in µV² from `low` to `high`. A bin that an edge cuts counts in part, so that bands add up. */
  of(row: Float64Array): (low: number, high: number) => number {
    const slope = slopeOf(row);
    const { frequencies, power } = this.welch.of([row.map((value, at) => value - row[0] - slope * at)])!;
    const [, step] = frequencies;
    const binsAHertz = this.length / this.rate / step;
    const last = power.length - 1;
    return (low, high) => {
      // The bins at the ends are one-sided, so they lie wholly within the spectrum.
      const from = low > 0 ? low * binsAHertz : -0.5;
      const to = high < this.rate / 2 ? high * binsAHertz : last + 0.5;
      let total = 0;
      for (let bin = Math.max(0, Math.round(from)); bin <= Math.min(last, Math.round(to)); bin++)
        total += power[bin] * Math.max(0, Math.min(to, bin + 0.5) - Math.max(from, bin - 0.5));
      return total * step;
    };
  }
}
