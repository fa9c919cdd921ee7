// Messages in, live chunks out, with a watch on the stream's health.
import type { Chunk } from '../../data/chunk';
import { plural } from '../../data/describe';
import type { Pausable } from '../../data/from-plain';
import { lengthOf } from '../chunks';
import { stoppedError } from '../markers';
import { Assembler } from './assembler';
import { Decoder, type StreamMessage } from './decoder';
import type { Item } from './items';
import { RateMeter } from './meter';
import type { StreamOptions } from './options';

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
  private width = 0;
  /** When the next samples are overdue. */
  private deadline = Infinity;
  private lastMessage = Infinity;
  private lastLoss = -Infinity;
  private isStopped = false;
  private isReplay = false;

  constructor(private readonly options: StreamOptions) {
    this.decoder = new Decoder(options);
    this.assembler = new Assembler(options);
  }

  /** `now` is the wall clock, in seconds. */
  receive(msg: StreamMessage, now: number): Pausable<Received> {
    this.lastMessage = now;
    return this.assemble(this.decoder.read(msg), now);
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
    const { counts, hint, rate = NaN } = this.assembler;
    const awaited = this.decoder.isWaiting ? 'a newline' : 'samples';
    if (this.width === 0) return { state: 'waiting', text: `waiting for ${awaited}${hint && `: ${hint}`}` };
    if (this.isStopped) return { state: 'stopped', text: `stopped after ${plural(counts.samples, 'sample')}` };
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

  private *assemble(items: Iterable<Item>, now: number): Pausable<Received> {
    const { assembler } = this;
    const before = { ...assembler.counts };
    let error: Error | undefined;
    for (const item of inParts(items)) {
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
    const chunks = assembler.take();
    const { samples, lost, gaps } = assembler.counts;
    const last = chunks.findLast((chunk) => lengthOf(chunk) > 0);
    if (lost + gaps > before.lost + before.gaps) this.lastLoss = now;
    if (last) {
      [this.width, this.isReplay] = [last.data.length, last.replay === true];
      // A sender of long packets is silent for as long as each lasts.
      this.deadline = now + this.options.timeout + (samples - lost - before.samples + before.lost) / last.rate;
      this.meter.observe(samples, now);
    }
    return { chunks, error };
  }
}
