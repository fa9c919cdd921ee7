// What a rehearsal leaves in a model.
import * as v from 'valibot';
import type { Rule } from '../data/types';
import { finite, texts } from '../stages/stage';

const amount = v.pipe(finite, v.minValue(0));

const outcome = {
  threshold: v.pipe(amount, v.maxValue(1)),
  /** Cues whose first command was their own class, and cues whose first was another. */
  hits: amount,
  wrong: amount,
  /** Commands that began at rest. */
  falseCommands: amount,
  falsePerMinute: amount,
  /** Of that rate: its 95% interval, and the upper bound at 80% that is held against the budget. */
  falseInterval: v.tuple([amount, amount]),
  falseBound: amount,
  /** The median seconds from a cue to its hit. Null with no hit. */
  delay: v.nullable(amount),
};

export const rehearsalSchema = v.object({
  ...outcome,
  smoothing: amount,
  dwell: amount,
  budget: amount,
  hop: amount,
  cues: amount,
  restMinutes: amount,
  /** The minutes of rest that must be added before the budget can be vouched for. */
  moreRest: amount,
  /** Whether hits beat wrong commands by more than luck would. */
  controls: v.boolean(),
  /** The result in a sentence. */
  verdict: v.string(),
  caveats: texts,
  /** Every threshold that was tried, the lowest first. */
  curve: v.array(v.object(outcome)),
});
export type Rehearsal = v.InferOutput<typeof rehearsalSchema>;
export type Outcome = Rehearsal['curve'][number];

export function ruleOf({ threshold, smoothing, dwell }: Rehearsal): Rule {
  return { threshold, smoothing, dwell };
}

/** The verdict, unless all is well. */
export function rehearsalWarnings({ controls, falseBound, budget, verdict }: Rehearsal): string[] {
  return controls && falseBound <= budget ? [] : [verdict];
}

/** For a change to a model, after which its probabilities are no longer those that were rehearsed. */
export function droppedRuleWarnings(rehearsal: Rehearsal | undefined, node: string): string[] {
  return rehearsal ? [`The model has changed, so its rehearsed rule is dropped. Put bci-rehearse after ${node}.`] : [];
}
