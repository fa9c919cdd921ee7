import type { Chunk } from '../../../data/chunk';
import { newStreamName } from '../../chunks';
import type { Columns } from './columns';

/** Gathers one stream's samples and markers into chunks, and begins a new chunk at each gap. */
export class ChunkBuilder {
  /** The index of the next sample. */
  next = 0;
  private readonly stream = newStreamName();
  private chunks: Chunk[] = [];
  private isOpen = false;
  private gap = false;

  constructor(
    public columns: Columns,
    readonly rate: number,
  ) {}

  add(values: readonly number[]): void {
    const { data } = this.open();
    for (let channel = 0; channel < values.length; channel++) data[channel].push(values[channel]);
    if (this.gap) this.open().gap = true;
    this.gap = false;
    this.next++;
  }

  /** With a count of 0, the gap's length is unknown. Nothing can be lost before the first sample. */
  lose(count: number): void {
    if (this.next === 0) return;
    this.next += count;
    [this.isOpen, this.gap] = [false, true];
  }

  mark(sample: number, label: string, duration?: number): void {
    const chunk = this.open();
    const onset = (sample - chunk.first!) / this.rate;
    (chunk.events ??= []).push({ onset, ...(duration !== undefined && { duration }), label });
  }

  take(): Chunk[] {
    this.isOpen = false;
    return this.chunks.splice(0);
  }

  private open(): Chunk {
    if (!this.isOpen) {
      const { rate, stream, next: first, columns } = this;
      const [channels, kinds] = [[...columns.channels], [...columns.kinds]];
      this.chunks.push({ data: channels.map(() => []), rate, channels, kinds, stream, first });
      this.isOpen = true;
    }
    return this.chunks.at(-1)!;
  }
}
