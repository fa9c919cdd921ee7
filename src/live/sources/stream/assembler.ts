// Makes live chunks of what the decoders find.
import type { Chunk } from '../../../data/chunk';
import { plural } from '../../../data/describe';
import { described, lengthOf, Timeline } from '../../chunks';
import type { LiveMarker } from '../../markers';
import { ChunkBuilder } from './builder';
import { isMissing, toCell } from './cells';
import { findColumns, type Role } from './columns';
import { CounterContinuity, TimeContinuity, type Continuity } from './continuity';
import type { Item, Row, Samples } from './items';
import type { StreamOptions } from './options';

const MOST_EARLY_MARKERS = 100;
/** A longer jump is a damaged or restarted count, not a loss. */
const LONGEST_LOSS_SECONDS = 3600;

const cellOf = (value: unknown): unknown => (typeof value === 'string' ? toCell(value) : value);

export class Assembler {
  /** `samples` takes in the lost ones. `gaps` are those of unknown length. */
  readonly counts = { samples: 0, lost: 0, repeated: 0, gaps: 0 };
  /** The stated rate, or that of the chunks that it passes on. */
  rate: number | undefined;
  /** What came in place of samples. */
  hint = '';
  private builder: ChunkBuilder | undefined;
  private continuity: Continuity | undefined;
  private header: readonly string[] | undefined;
  private readonly timeline = new Timeline();
  private passed: Chunk | undefined;
  private ready: Chunk[] = [];
  private early: LiveMarker[] = [];
  private trigger = '';
  private stamped: { readonly time: number; readonly sample: number } | undefined;

  constructor(private readonly options: StreamOptions) {
    this.rate = options.rate;
  }

  /** Throws for what it cannot use, and marks the gap that this leaves. */
  add(item: Item): void {
    try {
      if (item.type === 'samples') this.addSamples(item);
      else if (item.type === 'chunk') this.pass(item.chunk);
      else if (item.type === 'marker') this.mark(item.marker, item.back);
      else if (item.type === 'lost') this.lose(item.count);
      else if (item.type === 'repeat') this.counts.repeated += item.count;
      else if (item.type === 'other') this.hint ||= `found ${item.name}`;
      else throw new Error(item.text);
    } catch (error) {
      // A counter will show whether any samples went with it.
      if (!this.continuity && item.type !== 'marker') this.lose();
      throw error;
    }
  }

  /** The fewest samples that can be lost with no sign in the data: 0 with no counter or timestamps. */
  get turn(): number {
    return this.continuity?.turn ?? 0;
  }

  /** The stream stopped for a while. */
  stall(): void {
    if (this.turn < Infinity) this.lose();
  }

  /** The sender has started again, and its counter with it. */
  restart(): void {
    this.continuity?.forget();
    this.lose();
  }

  /** No samples have followed the markers that came before the first. */
  forgetMarkers(): void {
    this.early = this.early.filter(({ sample }) => sample !== undefined);
  }

  take(): Chunk[] {
    return [...this.ready.splice(0), ...(this.builder?.take() ?? [])];
  }

  private lose(count = 0): void {
    this.timeline.interrupt();
    if (!this.builder?.next) return;
    this.builder.lose(count);
    this.counts.samples += count;
    this.counts.lost += count;
    if (count === 0) this.counts.gaps++;
  }

  /** A chunk that is one already, as from another Node-RED, keeps its own place in its stream. */
  private pass(chunk: Chunk): void {
    if (chunk.rate !== (this.options.rate ?? chunk.rate))
      throw new Error(
        `The chunk's rate is ${chunk.rate} Hz, and Rate is ${this.options.rate} Hz. Correct or clear it.`,
      );
    const { next } = this.timeline;
    const { stream, first, repeated, joint } = this.timeline.place(chunk);
    const lost = joint === 'lost' ? first - next : 0;
    this.counts.samples += lost + lengthOf(chunk) - repeated;
    this.counts.lost += lost;
    this.counts.repeated += repeated;
    if (repeated > 0 && repeated === lengthOf(chunk)) return;
    this.rate = chunk.rate;
    this.ready.push({ ...chunk, stream, first, ...(joint === 'gap' && { gap: true }) });
    this.passed = { ...chunk, data: chunk.data.map(() => []), stream, gap: undefined };
    for (const marker of this.early.splice(0)) this.mark(marker, lengthOf(chunk));
  }

  private mark(marker: LiveMarker, back = 0): void {
    const { builder, passed } = this;
    const { label, duration, timestamp } = marker;
    if (builder) {
      const sample = marker.sample ?? (timestamp === undefined ? builder.next - back : this.sampleAt(timestamp));
      builder.mark(sample, label, duration);
    } else if (passed) {
      const first = this.timeline.next;
      const onset = ((marker.sample ?? first - back) - first) / passed.rate;
      this.ready.push({ ...passed, first, events: [{ onset, duration, label }] });
    } else {
      this.early = [...this.early.slice(1 - MOST_EARLY_MARKERS), marker];
    }
  }

  private sampleAt(timestamp: number): number {
    const { continuity, stamped } = this;
    const unit = continuity instanceof TimeContinuity ? continuity.ticksASecond : undefined;
    if (!stamped || !unit) throw new Error('A marker has a timestamp, but the samples are not placed by timestamps.');
    return stamped.sample + Math.round(((timestamp - stamped.time) / unit) * this.rate!);
  }

  private prepare(samples: Samples, width: number): ChunkBuilder {
    const { builder, options } = this;
    const isSame = samples.header === this.header || String(samples.header) === String(this.header);
    if (builder && isSame && width === builder.columns.width) return builder;
    if (options.rate === undefined) throw new Error("The samples have no rate. Set Rate to the amplifier's, in hertz.");
    // The very first row may have been the end of one.
    if (builder && isSame && builder.next > (width > builder.columns.width ? 1 : 0))
      throw new Error(`A row has ${plural(width, 'value')}, where those before had ${builder.columns.width}.`);
    const columns = findColumns(options, samples, width);
    this.header = samples.header;
    if (builder && String(columns.channels) === String(builder.columns.channels)) {
      builder.columns = columns;
      return builder;
    }
    const { counter, timestamp } = columns.roles;
    const usesCounter = counter !== undefined && (options.counter !== '' || options.timestamp === '');
    if (usesCounter) this.continuity = new CounterContinuity(options.wrap === 'auto' ? undefined : options.wrap);
    else this.continuity = timestamp === undefined ? undefined : new TimeContinuity(options.rate, options.jitter);
    if (builder && !isSame) this.ready.push(...builder.take());
    this.builder = new ChunkBuilder(columns, options.rate);
    for (const marker of this.early.splice(0)) if (marker.timestamp === undefined) this.mark(marker);
    return this.builder;
  }

  private addSamples(samples: Samples): void {
    const { rows, fields } = samples;
    if (rows.length === 0) return;
    const builder = this.prepare(samples, rows[0].length);
    const values = rows.map((row) => this.valuesOf(row, builder));
    const cell = (role: Role, row: number): unknown => {
      const where = builder.columns.roles[role];
      return typeof where === 'number' ? rows[row][where] : where && row === 0 ? fields?.[where] : undefined;
    };
    const role = this.continuity instanceof CounterContinuity ? 'counter' : 'timestamp';
    const step = typeof builder.columns.roles[role] === 'string' ? rows.length : 1;
    for (let start = 0; start < rows.length; start += step) {
      if (this.continuity && !this.follows(role, cell(role, start), values.slice(start, start + step))) continue;
      for (let row = start; row < start + step; row++) {
        this.markTrigger(cell('marker', row));
        const sample = values[row];
        if (sample) {
          builder.add(sample);
          this.counts.samples++;
        } else this.lose(1);
      }
    }
  }

  /** Undefined for a sample with a value missing, which is lost as a whole. */
  private valuesOf(row: Row, { columns }: ChunkBuilder): number[] | undefined {
    if (row.length !== columns.width)
      throw new Error(`A row has ${plural(row.length, 'value')}, where those before had ${columns.width}.`);
    const values = columns.picks.map((column, channel) => {
      const cell = cellOf(row[column]);
      if (typeof cell === 'number' || isMissing(cell))
        return typeof cell === 'number' ? cell * this.options.scale : NaN;
      throw new Error(
        `The value of ${columns.channels[channel]} is ${described(cell)}. Send a number, or skip it in Channels.`,
      );
    });
    const missing = values.findIndex((value) => !Number.isFinite(value));
    if (missing < 0) return values;
    this.hint = `${columns.channels[missing]} has no value`;
    return undefined;
  }

  private follows(role: Role, given: unknown, values: readonly (number[] | undefined)[]): boolean {
    const cell = cellOf(given);
    const stamp = typeof cell === 'string' && /^\d{4}-\d\d-\d\d[T ]\d/.test(cell) ? Date.parse(cell) : cell;
    if (typeof stamp !== 'number' || !Number.isFinite(stamp))
      throw new Error(`The ${role} is ${described(given)}. It must be a number.`);
    let checksum = 0;
    for (const row of values) for (const value of row ?? []) checksum = checksum * 0.999 + value;
    const verdict = this.continuity!.judge({ stamp, length: values.length, checksum });
    if (verdict === 'repeat') this.counts.repeated += values.length;
    if (verdict === 'repeat' || verdict === 'late') return false;
    if (verdict === 'unknown' || verdict > LONGEST_LOSS_SECONDS * this.rate!) this.lose();
    else if (verdict > 0) this.lose(verdict);
    this.stamped = { time: stamp, sample: this.builder!.next };
    return true;
  }

  private markTrigger(given: unknown): void {
    const cell = cellOf(given);
    const trigger = cell ? String(cell).replace(/^nan$/i, '') : '';
    if (trigger && trigger !== this.trigger) this.mark({ label: trigger });
    this.trigger = trigger;
  }
}
