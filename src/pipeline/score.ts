// A score, with what is needed to judge it.
import { createHash } from 'node:crypto';
import * as v from 'valibot';
import { classesOf, listed, percent, tally } from '../data/describe';
import { sum } from '../linalg/matrix';
import { numbers, table, texts } from '../stages/stage';
import { chanceThreshold, interval, metrics, type Metrics, type Scored } from '../stats/metrics';
import type { Method } from './method';
import type { Model } from './model';
import type { Tuning } from './tune-grid';

/** Where a score keeps its Model. JSON leaves a symbol out, and Node-RED's clone keeps it. */
export const SCORED_MODEL = Symbol.for('node-red-bci.model');

/** Equal digests mean the same labels in the same order, and the same trials tested together. */
export interface Digests {
  trials: string;
  folds: string;
  /** Of each trial's file, where that is known. */
  files?: string;
}

export const digest = (value: unknown): string =>
  createHash('sha1').update(JSON.stringify(value)).digest('hex').slice(0, 12);

/** A fold that is one person also has what a study needs of them. */
export interface FoldScore extends Partial<Pick<Score, 'kappa' | 'auc' | 'chance' | 'threshold' | 'digests'>> {
  name: string;
  trials: number;
  correct: number;
  accuracy: number;
  /** What bci-tune chose within this fold. */
  chosen?: Tuning['options'];
}

export interface Score extends Metrics {
  /** 95%, of the accuracy. */
  interval: [number, number];
  /** What always naming the commonest class would score. */
  chance: number;
  /** The accuracy needed to beat chance at p ≤ 0.05. Null where there are too few trials for any to. */
  threshold: number | null;
  /** How many trials the interval and threshold count. Windows of one cue count once. */
  independent: number;
  scheme: 'blocks' | 'stratified' | 'groups' | 'subjects' | 'held-out';
  /** Of the stratified scheme. */
  seed?: number;
  folds: FoldScore[];
  caveats: string[];
  /** Whose trials these are, where they are one person's. */
  subject?: string;
  /** The name of the bci-evaluate node, where it has one. */
  pipeline?: string;
  /** What was done, where a Model was cross-validated. */
  method?: Method;
  digests?: Digests;
  [SCORED_MODEL]?: Model;
}

export function makeScore(
  predictions: Scored,
  independent: number,
  about: Pick<Score, 'scheme' | 'seed' | 'folds' | 'caveats' | 'subject' | 'method' | 'digests'>,
): Score {
  const measured = metrics(predictions);
  const chance = Math.max(Math.max(...measured.confusion.map(sum)) / measured.trials, 1 / measured.classes.length);
  return {
    ...measured,
    interval: interval(measured.accuracy, independent),
    chance,
    threshold: chanceThreshold(chance, independent),
    independent,
    ...about,
  };
}

export const beatsChance = ({ accuracy, threshold }: Score): boolean => threshold !== null && accuracy >= threshold;

export function scoreSummary(score: Score): string {
  const { accuracy, correct, trials, kappa } = score;
  const verdict = beatsChance(score) ? `kappa ${kappa.toFixed(2)}` : 'not above chance';
  return `${percent(accuracy)} (${correct} of ${trials}), ${verdict}`;
}

const labelList = v.array(v.pipe(v.union([v.string(), v.number()]), v.transform(String)));
const predictionsSchema = v.object({
  classes: labelList,
  labels: labelList,
  truth: labelList,
  probabilities: table,
  decisions: v.optional(table),
  spans: v.optional(numbers),
  seen: v.optional(v.number()),
  caveats: v.optional(texts),
});

export function scorePredictions(value: unknown): Score {
  if ((value as { truth?: unknown }).truth == null) {
    throw new Error(
      'The predictions have no "truth" to score against. Send bci-model labelled trials, or a Recording with its events.',
    );
  }
  const parsed = v.safeParse(predictionsSchema, value, { abortEarly: true });
  if (!parsed.success)
    throw new Error(
      `The predictions are malformed at "${v.getDotPath(parsed.issues[0])}". They must be as bci-model sends them.`,
    );
  const {
    classes,
    labels,
    truth,
    probabilities,
    decisions = probabilities,
    spans = truth.map((_, index) => index),
    seen,
  } = parsed.output;
  if (truth.length === 0) throw new Error('The predictions are empty.');
  if (
    [labels, probabilities, decisions, spans].some(({ length }) => length !== truth.length) ||
    probabilities[0].length !== classes.length
  ) {
    throw new Error(
      `The predictions need a label and ${classes.length} probabilities for each of the ${truth.length} entries of "truth".`,
    );
  }
  if (classes.length < 2 || classes.length > 1000 || new Set(classes).size < classes.length)
    throw new Error('The predictions need from 2 to 1000 different classes.');
  const unknown = classesOf([...truth, ...labels]).filter((label) => !classes.includes(label));
  if (unknown.length > 0)
    throw new Error(
      `The model has no class ${listed(unknown)}. Its classes are ${listed(classes)}: give the trials the same labels.`,
    );
  const caveats = seen
    ? [
        `The model was trained on ${seen} of these ${truth.length} trials, so this is no held-out score. Test on other data, or wire the classifier to bci-evaluate.`,
      ]
    : [];
  return makeScore(parsed.output, tally(spans).size, {
    scheme: 'held-out',
    folds: [],
    digests: { trials: digest(truth), folds: digest([]) },
    caveats: [...caveats, ...(parsed.output.caveats ?? [])],
  });
}
