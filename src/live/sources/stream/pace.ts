// Finds the losses that no counter shows, from when samples arrive. A stream's lag is the wall clock less its count of
// samples. A stalled link raises the lag until its backlog has come, and a loss raises it for good. So the chunks after
// a pause wait until it is clear which it was. A backlog keeps its place in the count, and so can be seen to be old.
import type { Chunk } from '../../../data/chunk';
import { lengthOf } from '../../chunks';
import { Jitter } from './jitter';

/** A smaller rise in the lag cannot be told from a busy sender. */
const LEAST_LOSS_SECONDS = 0.1;
/** Nor can one that is less than this many times the recent jitter. */
const JITTERS = 1.5;
/** Arrival is uneven, so lags are compared by their lowest in each stretch of this length. */
const STRETCH_SECONDS = 0.25;
const STRETCHES_KEPT = 5;
/** To take a longer lag for a loss could pass old samples as fresh, so it is watched for all the stretches, not two. */
const LONG_LAG_SECONDS = 1;
/** A lag that falls by more than this while it is watched is a backlog, still coming. */
const DRAINING_SECONDS = 0.02;
/** How far from its stated rate a stream may run, and still be taken for a live one. */
const OFF_RATE = 0.1;
const LONGEST_WAIT_SECONDS = 5;

interface Stretch {
  readonly time: number;
  lag: number;
}

export class Pace {
  /** What it has found: samples, and gaps of unknown length. */
  readonly counts = { lost: 0, gaps: 0 };
  private stream: string | undefined;
  private rate = 0;
  /** Where the next chunk should begin, as it comes in; and how far it is moved on as it goes out. */
  private next = 0;
  private shift = 0;
  /** The lag of samples that come on time. Undefined until the stream has kept to the wall clock for a second. */
  private floor: number | undefined;
  private stretches: Stretch[] = [];
  private held: { readonly chunk: Chunk; readonly lag: number; readonly time: number }[] = [];
  private readonly jitter = new Jitter();
  /** These hold from the start of a pause: `slack` is the most that uneven arrival explains. */
  private pause = { turn: 0, slack: 0, tolerance: 0, isGap: false };

  /** `least` is the unevenness that the user allows, in seconds. */
  constructor(private readonly least: number) {}

  get isWaiting(): boolean {
    return this.held.length > 0;
  }

  /** `turn` is how many samples a counter can lose unseen, by coming round: 0 with none, Infinity if it never does. */
  push(chunks: readonly Chunk[], now: number, turn: number): Chunk[] {
    return chunks.flatMap((chunk) => {
      const before = chunk.stream === this.stream ? [] : this.begin(chunk);
      return [...before, ...this.take(chunk, now, turn)];
    });
  }

  /** Gives up on chunks that nothing has followed for `patience` seconds. */
  watch(now: number, patience: number): Chunk[] {
    return now - (this.held.at(-1)?.time ?? now) > patience ? this.flush() : [];
  }

  /** Sends whatever waits, after a gap. Nothing shows that it is fresh, so it is not moved on. */
  flush(): Chunk[] {
    return this.held.splice(0).map(({ chunk }, at) => this.moved(chunk, at === 0 ? 0 : undefined));
  }

  private begin({ stream, rate, first }: Chunk): Chunk[] {
    const rest = this.flush();
    [this.stream, this.rate, this.next, this.shift] = [stream, rate, first!, 0];
    [this.floor, this.stretches] = [undefined, []];
    this.jitter.rebase();
    return rest;
  }

  private take(chunk: Chunk, time: number, turn: number): Chunk[] {
    const { rate, held } = this;
    const length = lengthOf(chunk);
    if (length === 0) {
      if (held.length === 0) return [this.moved(chunk)];
      held.push({ chunk, lag: Infinity, time });
      return [];
    }
    if (held.length === 0) {
      const isGap = chunk.gap === true && chunk.first === this.next;
      const slack = Math.max(LEAST_LOSS_SECONDS, this.least, JITTERS * this.jitter.seconds);
      this.pause = { turn: isGap ? 0 : turn, slack, tolerance: Math.max(slack, isGap ? 0 : turn / rate / 2), isGap };
    }
    this.next = chunk.first! + length;
    const lag = time - this.next / rate;
    this.jitter.observe(lag, length / rate);
    if (this.floor === undefined || lag - this.floor <= this.pause.tolerance) {
      if (this.floor === undefined) this.findFloor(lag, time);
      else this.floor = Math.min(lag, this.floor + (OFF_RATE * length) / rate);
      return [...held.splice(0).map((own) => own.chunk), chunk].map((own) => this.moved(own));
    }
    if (held.push({ chunk, lag, time }) === 1) this.stretches = [];
    const watched = lag - this.floor > LONG_LAG_SECONDS ? STRETCHES_KEPT : 2;
    const stretches = this.observe(lag, time).slice(-watched);
    const rise = stretches.length === watched ? stretches[watched - 1].lag - stretches[0].lag : NaN;
    if (rise >= -DRAINING_SECONDS && rise <= STRETCH_SECONDS / 2) return this.settle(this.floor);
    if (time - held[0].time < LONGEST_WAIT_SECONDS) return [];
    [this.floor, this.stretches] = [undefined, []];
    return this.flush();
  }

  /** Gives the finished stretches, each time that one ends. */
  private observe(lag: number, time: number): Stretch[] {
    const open = this.stretches.at(-1);
    if (open && time - open.time < STRETCH_SECONDS) {
      open.lag = Math.min(open.lag, lag);
      return [];
    }
    const finished = this.stretches.slice(-STRETCHES_KEPT);
    this.stretches = [...finished, { time, lag }];
    return finished;
  }

  private findFloor(lag: number, time: number): void {
    const finished = this.observe(lag, time);
    const [first, last] = [finished[0], finished.at(-1)!];
    if (finished.length === STRETCHES_KEPT && Math.abs(last.lag - first.lag) <= OFF_RATE * (last.time - first.time))
      this.floor = Math.min(lag, last.lag);
  }

  /** The lag has stayed up. A backlog may lie before the loss or after it, so it has a gap on each side. */
  private settle(floor: number): Chunk[] {
    const held = this.held.splice(0);
    const { slack, tolerance, isGap } = this.pause;
    const lowest = held.map(({ lag }) => lag);
    for (let at = held.length - 2; at >= 0; at--) lowest[at] = Math.min(lowest[at], lowest[at + 1]);
    const chunks = held.map(({ chunk, lag }, at) => {
      const isFresh = lag - lowest[at] <= slack;
      if (!isFresh || lowest[at] - floor <= tolerance) return this.moved(chunk, at === 0 ? 0 : undefined);
      const lost = this.inSamples(lowest[at] - floor);
      floor = lowest[at];
      // The gap that was counted has a length now.
      if (at === 0 && isGap) this.counts.gaps--;
      return this.moved(chunk, lost);
    });
    this.floor = floor;
    return chunks;
  }

  /** What a counter has missed is a whole number of its turns, which is more exact than the clock. */
  private inSamples(seconds: number): number {
    const samples = seconds * this.rate;
    const turns = Math.round(samples / this.pause.turn) * this.pause.turn;
    return Math.abs(turns - samples) <= this.pause.slack * this.rate ? turns : Math.round(samples);
  }

  /** With `lost`, it comes after a gap; 0 is one of unknown length. */
  private moved(chunk: Chunk, lost?: number): Chunk {
    this.shift += lost ?? 0;
    this.counts.lost += lost ?? 0;
    if (lost === 0 && !chunk.gap) this.counts.gaps++;
    if (lost === undefined && this.shift === 0) return chunk;
    return { ...chunk, first: chunk.first! + this.shift, ...(lost !== undefined && { gap: true }) };
  }
}
