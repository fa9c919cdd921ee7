// Finds lost and repeated samples from a counter or from timestamps.

const REMEMBERED = 1024;
/** Packets that overtake each other on a network are no further apart than this. */
const LATEST = 32;
const LEAST_WRAP = 128;
const TICKS_A_SECOND = [1, 1e3, 1e6, 1e9];

/** Samples that share one count or time: a row, or a packet of rows. */
export interface Frame {
  readonly stamp: number;
  readonly length: number;
  /** Of the values, to tell a repeat from a counter that has come round or started again. */
  readonly checksum: number;
}

/** How many samples were lost before a frame. A `repeat` came before, and a `late` one was given up for lost. */
export type Verdict = number | 'unknown' | 'repeat' | 'late';

export abstract class Continuity {
  protected recent: Frame[] = [];

  /** The fewest samples that can be lost unseen, as a counter comes round. Infinity where that takes minutes. */
  abstract get turn(): number;

  /** The sender has started again, so its next stamp says nothing of what was lost. */
  forget(): void {
    this.recent = [];
  }

  judge(frame: Frame): Verdict {
    const last = this.recent.at(-1);
    const verdict = last ? this.compare(frame, last) : 0;
    if (verdict === 'repeat' || verdict === 'late') return verdict;
    if (verdict === 'unknown') this.forget();
    if (this.recent.push(frame) >= 2 * REMEMBERED) this.recent = this.recent.slice(REMEMBERED);
    return verdict;
  }

  protected abstract compare(frame: Frame, last: Frame): Verdict;

  protected isRepeat({ stamp, checksum }: Frame): boolean {
    return this.recent.findLastIndex((earlier) => earlier.stamp === stamp && earlier.checksum === checksum) >= 0;
  }

  /** Whether it belongs in a hole between two of the last few frames. */
  protected fillsHole(offset: (earlier: Frame) => number): boolean {
    const offsets = this.recent.slice(-LATEST).map(offset);
    return !offsets.includes(0) && offsets.some((own, index) => own > 0 && offsets[index + 1] < 0);
  }
}

export class CounterContinuity extends Continuity {
  private highest = 0;
  private countsPackets = false;

  constructor(private wrap?: number) {
    super();
  }

  get turn(): number {
    if ((this.wrap ?? this.highest) >= 2 ** 15) return Infinity;
    return this.likelyWrap * (this.countsPackets ? (this.recent.at(-1)?.length ?? 1) : 1);
  }

  private get likelyWrap(): number {
    return this.wrap ?? Math.max(LEAST_WRAP, 2 ** Math.ceil(Math.log2(this.highest + 1)));
  }

  protected compare(frame: Frame, last: Frame): Verdict {
    this.highest = Math.max(this.highest, last.stamp);
    const wrap = this.likelyWrap;
    const forward = (steps: number): number => ((steps % wrap) + wrap) % wrap;
    let step = frame.stamp - last.stamp;
    if (this.wrap || (step < 0 && forward(step) <= Math.max(wrap / 8, last.length))) step = forward(step);
    if (step === 1 && last.length > 1) this.countsPackets = true;
    if (step === (this.countsPackets ? 1 : last.length)) return 0;
    if (this.isRepeat(frame)) return 'repeat';
    // Some boards number their packets, and write the number on each row.
    if (step === 0) return 0;
    const signed = (steps: number): number => forward(steps + wrap / 2) - wrap / 2;
    if (this.fillsHole((earlier) => signed(frame.stamp - earlier.stamp))) return 'late';
    const lost = this.countsPackets ? (step - 1) * last.length : step - last.length;
    return lost > 0 && Number.isInteger(lost) ? lost : 'unknown';
  }
}

export class TimeContinuity extends Continuity {
  /** Of the timestamps, once it is known. */
  ticksASecond: number | undefined;
  readonly turn = Infinity;

  constructor(
    private readonly rate: number,
    private readonly jitter: number,
  ) {
    super();
  }

  protected compare(frame: Frame, last: Frame): Verdict {
    const ticks = frame.stamp - last.stamp;
    if (ticks <= 0 && this.isRepeat(frame)) return 'repeat';
    if (ticks > 0) this.ticksASecond ??= this.findUnit(frame.stamp, (ticks * this.rate) / last.length);
    const excess = (ticks / (this.ticksASecond ?? 1)) * this.rate - last.length;
    const slack = 0.5 + this.jitter * this.rate;
    if (excess > slack) return Math.round(excess);
    // Rows that were stamped together, on arrival, follow each other.
    if (ticks === 0 || excess >= -slack || (ticks > 0 && last.length === 1)) return 0;
    return this.fillsHole((earlier) => frame.stamp - earlier.stamp) ? 'late' : 'unknown';
  }

  /** The units are a thousand apart, so a date in this century, or else one step, is enough to tell them. */
  private findUnit(stamp: number, seen: number): number {
    const isDate = (unit: number): boolean => stamp / unit > 1e9 && stamp / unit < 4e9 && seen / unit < 100;
    return TICKS_A_SECOND.find(isDate) ?? TICKS_A_SECOND.find((unit) => seen / unit < 100) ?? 1e9;
  }
}
