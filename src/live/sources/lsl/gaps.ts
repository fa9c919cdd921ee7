// LSL does not number its samples, so a loss shows only in their time stamps, and those often jitter: many programs
// stamp a sample when Bluetooth delivers it. A sample's lag is its stamp less its place in the count. Jitter raises
// the lag for a moment, and a loss raises it for good. So the samples after a jump wait until it is clear which it was.
import { DRIFT, Jitter } from '../stream/jitter';
import type { Sample } from './samples';

export type Tolerance = number | 'auto' | 'off';

/** Unbroken samples, after `lost` missing ones. */
export interface Run {
  readonly lost: number;
  readonly samples: Sample<number>[];
}

/** A lag that has not come back in this long, by the stamps, is a loss. */
const CONFIRM_SECONDS = 0.25;
/** Stamps are exact after this many in a row within `ON_GRID` of a period of their place. */
const EXACT_AFTER = 8;
const ON_GRID = 0.05;
const LEAST_TOLERANCE_SECONDS = 0.05;
const MOST_HELD = { samples: 8192, values: 2 ** 21 };

interface Jump {
  readonly time: number;
  /** How near the lag must come to what it was, for nothing to have been lost. */
  readonly tolerance: number;
  readonly samples: Sample<number>[];
}

export class GapFinder {
  private runs: Run[] = [];
  private jump: Jump | undefined;
  /** Of the samples that have been passed on. */
  private count = 0;
  private last = { lag: NaN, count: 0 };
  /** The recent lowest lag, which relaxes at the speed of `DRIFT`. */
  private floor = NaN;
  private readonly jitter = new Jitter();
  private onGrid = 0;

  constructor(
    private readonly rate: number,
    private readonly setting: Tolerance,
  ) {}

  /** The same for as long as the same samples wait. Undefined when none do. */
  get waiting(): object | undefined {
    return this.jump;
  }

  push(samples: readonly Sample<number>[]): Run[] {
    for (const sample of samples) this.take(sample);
    return this.runs.splice(0);
  }

  /** For when no more samples come to settle it: the jump is taken as a loss. */
  flush(): Run[] {
    while (this.jump) this.settle(true);
    return this.runs.splice(0);
  }

  private take(sample: Sample<number>): void {
    const { jump, rate } = this;
    const lag = sample.time - (this.count + (jump?.samples.length ?? 0)) / rate;
    if (jump) {
      const held = jump.samples.push(sample);
      if (lag - this.last.lag <= jump.tolerance) this.settle(false);
      else if (sample.stamped && sample.time - jump.time >= CONFIRM_SECONDS) this.settle(true);
      else if (held > Math.min(MOST_HELD.samples, MOST_HELD.values / sample.values.length)) this.settle(true);
      return;
    }
    const tolerance = this.tolerance();
    if (sample.stamped && lag - this.last.lag > tolerance)
      this.jump = { time: sample.time, tolerance, samples: [sample] };
    else this.pass(sample);
  }

  private tolerance(): number {
    if (this.setting === 'off') return Infinity;
    const halfPeriod = 0.5 / this.rate;
    if (this.setting !== 'auto') return Math.max(this.setting, halfPeriod);
    return Math.max(halfPeriod, 2 * this.jitter.seconds, this.onGrid >= EXACT_AFTER ? 0 : LEAST_TOLERANCE_SECONDS);
  }

  private settle(isLoss: boolean): void {
    const { samples, tolerance } = this.jump!;
    this.jump = undefined;
    if (!isLoss) return samples.forEach((sample) => this.pass(sample));
    const lags = samples.map(({ time }, at) => time - (this.count + at) / this.rate);
    // The lowest lag from each sample on.
    const lowest = [...lags];
    for (let at = lags.length - 2; at >= 0; at--) lowest[at] = Math.min(lags[at], lowest[at + 1] + DRIFT / this.rate);
    const isJump = samples.map(({ stamped }, at) => at === 0 || (stamped && lowest[at] - lags[at - 1] > tolerance));
    // More jumps may lie among those that waited. Only the last waits again, so that no sample is judged many times.
    const end = isJump.lastIndexOf(true) || samples.length;
    for (let at = 0; at < end; at++) {
      if (isJump[at]) this.lose(lowest[at]);
      this.pass(samples[at]);
    }
    for (let at = end; at < samples.length; at++) this.take(samples[at]);
  }

  private lose(lag: number): void {
    const rise = lag - (this.onGrid >= EXACT_AFTER ? this.last.lag : this.floor);
    this.runs.push({ lost: Math.max(1, Math.round(rise * this.rate)), samples: [] });
    // Lags count from the samples received, so everything that is remembered of them moves up.
    this.last.lag = this.floor = lag;
    this.jitter.rebase();
  }

  private pass(sample: Sample<number>): void {
    if (this.runs.length === 0) this.runs.push({ lost: 0, samples: [] });
    this.runs[this.runs.length - 1].samples.push(sample);
    if (sample.stamped) this.observe(sample.time - this.count / this.rate);
    this.count++;
  }

  private observe(lag: number): void {
    const elapsed = (this.count - this.last.count) / this.rate;
    this.onGrid = Math.abs(lag - this.last.lag) * this.rate < ON_GRID ? this.onGrid + 1 : 0;
    this.floor = this.floor + DRIFT * elapsed < lag ? this.floor + DRIFT * elapsed : lag;
    this.jitter.observe(lag, elapsed);
    this.last = { lag, count: this.count };
  }
}
