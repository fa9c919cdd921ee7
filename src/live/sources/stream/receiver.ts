// Messages in, live chunks out, with a watch on the stream's health.
import type { Chunk } from '../../../data/chunk';
import { plural } from '../../../data/describe';
import type { Pausable } from '../../../data/from-plain';
import { lengthOf } from '../../chunks';
import { stoppedError } from '../../markers';
import { Assembler } from './assembler';
import { Decoder, type StreamMessage } from './decoder';
import { Echoes } from './echoes';
import { rowsOf, type Item, type Samples } from './items';
import { RateMeter } from './meter';
import type { StreamOptions } from './options';
import { Pace } from './pace';

const ROWS_AT_ONCE = 256;
/** How long a loss keeps the status yellow. */
const WORRY_SECONDS = 10;

export interface Received {
  readonly chunks: Chunk[];
  /** The first thing in the message that could not be used. The rest is in the chunks. */
  readonly error?: Error;
}

export interface Health {
  readonly state: 'waiting' | 'ok' | 'losing' | 'rate' | 'stopped';
  readonly text: string;
}

/** Rows that each stand alone go a few at a time, so that a long message can be paused. */
function* inParts(items: Iterable<Item>): Generator<Item> {
  for (const item of items) {
    if (item.type !== 'samples' || item.fields || item.rows.length <= ROWS_AT_ONCE) yield item;
    else
      for (let at = 0; at < item.rows.length; at += ROWS_AT_ONCE)
        yield { ...item, rows: item.rows.slice(at, at + ROWS_AT_ONCE) };
  }
}

export class Receiver {
  private readonly decoder: Decoder;
  private readonly assembler: Assembler;
  private readonly meter = new RateMeter();
  private readonly echoes = new Echoes();
  private readonly pace: Pace;
  private width = 0;
  /** When the next samples are overdue. */
  private deadline = Infinity;
  private lastMessage = Infinity;
  private lastLoss = -Infinity;
  /** How many had been repeated when the last new sample came. */
  private repeatedBefore = 0;
  private isStopped = false;
  private isReplay = false;
  /** Whether the sender's own chunks say where they lie, or that they keep to no clock. */
  private isPlaced = false;

  constructor(private readonly options: StreamOptions) {
    this.decoder = new Decoder(options);
    this.assembler = new Assembler(options);
    this.pace = new Pace(options.jitter);
  }

  /** `now` is the wall clock, in seconds. */
  receive(msg: StreamMessage, now: number): Pausable<Received> {
    this.lastMessage = now;
    return this.assemble(this.withoutRepeats(this.decoder.read(msg)), now);
  }

  /** The connection has ended, and the next will count from anywhere. It gives the chunks that were waiting. */
  interrupt(): Received {
    this.assembler.restart();
    this.meter.reset();
    return { chunks: this.pace.flush() };
  }

  /** To be called a few times a second. It gives a row that was waiting for a newline that never came. */
  *watch(now: number): Pausable<Received> {
    if (now > this.deadline && !this.isStopped) {
      this.isStopped = true;
      this.meter.reset();
    }
    if (now - this.lastMessage > this.options.timeout) this.assembler.forgetMarkers();
    const isQuiet = now - this.lastMessage > Math.min(0.5, this.options.timeout);
    return yield* this.assemble(isQuiet && this.width === 0 ? this.decoder.flush() : [], now);
  }

  health(now: number): Health {
    const { counts } = this;
    const { hint, rate = NaN } = this.assembler;
    const awaited = this.decoder.isWaiting ? 'a newline' : 'samples';
    if (this.width === 0) return { state: 'waiting', text: `waiting for ${awaited}${hint && `: ${hint}`}` };
    const stuck = counts.repeated > this.repeatedBefore ? ', then only repeats' : '';
    if (this.isStopped) return { state: 'stopped', text: `stopped after ${plural(counts.samples, 'sample')}${stuck}` };
    const measured = this.meter.measure(rate);
    const differs = measured?.differs && !this.isReplay;
    const parts = [
      `${this.width} ch`,
      measured ? `${measured.rate.toFixed(1)} Hz${differs ? `, not ${rate}` : ''}` : 'measuring the rate',
      counts.lost > 0 && `${counts.lost} lost`,
      counts.repeated > 0 && `${counts.repeated} repeated`,
      counts.gaps > 0 && plural(counts.gaps, 'gap'),
    ];
    const state = differs ? 'rate' : now - this.lastLoss < WORRY_SECONDS ? 'losing' : 'ok';
    return { state, text: parts.filter(Boolean).join(', ') };
  }

  private get counts(): Assembler['counts'] {
    const { samples, lost, repeated, gaps } = this.assembler.counts;
    const found = this.pace.counts;
    return { samples: samples + found.lost, lost: lost + found.lost, repeated, gaps: gaps + found.gaps };
  }

  /** With no counter, a packet is judged by its values. The lines of one message are one packet. */
  private *withoutRepeats(items: Iterable<Item>): Generator<Item> {
    const { echoes, assembler } = this;
    const lines: Samples[] = [];
    const judged = (packet: Item[], rows: Samples['rows'], isMeasured?: boolean): Item[] =>
      echoes.isRepeat(rows, isMeasured) && assembler.turn === 0 ? [{ type: 'repeat', count: rows.length }] : packet;
    const endLines = (): Item[] => {
      const rows = lines.map((line) => line.rows[0]);
      return judged(lines.splice(0), rows);
    };
    for (const item of items) {
      const isLine = item.type === 'samples' && item.rows.length === 1 && !item.series;
      if (!isLine || lines.length === ROWS_AT_ONCE) yield* endLines();
      if (assembler.turn > 0 && lines.length === 0) yield item;
      else if (isLine) lines.push(item);
      else if (item.type === 'samples') yield* judged([item], item.rows, !!item.series);
      else if (item.type === 'chunk' && item.chunk.first === undefined && lengthOf(item.chunk) <= ROWS_AT_ONCE)
        yield* judged([item], rowsOf(item.chunk.data));
      else yield item;
    }
    yield* endLines();
  }

  private *assemble(items: Iterable<Item>, now: number): Pausable<Received> {
    const { assembler, pace } = this;
    const before = this.counts;
    let error: Error | undefined;
    for (const item of inParts(items)) {
      if (item.type === 'chunk') this.isPlaced = item.chunk.first !== undefined || item.chunk.replay === true;
      if (this.isStopped && (item.type === 'samples' || item.type === 'chunk')) {
        this.isStopped = false;
        assembler.stall();
      }
      try {
        if (this.isStopped && item.type === 'marker' && (item.marker.sample ?? item.marker.timestamp) === undefined)
          throw stoppedError(item.marker);
        yield assembler.add(item);
      } catch (thrown) {
        error ??= thrown as Error;
      }
    }
    const made = assembler.take();
    const chunks = this.isPlaced ? [...pace.flush(), ...made] : pace.push(made, now, assembler.turn);
    chunks.push(...pace.watch(now, this.options.timeout));
    const { samples, lost, gaps } = this.counts;
    const last = made.findLast((chunk) => lengthOf(chunk) > 0);
    if (lost + gaps > before.lost + before.gaps) this.lastLoss = now;
    if (last) {
      this.repeatedBefore = assembler.counts.repeated;
      [this.width, this.isReplay] = [last.data.length, last.replay === true];
      // A sender of long packets is silent for as long as each lasts.
      this.deadline = now + this.options.timeout + (samples - lost - before.samples + before.lost) / last.rate;
    }
    // While chunks wait, the count lacks what may have been lost.
    if (last && chunks.length > 0) this.meter.observe(samples, now);
    return { chunks, error };
  }
}
