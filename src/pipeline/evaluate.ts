// Cross-validates a model by refitting every one of its stages in each fold.
import { labelsOf, listed, plural } from '../data/describe';
import { listOfEach, subjectsOf } from '../data/provenance';
import type { Trial } from '../data/types';
import { stageNamed } from '../stages';
import { dependence, makeFolds, type Fold, type FoldOptions } from '../stats/folds';
import type { Scored } from '../stats/metrics';
import { defineTask, inParallel, type Runner } from '../tasks/task';
import { mergeCache } from './history';
import { methodOf } from './method';
import type { Model } from './model';
import { replayable, Replayer, splitOf, type Replayable, type Split, type Tested } from './replay';
import { digest, makeScore, SCORED_MODEL, type Digests, type FoldScore, type Score } from './score';
import { tuneAndTest } from './search';
import { joinPredictions } from './steps';
import { scoreBreakCaveats } from './trail';
import { searchOf, type TuneOptions } from './tune-grid';

const DRIFT =
  'A class has fewer separate spans than there are folds, so each span was cut into blocks, with a gap between. ' +
  'Slow drift in the signal could explain this score: record several spans of each class, in turn.';

const APART =
  'Each class was recorded apart from the others, so any change between runs, or slow drift, could explain this score. Mix the classes in each run.';

const LOPSIDED =
  'Each run holds one class, so every fold trains on fewer trials of the class that it tests, and the score may be far too low. Mix the classes in each run.';

function copyCaveats(prints: readonly number[], folds: readonly Fold[]): string[] {
  const copies = folds.flatMap(({ train, test }) => {
    const known = new Set(train.map((index) => prints[index]));
    return test.filter((index) => prints[index] && known.has(prints[index]));
  });
  if (copies.length === 0) return [];
  return [
    `${plural(copies.length, 'test trial')} had a copy among the training trials, so the score is too high. Was a file read twice?`,
  ];
}

/** The order of trials that were cut elsewhere need not be that of time, so for them only the groups tell. */
function areApart({ source, trials }: Replayable): boolean {
  const count = (key: (trial: Trial) => string): number => new Set(trials.map(key)).size;
  const groups = count(({ group }) => `${group}`);
  if (groups > 1 && groups === count(({ group, label }) => `${group} ${label}`)) return true;
  const changes = trials.filter(({ label }, index) => label !== trials[index - 1]?.label).length;
  return source.kind === 'recording' && changes === count(({ label }) => label!);
}

function pooledCaveats(subjects: readonly string[], { scheme }: FoldOptions): string[] {
  if (subjects.length < 2 || scheme === 'subjects') return [];
  return [
    `The trials seem to be from ${subjects.length} people (${listed(subjects, 4)}), who were pooled, so this is no one's own score, nor a new person's. Set "split" in bci-source, or use the scheme "subjects".`,
  ];
}

function digestsOf(trials: readonly Trial[], folds: readonly unknown[]): Digests {
  const files = listOfEach(trials, 'file');
  return { trials: digest(labelsOf(trials)), folds: digest(folds), ...(files && { files: digest(files) }) };
}

type Result = Tested & Pick<FoldScore, 'chosen'>;

export const foldTask = defineTask(
  __filename,
  'foldTask',
  async ({ base, split, search }: { base: Replayable; split: Split; search?: TuneOptions }) => {
    const result: Result = await (search
      ? tuneAndTest(base, split, search)
      : new Replayer(base, split).run(base.plans));
    return { result, cache: base.cache };
  },
);

function foldScore(name: string, { predictions: { labels, truth }, chosen }: Result): FoldScore {
  const correct = labels.filter((label, index) => label === truth![index]).length;
  return { name, trials: labels.length, correct, accuracy: correct / labels.length, ...(chosen && { chosen }) };
}

function subjectScore(fold: FoldScore, { predictions, trials }: Result, everyone: readonly string[]): FoldScore {
  const about = { scheme: 'subjects' as const, folds: [], caveats: [] };
  const { kappa, auc, chance, threshold } = makeScore(predictions as Scored, new Set(dependence(trials)).size, about);
  return { ...fold, kappa, auc, chance, threshold, digests: digestsOf(trials, everyone) };
}

export async function crossValidate(model: Model, options: FoldOptions, runner: Runner): Promise<Score> {
  const { history, content } = model;
  const breaks = scoreBreakCaveats(history.lost);
  const base = replayable(model);
  const search = content.tuning && searchOf(content.tuning);
  const { folds, isCut } = makeFolds(base.trials, options);
  const results = await inParallel(runner, folds, async (fold, index) => {
    runner.report(`fold ${index + 1} of ${folds.length}`);
    const { result, cache } = await runner.run(foldTask, { base, split: splitOf(base.trials, fold), search });
    mergeCache(base.cache, cache);
    if (result.predictions.classes.length < model.classes.length)
      throw new Error(`Without ${fold.name}, a class has no trials left to train on.`);
    return result;
  });
  const subjects = subjectsOf(base.trials);
  const caveats = [
    ...breaks,
    ...pooledCaveats(subjects, options),
    ...(isCut ? [DRIFT] : areApart(base) ? [options.scheme === 'groups' ? LOPSIDED : APART] : []),
    ...copyCaveats(content.fingerprints, folds),
    ...history.steps.flatMap(({ stage, options: own }) => stageNamed(stage).caveats?.(own) ?? []),
    ...results.flatMap(({ warnings }) => warnings),
  ];
  const independent = new Set(
    dependence(
      results.flatMap(({ trials }) => trials),
      isCut,
    ),
  ).size;
  const score = makeScore(joinPredictions(results.map(({ predictions }) => predictions)) as Scored, independent, {
    scheme: options.scheme,
    ...(options.scheme === 'stratified' && { seed: options.seed }),
    folds: results.map((result, index) => {
      const fold = foldScore(folds[index].name, result);
      return options.scheme === 'subjects' ? subjectScore(fold, result, subjects) : fold;
    }),
    caveats: [...new Set(caveats)],
    ...(subjects.length === 1 && { subject: subjects[0] }),
    method: methodOf(model.chain, history),
    digests: digestsOf(
      base.trials,
      folds.map(({ test }) => test),
    ),
  });
  return { ...score, [SCORED_MODEL]: model };
}
