// Stops windows that are unlike those a model knows. A classifier takes any fault for a strong sign of some class.
import type { Window } from '../kernels/types';
import { causeOf } from './causes';
import { learnLimits, type Learning, type Limits } from './limits';
import { Meter, type Measured } from './meter';
import { Plausibility } from './plausible';

/** In seconds of windows: before there are limits, between the windows that are kept, and until the limits are fixed. */
const SETTLING = 8;
const SPACING = 0.5;
const REFINING = 60;
/** A start with a larger share of odd windows was no calm one, and is taken again. */
const MOST_ODD = 0.2;

export interface Gate {
  /** What is wrong with a window, or nothing. `step` is the seconds since the one before. */
  cause(window: Window, step: number): string;
  /** False while it is still finding out what is usual. */
  readonly isSettled: boolean;
}

/** With the limits of training, which nothing in a stream can move. */
export function trainedGate(limits: Limits, rate: number, names: readonly string[]): Gate {
  const meter = new Meter(rate, limits.low);
  return { isSettled: true, cause: (window) => causeOf(meter.measure(window), limits, names) };
}

/** Takes its limits from the first calm seconds that can be EEG, refines them for a minute, and then keeps them. */
export class SettlingGate implements Gate {
  private readonly meter: Meter;
  private readonly plausibility: Plausibility;
  private limits: Limits | undefined;
  private kept: Measured[] = [];
  private doubt = '';
  private seconds = 0;
  private waited = Infinity;

  constructor(
    private readonly learning: Learning,
    rate: number,
    private readonly names: readonly string[],
    private readonly roughness?: number,
  ) {
    this.meter = new Meter(rate, learning.low);
    this.plausibility = new Plausibility(this.meter, names, roughness);
  }

  get isSettled(): boolean {
    return this.limits !== undefined;
  }

  cause(window: Window, step: number): string {
    const measured = this.meter.measure(window);
    const cause = this.limits ? causeOf(measured, this.limits, this.names) : this.plausibility.cause(window);
    const found = cause || this.learn(measured, step);
    if (this.limits) return found;
    if (found) this.restart();
    // The tests without limits are weak. A model that does not wait to settle must wait once they have found something.
    if (found && this.roughness) this.doubt = found;
    return found || this.doubt;
  }

  private restart(): void {
    [this.kept, this.seconds, this.waited] = [[], 0, Infinity];
  }

  private learn(measured: Measured, step: number): string {
    if (this.seconds >= REFINING) return '';
    const before = this.seconds;
    this.seconds += step;
    this.waited += step;
    if (this.waited >= SPACING) [this.kept, this.waited] = [[...this.kept, measured], 0];
    if (Math.floor(this.seconds / SETTLING) === Math.floor(before / SETTLING)) return '';
    // A few seconds cannot tell how often this person blinks.
    const { low, skipped } = this.learning;
    const limits = learnLimits([this.kept], {
      low,
      skipped: [...skipped, 'blink'],
      isBrief: this.seconds < REFINING / 2,
    });
    const odd = this.limits ? [] : this.kept.map((one) => causeOf(one, limits, this.names)).filter(Boolean);
    if (odd.length > MOST_ODD * this.kept.length) return odd[0];
    this.limits = limits;
    return '';
  }
}
