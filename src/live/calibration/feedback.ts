// Follows a model's live predictions by its own rule, as bci-decision does, for the bar and for practice.
import type { Predictions, Rule } from '../../data/types';
import { PATIENCE } from '../chunks';
import { Decider, decisionOptions, NO_COMMAND } from '../decide/decision';
import type { Moment } from './practice';
import type { BarView } from './scene';

/** In seconds, for predictions that do not say. */
const USUAL_WINDOW = 2;
/** The bar needs some way to go, however low the threshold. */
const LEAST_WAY = 0.1;
const NO_REST = 'knows no rest, so the bar moves even while you do nothing.';
const RESTLESS = `This model ${NO_REST}`;
const STARTER = `This is the starter model, made from other people. It ${NO_REST}`;

/** For a model that was not rehearsed. */
const USUAL_RULE: Rule = {
  threshold: decisionOptions.threshold.default,
  smoothing: decisionOptions.smoothing.default,
  dwell: decisionOptions.dwell.default,
};

export type LivePredictions = Predictions & Required<Pick<Predictions, 'times'>>;

function reachOf(probability: number, threshold: number, classes: number): number {
  const base = Math.min(1 / classes, threshold - LEAST_WAY);
  if (probability > threshold) return 1 + (probability - threshold) / (1 - threshold);
  return Math.max(0, (probability - base) / (threshold - base));
}

export class Feedback {
  // The hop is the model's to choose, so no length of it may count as a stop.
  private readonly decider = new Decider({ threshold: 'model', timeout: decisionOptions.timeout.max });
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

  push(predictions: LivePredictions, now: number): Moment[] {
    const { classes, times, quality, causes, window, starter } = predictions;
    const rule = predictions.rule ?? USUAL_RULE;
    // Where a gap ends a command there is one decision more than there are windows, and it comes first.
    const decisions = new Map(
      this.decider.push({ ...predictions, rule }, now).map((decision) => [decision.time, decision]),
    );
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
    const bars = Array.from(classes, (label, at) => ({
      label: String(label),
      reach: probabilities ? Number(reachOf(probabilities[at], rule.threshold, classes.length).toFixed(2)) : 0,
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
