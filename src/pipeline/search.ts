// Scores the candidates of a grid search on inner folds.
import type { Trial } from '../data/types';
import { argmax } from '../linalg/matrix';
import { innerFolds, makeFolds, TooFewError, type Fold } from '../stats/folds';
import { metrics, type Scored } from '../stats/metrics';
import { Replayer, splitOf, type Replayable, type Split, type Tested } from './replay';
import { joinPredictions } from './steps';
import { candidatesOf, type Candidate, type TuneOptions, type Tuning } from './tune-grid';

/** For each candidate: its predictions, or why it failed. */
export type Attempts = (Tested['predictions'] | string)[];

export async function attempt(base: Replayable, split: Split, candidates: readonly Candidate[]): Promise<Attempts> {
  const replayer = new Replayer(base, split);
  const attempts: Attempts = [];
  for (const { plans } of candidates) {
    attempts.push(
      await replayer.run(plans).then(
        ({ predictions }) => predictions,
        (error: Error) => error.message,
      ),
    );
  }
  return attempts;
}

export function rank(candidates: readonly Candidate[], folds: readonly Attempts[], search: TuneOptions): Tuning {
  const table = candidates.map(({ options }, index): Tuning['table'][number] => {
    const attempts = folds.map((fold) => fold[index]);
    const error = attempts.find((one) => typeof one === 'string');
    if (error !== undefined) return { options, score: null, error };
    return { options, score: metrics(joinPredictions(attempts as Scored[]) as Scored)[search.metric] };
  });
  if (table.every(({ score }) => score === null))
    throw new Error(`Every candidate failed. The first: ${table[0].error}`);
  return { options: search, table, best: argmax(table.map(({ score }) => score ?? -Infinity)) };
}

/** An outer fold has fewer trials and groups than the search was set up for. */
function nestedFolds(trials: readonly Trial[], search: TuneOptions, warnings: string[]): Fold[] {
  try {
    return makeFolds(trials, search).folds;
  } catch (error) {
    const folds = error instanceof TooFewError && innerFolds(trials);
    if (!folds) throw error;
    warnings.push(`A fold had too little data for bci-tune's own scheme, so it was tuned in ${folds.length} blocks.`);
    return folds;
  }
}

/** Searches within the split's training side. */
export async function tuneWithin(
  base: Replayable,
  split: Split,
  search: TuneOptions,
): Promise<Candidate & { warnings: string[] }> {
  const candidates = candidatesOf(search.grid, base.plans);
  const warnings: string[] = [];
  const attempts: Attempts[] = [];
  for (const fold of nestedFolds(split.train, search, warnings)) {
    attempts.push(await attempt(base, splitOf(split.train, fold, split.held), candidates));
  }
  return { ...candidates[rank(candidates, attempts, search).best], warnings };
}

/** Tests the winner of `tuneWithin` on the split's other side. */
export async function tuneAndTest(
  base: Replayable,
  split: Split,
  search: TuneOptions,
): Promise<Tested & { chosen: Tuning['options'] }> {
  const { plans, options, warnings } = await tuneWithin(base, split, search);
  const tested = await new Replayer(base, split).run(plans);
  return { ...tested, warnings: [...warnings, ...tested.warnings], chosen: options };
}
