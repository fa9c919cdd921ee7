// Samples are taken as evenly spaced. Their time stamps say where some were lost, and which sample a marker is at.
import { lastAtMost } from '../../clean/gaps';
import { checkEventCount } from '../../limits';

interface Stretch {
  readonly start: number;
  readonly end: number;
}

/** time = `time` + `period` × (index − `index`) */
interface Line {
  readonly index: number;
  readonly time: number;
  readonly period: number;
}

/** Seconds. A smaller step in the stamps is taken for jitter. */
const LEAST_GAP = 0.1;
/** Seconds on each side over which jitter is averaged. It is short, so that the fit follows a rate that wanders. */
const REACH = 2;
const MOST_REACH_SAMPLES = 20_000;

export class Timeline {
  readonly stretches: Stretch[] = [];
  private readonly byTime: Stretch[];
  private readonly reach: number;
  private readonly lines = new Map<number, Line>();

  constructor(
    private readonly stamps: Float64Array,
    private readonly rate: number,
  ) {
    this.reach = Math.min(Math.max(Math.ceil(REACH * rate), 2), MOST_REACH_SAMPLES);
    const least = Math.max(LEAST_GAP, 1.5 / rate);
    let start = 0;
    for (let at = 1; at < stamps.length; at++) {
      const jump = stamps[at] - stamps[at - 1] - 1 / rate;
      if (Math.abs(jump) < least || !this.isLasting(start, at, jump)) continue;
      this.stretches.push({ start, end: at });
      checkEventCount(this.stretches.length);
      start = at;
    }
    this.stretches.push({ start, end: stamps.length });
    this.byTime = this.stretches.toSorted((a, b) => stamps[a.start] - stamps[b.start]);
  }

  /** Samples a second, as the stamps have it. NaN where there are too few. */
  get measuredRate(): number {
    const seconds = this.stretches.reduce((sum, { start, end }) => sum + this.stamps[end - 1] - this.stamps[start], 0);
    return (this.stamps.length - this.stretches.length) / seconds;
  }

  /** Whether two stretches claim the same second. */
  get overlaps(): boolean {
    const { stamps, byTime } = this;
    return byTime.some(({ start }, index) => index > 0 && stamps[start] < stamps[byTime[index - 1].end - 1] - 1);
  }

  /** The index, with its fraction, of the sample at a time. Undefined where none was recorded then. */
  indexAt(time: number): number | undefined {
    const { stamps, byTime } = this;
    const found = lastAtMost(byTime.length, (index) => stamps[byTime[index].start], time + 0.5 / this.rate);
    if (found < 0) return undefined;
    const { start, end } = byTime[found];
    const near =
      start +
      Math.max(
        lastAtMost(end - start, (index) => stamps[start + index], time),
        0,
      );
    const line = this.lineNear(byTime[found], near);
    const index = line.index + (time - line.time) / line.period;
    return index < end - 0.5 ? Math.max(index, start) : undefined;
  }

  /** A late burst of samples catches up with the clock. After lost samples, the stamps stay behind. */
  private isLasting(start: number, at: number, jump: number): boolean {
    if (Math.abs(jump) > REACH) return true;
    const leastLag = (from: number, to: number): number => {
      let least = Infinity;
      for (let index = from; index < to; index++) least = Math.min(least, this.stamps[index] - index / this.rate);
      return least;
    };
    const end = Math.min(at + this.reach, this.stamps.length);
    const shift = leastLag(at, end) - leastLag(Math.max(at - this.reach, start), at);
    return shift / jump > 0.5;
  }

  /** The least-squares line through the stamps around a sample. Neighbouring samples share one. */
  private lineNear({ start, end }: Stretch, near: number): Line {
    const step = Math.ceil(this.reach / 2);
    const key = near - ((near - start) % step);
    let line = this.lines.get(key);
    if (line) return line;
    const [from, to] = [Math.max(key - this.reach, start), Math.min(key + step + this.reach, end)];
    const index = (from + to - 1) / 2;
    let [sum, moment, spread] = [0, 0, 0];
    for (let at = from; at < to; at++) {
      const time = this.stamps[at] - this.stamps[from];
      sum += time;
      moment += (at - index) * time;
      spread += (at - index) ** 2;
    }
    line = { index, time: this.stamps[from] + sum / (to - from), period: moment > 0 ? moment / spread : 1 / this.rate };
    this.lines.set(key, line);
    return line;
  }
}
