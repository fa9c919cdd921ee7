import { plural } from '../data/describe';
import type { FeaturesData } from '../data/types';
import { makeFolds } from '../stats/folds';
import { defineTask, inParallel, type Runner } from '../tasks/task';
import { mergeCache } from './history';
import type { Model } from './model';
import { droppedRuleWarnings } from './rehearsal';
import { replayable, splitOf, type Replayable, type Split } from './replay';
import { fitTask, type Outcome } from './run';
import { attempt, rank } from './search';
import { scoreBreakCaveats } from './trail';
import { trainedModel } from './trained';
import { candidatesOf, type TuneOptions } from './tune-grid';

export const attemptTask = defineTask(
  __filename,
  'attemptTask',
  async ({ base, split, grid }: { base: Replayable; split: Split; grid: string }) => ({
    attempts: await attempt(base, split, candidatesOf(grid, base.plans)),
    cache: base.cache,
  }),
);

/** Finds the best candidate by cross-validation, and refits it on all the trials. */
export async function tuneModel(model: Model, search: TuneOptions, runner: Runner): Promise<Outcome<Model>> {
  if (model.content.tuning)
    throw new Error(
      'The model is tuned already, and a second search could not be scored honestly. List all the options in one bci-tune.',
    );
  const { history } = model;
  const caveats = scoreBreakCaveats(history.lost);
  const base = replayable(model);
  const candidates = candidatesOf(search.grid, base.plans);
  const { folds } = makeFolds(base.trials, search);
  const attempts = await inParallel(runner, folds, async (fold, index) => {
    runner.report(`${plural(candidates.length, 'candidate')}, fold ${index + 1} of ${folds.length}`);
    const result = await runner.run(attemptTask, { base, split: splitOf(base.trials, fold), grid: search.grid });
    mergeCache(base.cache, result.cache);
    return result.attempts;
  });
  const tuning = rank(candidates, attempts, search);
  const best = candidates[tuning.best];
  const changed = best.plans.findIndex((plan, index) => plan !== base.plans[index]);
  const plans = [...history.steps.slice(0, changed), ...best.plans.slice(changed)];
  const { data, steps, warnings } = await runner.run(fitTask, { data: base.source, plans, cache: base.cache });
  const failed = tuning.table.filter(({ error }) => error !== undefined);
  const failures =
    failed.length > 0
      ? [`${failed.length} of ${candidates.length} candidates failed. The first: ${failed[0].error}`]
      : [];
  return {
    payload: await trainedModel({ ...history, steps }, (data as FeaturesData).trials, runner, {
      tuning,
      priors: base.priors,
    }),
    // The winning score is left out: having been chosen for being high, it is too high.
    summary: `${Object.entries(best.options)
      .map(([name, value]) => `${name} ${value}`)
      .join(', ')} (best of ${candidates.length})`,
    warnings: [...caveats, ...failures, ...warnings, ...droppedRuleWarnings(model.content.rehearsal, 'bci-tune')],
  };
}
