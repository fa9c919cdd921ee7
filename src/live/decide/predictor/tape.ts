import { dcGain, type Filter } from '../../../kernels/types';
import { range } from '../../../linalg/matrix';

/** The most samples that are added at once. */
export const PIECE = 512;

/** The latest samples of a stream, unbroken in memory so that any window is a plain run of each row. */
export class Tape {
  rows: Float64Array[];
  /** The stream's index of the first sample in the rows, and of the one after the last. */
  origin = 0;
  end = 0;

  constructor(
    channels: number,
    private keep: number,
  ) {
    this.rows = range(channels).map(() => new Float64Array(2 * keep + PIECE));
  }

  restart(at: number): void {
    this.origin = this.end = at;
  }

  /** Views, good until the next `extend`. */
  window(start: number, length: number, first = 0, count = this.rows.length): Float64Array[] {
    return this.rows
      .slice(first, first + count)
      .map((row) => row.subarray(start - this.origin, start - this.origin + length));
  }

  keepAtLeast(keep: number): void {
    if (keep <= this.keep) return;
    this.keep = keep;
    this.rows = this.rows.map((row) => {
      const longer = new Float64Array(2 * keep + PIECE);
      longer.set(row);
      return longer;
    });
  }

  /** Makes room for `count` more samples, and gives their place in the rows. */
  extend(count: number): number {
    const held = this.end - this.origin;
    if (held + count > this.rows[0].length) {
      for (const row of this.rows) row.copyWithin(0, held - this.keep, held);
      this.origin = this.end - this.keep;
    }
    this.end += count;
    return this.end - count - this.origin;
  }
}

/** A causal filter that carries its state from chunk to chunk, so that it equals one pass over the whole. */
export class RunningFilter {
  private first: number | undefined;
  private readonly state: Float64Array;

  constructor(private readonly filter: Filter) {
    this.state = new Float64Array(filter.sections.length / 2);
  }

  /** In place. */
  run(samples: Float64Array): void {
    const { state, filter } = this;
    const { sections, gain } = filter;
    const first = (this.first ??= samples[0]);
    const steady = first * dcGain(filter);
    for (let at = 0; at < samples.length; at++) {
      let x = (samples[at] - first) * gain;
      for (let s = 0, c = 0; s < state.length; s += 2, c += 4) {
        const y = x + state[s];
        state[s] = sections[c] * x + state[s + 1] - sections[c + 2] * y;
        state[s + 1] = sections[c + 1] * x - sections[c + 3] * y;
        x = y;
      }
      samples[at] = x + steady;
    }
  }
}
