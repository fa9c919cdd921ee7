// Picks the threshold that keeps a budget, and says what came of it.
import { plural } from '../../../data/describe';
import { range } from '../../../linalg/matrix';
import type { Outcome, Rehearsal } from '../../../pipeline/rehearsal';
import { chanceThreshold } from '../../../stats/metrics';
import { poissonInterval, poissonUpper } from '../../../stats/poisson';
import { median } from '../../../stats/quantile';
import type { Counts } from './count';

/**
 * The budget is held against a bound that the rate exceeds with this probability. A bound at 95% sent half the hits
 * on real recordings, and a quarter of the budget.
 */
const BOUND_TAIL = 0.2;

/** Closer together towards 1, where a classifier that is too sure of itself must be held. */
export const THRESHOLDS = [
  ...range(61).map((step) => (35 + step) / 100),
  ...[0.96, 0.97, 0.98, 0.985, 0.99, 0.995, 0.998, 0.999, 0.9997, 0.9999, 0.99999, 0.999999],
];

export function outcomeOf(threshold: number, parts: readonly Counts[], restMinutes: number): Outcome {
  const delays = parts.flatMap((part) => part.delays);
  const total = (key: 'wrong' | 'falseCommands'): number => parts.reduce((sum, part) => sum + part[key], 0);
  const falseCommands = total('falseCommands');
  const [low, high] = poissonInterval(falseCommands);
  return {
    threshold,
    hits: delays.length,
    wrong: total('wrong'),
    falseCommands,
    falsePerMinute: falseCommands / restMinutes,
    falseInterval: [low / restMinutes, high / restMinutes],
    falseBound: poissonUpper(falseCommands, BOUND_TAIL) / restMinutes,
    delay: delays.length > 0 ? median(delays) : null,
  };
}

export interface Rehearsed {
  readonly curve: readonly Outcome[];
  readonly cues: number;
  readonly cueMinutes: number;
  readonly restMinutes: number;
  /** How many classes are commands. */
  readonly commands: number;
}

/** A threshold so low that one command never ends has few beginnings, so every higher one must keep the budget too. */
function lowestWithin(curve: readonly Outcome[], budget: number): Outcome {
  const over = curve.findLastIndex(({ falseBound, falseCommands }) => falseBound > budget && falseCommands > 0);
  return curve[Math.min(over + 1, curve.length - 1)];
}

/** With one command there is no wrong one, so its hits must beat the commands that rest would give. */
function beatsLuck({ hits, wrong, falseBound }: Outcome, { cues, cueMinutes, commands }: Rehearsed): boolean {
  const [chance, count] =
    commands > 1 ? [1 / commands, hits + wrong] : [1 - Math.exp((-falseBound * cueMinutes) / cues), cues];
  return hits > wrong && chance < 1 && hits / count >= (chanceThreshold(chance, count) ?? Infinity);
}

const figure = (value: number): string => String(Number(value.toPrecision(2)));

export type Chosen = Outcome & Pick<Rehearsal, 'moreRest' | 'controls' | 'verdict'>;

export function choose(rehearsed: Rehearsed, budget: number): Chosen {
  const { curve, cues, restMinutes } = rehearsed;
  const outcome = lowestWithin(curve, budget);
  const { hits, wrong, falsePerMinute, falseBound, falseCommands } = outcome;
  const controls = beatsLuck(outcome, rehearsed);
  const moreRest = Math.max(0, poissonUpper(0, BOUND_TAIL) / budget - restMinutes);
  const record = `${plural(hits, 'hit')} and ${wrong} wrong in ${plural(cues, 'cue')}`;
  const sentences = [
    controls
      ? `It gave ${record}, and ${figure(falsePerMinute)} false commands a minute (likely under ${figure(falseBound)}).`
      : `This model cannot control anything: within the budget it gave ${record}, which luck could do. Record more trials, check the signal, or raise the budget.`,
    moreRest > 0 &&
      `${figure(restMinutes)} minutes of rest cannot vouch for a budget of ${budget} a minute. Record at least ${Math.ceil(10 * moreRest) / 10} minutes more.`,
    falseCommands > 0 &&
      falseBound > budget &&
      'No threshold keeps the budget, because the classifier is certain at rest too. Train a rest class, or use bci-logistic.',
  ];
  return { ...outcome, moreRest, controls, verdict: sentences.filter(Boolean).join(' ') };
}
