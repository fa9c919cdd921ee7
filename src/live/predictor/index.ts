// Slides a model's window along a stream.
import type { Chunk } from '../../data/chunk';
import type { Pausable } from '../../data/from-plain';
import type { Predictions } from '../../data/types';
import { toSamples } from '../../data/windows';
import type { Chain } from '../../pipeline/model';
import { joinPredictions } from '../../pipeline/steps';
import type { Centres } from '../../stages/stage';
import { lengthOf, Timeline, type Place } from '../chunks';
import { Feed } from './feed';
import { Lateness } from './lateness';
import { PIECE, Tape } from './tape';

/** A decision older than this, in seconds, is of no use. */
const STALE = 1;
/** Kept even with no model, so that a new one has a window to begin on. */
const KEPT_SECONDS = 4;
const MOST_KEPT = 2 ** 14;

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
  feed?: Feed;
}

export class Predictor {
  /** The running means of `recentre`. */
  readonly centres: Centres = { use: 'prediction', known: new Map() };
  private chain: Chain | undefined;
  private stream: Stream | undefined;
  private timeline = new Timeline();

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
    if (what === 'stream') this.timeline = new Timeline();
  }

  *push(payload: unknown): Pausable<Slid> {
    const chunk = this.timeline.check(payload);
    const place = this.timeline.place(chunk);
    if (place.repeated === lengthOf(chunk)) return { skipped: 0 };
    const stream = this.follow(chunk, place);
    const isLate = !chunk.replay && stream.lateness.next(lengthOf(chunk) / chunk.rate) > STALE;
    return yield* this.slide(stream, chunk.data, place.repeated, isLate);
  }

  private follow({ data, rate, channels }: Chunk, { stream: name, first, repeated, joint }: Place): Stream {
    const names = channels ?? data.map((_, index) => `ch${index + 1}`);
    const key = JSON.stringify([name, rate, names]);
    if (this.stream?.key !== key) {
      const tape = new Tape(names.length, Math.min(MOST_KEPT, Math.ceil(KEPT_SECONDS * rate)));
      this.stream = { key, names, rate, tape, lateness: new Lateness(), next: 0 };
      this.centres.known.clear();
    }
    const { stream } = this;
    if (joint !== 'follows' || first + repeated !== stream.tape.end) {
      stream.tape.restart((stream.next = first + repeated));
      stream.feed?.restart();
    }
    return stream;
  }

  private *slide(
    stream: Stream,
    rows: readonly ArrayLike<number>[],
    repeated: number,
    isLate: boolean,
  ): Pausable<Slid> {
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
    for (let from = repeated; from < rows[0].length; from += PIECE) {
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
