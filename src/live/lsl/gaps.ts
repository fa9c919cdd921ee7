// LSL does not number its samples, so a loss shows only in their time stamps, and those often jitter: many programs
// stamp a sample when Bluetooth delivers it. A sample's lag is its stamp less its place in the count. Jitter raises
// the lag for a moment, and a loss raises it for good. So the samples after a jump wait until it is clear which it was.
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
const MOST_JITTER_SECONDS = 0.5;
const JITTER_HALF_LIFE_SECONDS = 30;
/** How far the clocks of an amplifier and its computer may differ in speed. */
const DRIFT = 0.02;
const MOST_HELD_VALUES = 2 ** 21;

interface Jump {
  readonly time: number;
  /** The lag before it, the lowest since, and how near they must come for nothing to have been lost. */
  readonly before: number;
  lowest: number;
  readonly tolerance: number;
  readonly samples: Sample<number>[];
}

export class GapFinder {
  private runs: Run[] = [];
  private jump: Jump | undefined;
  /** Of the samples that have been passed on. */
  private count = 0;
  private last = { lag: NaN, count: 0 };
  /** The recent lowest and highest lags, which relax at the speed of `DRIFT`. */
  private floor = NaN;
  private ceiling = NaN;
  /** The largest recent fall in lag. Losses only raise the lag, so they never count as jitter. */
  private jitter = 0;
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
      jump.lowest = Math.min(jump.lowest, lag + (DRIFT * (held - 1)) / rate);
      if (lag - jump.before <= jump.tolerance) this.settle(false);
      else if (sample.stamped && sample.time - jump.time >= CONFIRM_SECONDS) this.settle(true);
      else if (held * sample.values.length > MOST_HELD_VALUES) this.settle(true);
      return;
    }
    const tolerance = this.tolerance();
    if (sample.stamped && lag - this.last.lag > tolerance)
      this.jump = { time: sample.time, before: this.last.lag, lowest: lag, tolerance, samples: [sample] };
    else this.pass(sample);
  }

  private tolerance(): number {
    if (this.setting === 'off') return Infinity;
    const halfPeriod = 0.5 / this.rate;
    if (this.setting !== 'auto') return Math.max(this.setting, halfPeriod);
    return Math.max(halfPeriod, 2 * this.jitter, this.onGrid >= EXACT_AFTER ? 0 : LEAST_TOLERANCE_SECONDS);
  }

  private settle(isLoss: boolean): void {
    const { samples, lowest, before } = this.jump!;
    this.jump = undefined;
    if (!isLoss) return samples.forEach((sample) => this.pass(sample));
    const rise = lowest - (this.onGrid >= EXACT_AFTER ? before : this.floor);
    this.runs.push({ lost: Math.max(1, Math.round(rise * this.rate)), samples: [] });
    // Lags count from the samples received, so everything that is remembered of them moves up.
    this.last.lag = this.floor = lowest;
    this.ceiling = NaN;
    this.pass(samples[0]);
    // Another loss may lie among those that waited.
    for (let at = 1; at < samples.length; at++) this.take(samples[at]);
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
    this.ceiling = this.ceiling - DRIFT * elapsed > lag ? this.ceiling - DRIFT * elapsed : lag;
    const fall = Math.min(this.ceiling - lag, MOST_JITTER_SECONDS);
    // A clock that was set back leaves the ceiling far above.
    this.ceiling = lag + fall;
    this.jitter = Math.max(fall, this.jitter * 0.5 ** (elapsed / JITTER_HALF_LIFE_SECONDS));
    this.last = { lag, count: this.count };
  }
}
