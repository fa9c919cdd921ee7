// Slides a model's window along a stream.
import { isList, type Pausable } from '../../data/from-plain';
import type { Predictions } from '../../data/types';
import { toSamples } from '../../data/windows';
import type { Chain } from '../../pipeline/model';
import { joinPredictions } from '../../pipeline/steps';
import type { Centres } from '../../stages/stage';
import { Feed } from './feed';
import { Lateness } from './lateness';
import { PIECE, Tape } from './tape';

/** A decision older than this, in seconds, is of no use. */
const STALE = 1;
/** Kept even with no model, so that a new one has a window to begin on. */
const KEPT_SECONDS = 4;
const MOST_KEPT = 2 ** 14;

/** A chunk as any node may send it: nothing in it has been checked. */
export type Incoming = {
  readonly [K in 'data' | 'rate' | 'channels' | 'stream' | 'first' | 'gap' | 'replay']?: unknown;
};

export interface Slid {
  /** Of every window that the chunk completed. */
  readonly predictions?: Predictions;
  /** Windows that were too old to be worth deciding. */
  readonly skipped: number;
  /** The channel that was flat or railed in the last window. */
  readonly faulty?: string;
  readonly warnings?: readonly string[];
}

interface Stream {
  readonly key: string;
  readonly names: readonly string[];
  readonly rate: number;
  readonly tape: Tape;
  readonly lateness: Lateness;
  /** Where the next window begins. */
  next: number;
  /** The last chunk was refused, so the next one does not follow on. */
  isBroken: boolean;
  feed?: Feed;
}

function readRows({ data }: Incoming): ArrayLike<number>[] {
  const rows = Array.from(data as ArrayLike<ArrayLike<number>>);
  rows.forEach((row, index) => {
    if (!isList(row)) throw new Error(`A chunk's data must be [channel][sample], and data[${index}] is not an array.`);
    if (row.length !== rows[0].length)
      throw new Error(
        `The chunk is ragged: data[${index}] has ${row.length} samples, and the first has ${rows[0].length}.`,
      );
    for (let at = 0; at < row.length; at++) {
      if (!Number.isFinite(row[at]))
        throw new Error(`data[${index}][${at}] is ${String(row[at]).slice(0, 30)}. It must be a finite number.`);
    }
  });
  return rows;
}

export class Predictor {
  /** The running means of `recentre`. */
  readonly centres: Centres = { use: 'prediction', known: new Map() };
  private chain: Chain | undefined;
  private stream: Stream | undefined;

  /** `hop` is in seconds. */
  constructor(private readonly hop: number) {}

  /** It takes over at the next window. */
  use(chain: Chain): void {
    this.chain = chain;
    this.centres.known.clear();
    if (this.stream) this.stream.feed = undefined;
  }

  /** Forgets the running means. With `stream`, the next chunk also begins a new one. */
  reset(what: 'means' | 'stream'): void {
    this.centres.known.clear();
    if (what === 'stream') this.stream = undefined;
  }

  *push(chunk: Incoming): Pausable<Slid> {
    try {
      const rows = readRows(chunk);
      if (!rows[0]?.length) return { skipped: 0 };
      const stream = this.follow(chunk, rows.length);
      const isLate = !chunk.replay && stream.lateness.next(rows[0].length / stream.rate) > STALE;
      return yield* this.slide(stream, rows, isLate);
    } catch (error) {
      if (this.stream) this.stream.isBroken = true;
      throw error;
    }
  }

  private follow({ rate: stated, channels, stream: name, first, gap }: Incoming, count: number): Stream {
    const rate = Number(stated);
    if (!(rate > 0 && rate < Infinity)) throw new Error('The chunk has no "rate". Give its sampling rate in hertz.');
    if (channels != null && !(isList(channels) && channels.length === count))
      throw new Error(`"channels" must name each of the chunk's ${count} channels.`);
    const names = Array.from({ length: count }, (_, index) =>
      String((channels as unknown[] | undefined)?.[index] ?? `ch${index + 1}`),
    );
    const key = JSON.stringify([String(name), rate, names]);
    if (this.stream?.key !== key) {
      const tape = new Tape(count, Math.min(MOST_KEPT, Math.ceil(KEPT_SECONDS * rate)));
      this.stream = { key, names, rate, tape, lateness: new Lateness(), next: 0, isBroken: false };
      this.centres.known.clear();
    }
    const { stream } = this;
    const at = Number.isSafeInteger(first) ? (first as number) : stream.tape.end;
    if (gap || stream.isBroken || at !== stream.tape.end) {
      stream.tape.restart((stream.next = at));
      stream.feed?.restart();
      stream.isBroken = false;
    }
    return stream;
  }

  private *slide(stream: Stream, rows: readonly ArrayLike<number>[], isLate: boolean): Pausable<Slid> {
    const { tape, rate } = stream;
    const hop = Math.max(1, toSamples(this.hop, rate));
    if (this.chain && !stream.feed) {
      stream.feed = new Feed(this.chain, tape, stream.names, rate);
      // A new model begins with the first window that ends in this chunk.
      const earliest = Math.max(tape.origin, tape.end - stream.feed.length + 1);
      stream.next += Math.ceil((earliest - stream.next) / hop) * hop;
    }
    const { feed } = stream;
    const centres = { ...this.centres, hop: hop / rate };
    const parts: Predictions[] = [];
    let skipped = 0;
    for (let from = 0; from < rows[0].length; from += PIECE) {
      const count = Math.min(PIECE, rows[0].length - from);
      const at = tape.extend(count);
      rows.forEach((row, channel) => {
        for (let step = 0, target = tape.rows[channel]; step < count; step++) target[at + step] = row[from + step];
      });
      feed?.catchUp();
      for (; feed && stream.next + feed.length <= tape.end; stream.next += hop) {
        if (isLate) skipped++;
        else yield void parts.push(feed.predict(stream.next, centres));
      }
      yield;
    }
    return {
      predictions: parts.length > 1 ? joinPredictions(parts) : parts[0],
      skipped,
      faulty: feed?.faulty,
      warnings: feed?.warnings.splice(0),
    };
  }
}
