// Follows a model's live predictions by its own rule, as bci-decision does, for the bar and for practice.
import { PATIENCE } from './chunks';
import { Decider, decisionOptions, NO_COMMAND } from './decision';
import type { Moment } from './practice';
import type { BarView } from './scene';

/** In seconds, for predictions that do not say. */
const USUAL_WINDOW = 2;
/** The bar needs some way to go, however low the threshold. */
const LEAST_WAY = 0.1;
const NO_REST = 'knows no rest, so the bar moves even while you do nothing.';
const RESTLESS = `This model ${NO_REST}`;
const STARTER = `This is the starter model, made from other people. It ${NO_REST}`;

interface LivePredictions {
  readonly classes: readonly string[];
  readonly times: readonly number[];
  readonly quality?: readonly string[];
  readonly causes?: readonly string[];
  readonly window?: number;
  readonly starter?: string;
  readonly rule?: { readonly threshold: number };
}

function reachOf(probability: number, threshold: number, classes: number): number {
  const base = Math.min(1 / classes, threshold - LEAST_WAY);
  if (probability > threshold) return 1 + (probability - threshold) / (1 - threshold);
  return Math.max(0, (probability - base) / (threshold - base));
}

export class Feedback {
  // The hop is the model's to choose, so no length of it may count as a stop.
  private readonly decider = new Decider({ timeout: decisionOptions.timeout.max });
  private latest: BarView | undefined;
  private time = NaN;
  private step = 0;
  private deadline = -Infinity;

  /** The classes of a model that is deciding now. `now` is the wall clock, in seconds. */
  classesAt(now: number): string[] | undefined {
    return now <= this.deadline ? this.latest?.bars.map(({ label }) => label) : undefined;
  }

  barAt(now: number): BarView | null {
    const { latest } = this;
    if (!latest || now <= this.deadline) return latest ?? null;
    const bars = latest.bars.map(({ label }) => ({ label, reach: 0 }));
    return { ...latest, bars, trouble: 'The model gives no output' };
  }

  push(predictions: unknown, now: number): Moment[] {
    // Where a gap ends a command there is one decision more than there are windows, and it comes first.
    const decisions = new Map(this.decider.push(predictions, now).map((decision) => [decision.time, decision]));
    const { classes, times, quality, causes, window, rule, starter } = predictions as LivePredictions;
    const moments = Array.from(times, (time): Moment => {
      const { command, changed, probabilities } = decisions.get(time)!;
      const step = time > this.time ? time - this.time : 0;
      // The step across a gap is longer than the one before it.
      const usable = probabilities ? Math.min(step, this.step) : 0;
      [this.time, this.step] = [time, step];
      const begins = changed && command !== NO_COMMAND ? command : undefined;
      return { time, window: window ?? USUAL_WINDOW, usable, begins };
    });
    if (moments.length === 0) return moments;
    const { probabilities } = decisions.get(this.time)!;
    const threshold = rule?.threshold ?? decisionOptions.threshold.default;
    const bars = Array.from(classes, (label, at) => ({
      label: String(label),
      reach: probabilities ? Number(reachOf(probabilities[at], threshold, classes.length).toFixed(2)) : 0,
    })).filter(({ label }) => label !== NO_COMMAND);
    const last = moments.length - 1;
    const cause = String(causes?.[last] || `the signal is ${quality?.[last]}`);
    this.latest = {
      bars,
      ...(bars.length === classes.length && { caveat: starter ? STARTER : RESTLESS }),
      ...(!probabilities && { trouble: cause[0].toUpperCase() + cause.slice(1) }),
    };
    this.deadline = now + PATIENCE + Math.min(this.step, PATIENCE) * moments.length;
    return moments;
  }
}
