// The last unbroken seconds of a stream.
import type { Chunk } from '../../data/chunk';
import { layoutOf, lengthOf, namesOf, Timeline, type Layout } from '../chunks';
import { PIECE, Tape } from '../decide/predictor/tape';

/** The most of each channel that is kept, whatever the rate. */
export const MOST_SAMPLES = 2 ** 14;

export class Recent {
  /** Undefined until the first samples. */
  layout: Layout | undefined;
  /** The stream's indices of the first sample since the last gap, and of the one after the newest. */
  start = 0;
  end = 0;
  private readonly timeline = new Timeline();
  private tape = new Tape(0, 0);
  private key = '';

  constructor(private readonly seconds: number) {}

  /** It yields after each piece that it adds, so that a long chunk's every window can be read. */
  *add(payload: unknown): Generator<number> {
    const chunk = this.timeline.check(payload);
    const { first, repeated, joint } = this.timeline.place(chunk);
    if (joint === 'new') [this.key, this.start] = ['', this.end];
    if (repeated === lengthOf(chunk)) return;
    const key = layoutOf(chunk);
    const keep = Math.min(MOST_SAMPLES, Math.ceil(this.seconds * chunk.rate));
    if (key !== this.key) this.tape = new Tape(chunk.data.length, keep);
    if (key !== this.key || joint !== 'follows') this.tape.restart((this.start = first + repeated));
    if (key !== this.key) [this.key, this.layout] = [key, namesOf(chunk)];
    for (let from = repeated; from < lengthOf(chunk); from += PIECE) yield this.append(chunk, from);
  }

  /** The `length` samples before `end`, as views that are good until the next piece. */
  window(length: number, end = this.end): Float64Array[] {
    return this.tape.window(end - length, length);
  }

  private append(chunk: Chunk, from: number): number {
    const count = Math.min(PIECE, lengthOf(chunk) - from);
    const at = this.tape.extend(count);
    this.tape.rows.forEach((row, channel) => {
      for (let step = 0; step < count; step++) row[at + step] = chunk.data[channel][from + step];
    });
    return (this.end = this.tape.end);
  }
}
