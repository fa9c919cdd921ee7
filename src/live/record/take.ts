// One recording as it grows: samples and markers in blocks, on a single count that runs across streams.
import type { Chunk } from '../../data/chunk';
import { createRecording } from '../../data/create';
import { listed } from '../../data/describe';
import type { Pausable } from '../../data/from-plain';
import type { RecordingData } from '../../data/types';
import { joinBlocks, type Block, type Header } from '../../formats/own/journal';
import { lengthOf, type Place } from '../chunks';

const BLOCK_VALUES = 2 ** 14;
const REMEMBERED_MARKERS = 8;

function headerOf({ data, rate, channels, kinds }: Chunk): Header {
  // What a Recording would refuse at the end is refused now.
  const [band] = createRecording({ rows: data.map(() => new Float64Array(1)), rate, channels, kinds }).bands;
  const lower = band.kinds.map((kind) => kind.toLowerCase());
  return { rate, channels: [...band.channels], kinds: lower, started: new Date().toISOString() };
}

export class Take {
  readonly header: Header;
  readonly blocks: Block[] = [];
  samples = 0;
  markers = 0;
  gaps = 0;
  /** The block that is being filled: a row of `capacity` for each channel. */
  private readonly open: Float64Array;
  private readonly capacity: number;
  private filled = 0;
  private cut = false;
  private events: Block['events'] = [];
  private recent: string[] = [];
  /** The place of the next sample, where the present stream began, and what turns its indices into places. */
  private next = 0;
  private streamStart = 0;
  private offset = 0;

  constructor(first: Chunk) {
    this.header = headerOf(first);
    this.capacity = Math.ceil(BLOCK_VALUES / first.data.length);
    this.open = new Float64Array(this.capacity * first.data.length);
  }

  get bytes(): number {
    return 8 * this.samples * this.header.channels.length;
  }

  /** Throws if the chunk cannot join this recording. */
  check({ data, rate, channels = this.header.channels }: Chunk): void {
    const own = this.header;
    if (
      rate === own.rate &&
      data.length === own.channels.length &&
      channels.every((name, at) => name === own.channels[at])
    )
      return;
    throw new Error(
      `The chunk has ${data.length} channels (${listed(channels, 4)}) at ${rate} Hz, and the recording ` +
        `${own.channels.length} (${listed(own.channels, 4)}) at ${own.rate} Hz. Stop it, and start another.`,
    );
  }

  /** `place` must be of a chunk with new samples. A break that was meant, before it `isResumed`, is no gap. */
  add(chunk: Chunk, { first, repeated, joint }: Place, isResumed = false): void {
    if (this.samples === 0 || joint === 'new')
      [this.streamStart, this.offset] = [this.next, this.next - first - repeated];
    if (this.samples > 0 && joint !== 'follows') {
      this.seal();
      [this.cut, this.next] = [joint !== 'lost', first + repeated + this.offset];
      if (!isResumed) this.gaps++;
    }
    for (let from = repeated; from < lengthOf(chunk);) {
      const count = Math.min(lengthOf(chunk) - from, this.capacity - this.filled);
      chunk.data.forEach((row, channel) => {
        const start = channel * this.capacity + this.filled;
        for (let at = 0; at < count; at++) this.open[start + at] = row[from + at];
      });
      from += count;
      this.filled += count;
      this.next += count;
      this.samples += count;
      if (this.filled === this.capacity) this.seal();
    }
  }

  /** `sample` is an index in the present stream. A marker that comes by two wires is kept once. */
  mark(sample: number, label: string, duration = 0): void {
    const exact = sample + this.offset;
    const at = Math.abs(exact - Math.round(exact)) < 1e-6 ? Math.round(exact) : exact;
    const key = `${at} ${label}`;
    if (at < this.streamStart || this.recent.includes(key)) return;
    this.recent = [...this.recent.slice(1 - REMEMBERED_MARKERS), key];
    this.events.push({ at, duration: Math.max(0, duration), label });
    this.markers++;
  }

  /** Ends the block that is being filled, so that it can be written. */
  seal(): void {
    const { filled, capacity, cut, events, open } = this;
    if (filled === 0 && events.length === 0) return;
    const samples = new Float64Array(filled * this.header.channels.length);
    for (let row = 0; row < this.header.channels.length; row++)
      samples.set(open.subarray(row * capacity, row * capacity + filled), row * filled);
    this.blocks.push({ at: this.next - filled, cut, events, samples });
    [this.filled, this.cut, this.events] = [0, false, []];
  }

  /** While it `goesOn`, markers whose spans are not over yet are left out. */
  *toRecording(goesOn = false): Pausable<{ data: RecordingData; strays: number }> {
    this.seal();
    const isOver = ({ at, duration }: Block['events'][number]): boolean =>
      !goesOn || Math.round(at + duration * this.header.rate) <= this.next;
    const blocks = this.blocks.map((block) => ({ ...block, events: block.events.filter(isOver) }));
    const { rows, breaks, events, strays } = yield* joinBlocks(this.header, blocks);
    const segments = [0, ...breaks].map((start, index) => ({ start, end: breaks[index] ?? this.samples, group: 0 }));
    return { data: createRecording({ ...this.header, rows, events, segments }), strays };
  }
}
