// What data went through before a Function node or a file broke its history.
import * as v from 'valibot';
import { stageNamed } from '../stages';
import type { History, LostStep } from './history';

export const trailSchema = v.array(
  v.object({ node: v.string(), learned: v.picklist(['nothing', 'signal', 'labels']) }),
);

export function trailOf({ lost, steps }: History): LostStep[] {
  const own = steps.map(({ stage, options }) => ({ node: `bci-${stage}`, learned: stageNamed(stage).learns(options) }));
  return [...lost.map((step) => ({ ...step })), ...own];
}

const HOW = 'as by a Function node or an export';
const nodesOf = (steps: readonly LostStep[]): string => [...new Set(steps.map(({ node }) => node))].join(', ');

export function scoreBreakCaveats(lost: readonly LostStep[]): string[] {
  if (lost.length === 0) return [];
  const supervised = lost.filter(({ learned }) => learned === 'labels');
  if (supervised.length > 0) {
    throw new Error(
      `${nodesOf(supervised)} learned from the labels before the data was made plain, ${HOW}, so it cannot be ` +
        'refitted in each fold and the score would be too high. Move the Function node ahead of it, or take it out.',
    );
  }
  const fitted = lost.filter(({ learned }) => learned === 'signal');
  const seen = fitted.length > 0 ? ` ${nodesOf(fitted)} has seen the test trials, though not their labels.` : '';
  return [`The data was made plain, ${HOW}, after ${nodesOf(lost)}, which the folds cannot replay.${seen}`];
}

export function modelBreakWarnings(lost: readonly LostStep[]): string[] {
  if (lost.length === 0) return [];
  const advice = lost.every(({ learned }) => learned === 'nothing')
    ? 'new data must get the same treatment first'
    : 'what was fitted there is gone, so keep the whole chain in one piece and train again';
  return [`The model begins where the data was made plain, ${HOW}. It lacks ${nodesOf(lost)}: ${advice}.`];
}

/** For data to predict, of the steps that it went through outside the model. */
export function refitWarnings(steps: readonly LostStep[]): string[] {
  const [supervised, fitted] = (['labels', 'signal'] as const).map((kind) =>
    steps.filter(({ learned }) => learned === kind),
  );
  if (supervised.length > 0) {
    throw new Error(
      `${nodesOf(supervised)} was fitted to these trials' own labels, so predicting them would prove nothing. Train a model on the whole chain, and send it raw data.`,
    );
  }
  return fitted.length > 0
    ? [`${nodesOf(fitted)} was fitted to this data, so its output need not mean what it did in training.`]
    : [];
}
