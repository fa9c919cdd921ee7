// Slides a model's window along a stream.
import type { Chunk } from '../../../data/chunk';
import type { Pausable } from '../../../data/from-plain';
import type { Predictions } from '../../../data/types';
import { toSamples } from '../../../data/windows';
import type { Chain } from '../../../pipeline/chain';
import { NO_FAULT, type Fault } from '../../../pipeline/gates';
import { ruleOf } from '../../../pipeline/rehearsal';
import { joinPredictions } from '../../../pipeline/steps';
import { lengthOf, Timeline, type Place } from '../../chunks';
import { Age, STALE } from './age';
import { Feed } from './feed';
import type { Source } from './lanes';
import { Lateness } from './lateness';
import { PIECE, Tape } from './tape';

/** Kept even with no model, so that a new one has a window to begin on. */
const KEPT_SECONDS = 4;
const MOST_KEPT = 2 ** 14;

export interface Slid {
  /** Of every window that the chunk completed. */
  readonly predictions?: Predictions;
  /** Windows that were too old to be worth deciding. */
  readonly skipped: number;
  /** Of the chunk, in seconds. */
  readonly duration?: number;
  readonly warnings?: readonly string[];
}

export interface Sliding {
  readonly isGated?: boolean;
  /** A script sets its own pace: no window is skipped, and none is late unless the chunks had been keeping time. */
  readonly isScript?: boolean;
  /** In seconds. */
  readonly clock?: () => number;
}

interface Stream extends Source {
  readonly key: string;
  readonly lateness: Lateness;
  readonly age: Age;
  /** Where the next window begins. */
  next: number;
  feed?: Feed;
  /** Those of the model before, until the next takes over. */
  earlier: Feed[];
}

/** Which of a chunk's windows are too old. */
interface Timing {
  readonly isBehind: boolean;
  /** In seconds: the time in the stream before which they are, and how long ago the chunk ended. */
  readonly stale: number;
  readonly age: number;
}
const ON_TIME: Timing = { isBehind: false, stale: -Infinity, age: 0 };

export class Predictor {
  private chain: Chain | undefined;
  private stream: Stream | undefined;
  private timeline = new Timeline();

  /** `hop` is in seconds. */
  constructor(
    private readonly hop: number,
    private readonly sliding: Sliding = {},
  ) {}

  /** The seconds that resampling holds each window back. */
  get delay(): number {
    const { feed, rate = 1 } = this.stream ?? {};
    return Math.max(0, ...(feed?.all ?? []).map(({ lanes }) => lanes.delay)) / rate;
  }

  get isResampling(): boolean {
    return this.stream?.feed?.lanes.isResampled ?? false;
  }

  /** It takes over at the next window. */
  use(chain: Chain): void {
    this.chain = chain;
    if (!this.stream) return;
    this.stream.earlier = this.stream.feed?.all ?? this.stream.earlier;
    this.stream.feed = undefined;
  }

  /** Forgets the running means and what a gate settled on. With `stream`, the next chunk also begins a new one. */
  reset(what: 'means' | 'stream'): void {
    for (const feed of this.stream?.feed?.all ?? this.stream?.earlier ?? []) feed.reset();
    if (what === 'stream') [this.timeline, this.stream] = [new Timeline(), undefined];
  }

  *push(payload: unknown): Pausable<Slid> {
    const chunk = this.timeline.check(payload);
    const place = this.timeline.place(chunk);
    if (place.repeated === lengthOf(chunk)) return { skipped: 0 };
    const stream = this.follow(chunk, place);
    const slid = yield* this.slide(stream, chunk.data, place.repeated, this.time(stream, chunk, place));
    const { pause } = stream.age;
    stream.age.pause = undefined;
    const warnings = stream.feed?.all.flatMap((feed) => feed.warnings.splice(0)) ?? [];
    if (pause && stream.feed && !this.sliding.isScript)
      warnings.push(
        `The stream is ${pause.toFixed(1)} s behind the clock and is not catching up, so its source is taken to have paused.`,
      );
    return Object.assign(slid, { duration: lengthOf(chunk) / chunk.rate, warnings });
  }

  private follow({ data, rate, channels }: Chunk, { stream: name, first, repeated, joint }: Place): Stream {
    const names = channels ?? data.map((_, index) => `ch${index + 1}`);
    const key = JSON.stringify([name, rate, names]);
    if (this.stream?.key !== key) {
      const tape = new Tape(names.length, Math.min(MOST_KEPT, Math.ceil(KEPT_SECONDS * rate)));
      this.stream = { key, names, rate, tape, lateness: new Lateness(), age: new Age(), next: 0, earlier: [] };
    }
    const { stream } = this;
    if (joint !== 'follows' || first + repeated !== stream.tape.end) {
      stream.tape.restart((stream.next = first + repeated));
      for (const { lanes } of stream.feed?.all ?? stream.earlier) lanes.restart();
    }
    return stream;
  }

  private time({ lateness, age, rate }: Stream, chunk: Chunk, { first, joint }: Place): Timing {
    if (chunk.replay) return ON_TIME;
    const { isScript, clock = () => performance.now() / 1000 } = this.sliding;
    const duration = lengthOf(chunk) / rate;
    const isCounted = chunk.first !== undefined && joint !== 'gap';
    const aged = age.next({ end: first / rate + duration, duration, isCounted }, clock());
    if (isScript) return age.hasKeptPace ? { isBehind: false, ...aged } : ON_TIME;
    return { isBehind: lateness.next(duration) > STALE, ...aged };
  }

  private begin(stream: Stream, chain: Chain, hop: number): Feed {
    const { isGated = true } = this.sliding;
    // If the model does not fit the stream, the earlier feeds miss samples, and cannot go on.
    const earlier = stream.earlier.splice(0);
    const feed = (stream.feed = new Feed(chain, { source: stream, hop: hop / stream.rate, isGated }, earlier));
    const span = feed.lanes.length + Math.round(this.delay * stream.rate);
    for (const { lanes } of feed.all) {
      lanes.keep(span);
      lanes.catchUp();
    }
    // A new model begins with the first window that this chunk completes.
    const earliest = Math.max(stream.tape.origin, stream.tape.end - span + 1);
    stream.next += Math.ceil((earliest - stream.next) / hop) * hop;
    return feed;
  }

  private *slide(stream: Stream, rows: readonly ArrayLike<number>[], repeated: number, timing: Timing): Pausable<Slid> {
    const { chain } = this;
    const { tape, rate } = stream;
    const hop = Math.max(1, toSamples(this.hop, rate));
    const feed = stream.feed ?? (chain && this.begin(stream, chain, hop));
    const [feeds, length, delay] = [feed?.all ?? [], feed?.lanes.length ?? 0, Math.round(this.delay * rate)];
    const late: Fault = { quality: 'late', cause: `the samples are ${Math.max(STALE, Math.round(timing.age))} s old` };
    const parts: Predictions[] = [];
    let skipped = 0;
    for (let from = repeated; from < rows[0].length; from += PIECE) {
      const count = Math.min(PIECE, rows[0].length - from);
      const at = tape.extend(count);
      rows.forEach((row, channel) => {
        for (let step = 0, target = tape.rows[channel]; step < count; step++) target[at + step] = row[from + step];
      });
      for (const { lanes } of feeds) lanes.catchUp();
      for (; feed && stream.next + length + delay <= tape.end; stream.next += hop) {
        if (timing.isBehind) {
          skipped++;
          continue;
        }
        const end = (stream.next + length) / rate;
        const { predictions, fault } = feed.predict(stream.next, end + delay / rate < timing.stale ? late : NO_FAULT);
        // Not a spread with more fields: for each of those, V8 leaves a new hidden class in the old heap.
        yield void parts.push(
          Object.assign(predictions, { times: [end], quality: [fault.quality], causes: [fault.cause] }),
        );
      }
      yield;
    }
    if (!chain || parts.length === 0) return { skipped };
    const { rehearsal, starter } = chain;
    const about = { window: length / rate, ...(rehearsal && { rule: ruleOf(rehearsal) }), ...(starter && { starter }) };
    return { predictions: { ...(parts.length > 1 ? joinPredictions(parts) : parts[0]), ...about }, skipped };
  }
}
