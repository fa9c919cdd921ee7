// The candidates of a grid search.
import * as v from 'valibot';
import { listed } from '../data/describe';
import { applies, parseOption, parseOptions } from '../options/parse';
import type { Options, OptionSpecs } from '../options/spec';
import { parseGrid, type GridAxis } from '../options/syntax';
import { stageNamed } from '../stages';
import { foldOptions } from '../stats/folds';
import type { Replay } from './steps';

const MOST_CANDIDATES = 500;

export const tuneOptions = {
  grid: {
    kind: 'text',
    default: '',
    syntax: 'grid',
    label: 'Search',
    placeholder: 'csp.pairs = 1, 2, 3; lda.shrinkage = 0.1, auto',
    help: 'Upstream options and their values, with ; between options. Put | between values that hold commas.',
  },
  metric: {
    kind: 'choice',
    default: 'accuracy',
    choices: { accuracy: 'accuracy', kappa: 'kappa', auc: 'ROC AUC' },
    label: 'Metric',
    help: 'What the best candidate is best at. Ties go to the first.',
  },
  ...foldOptions,
} as const satisfies OptionSpecs;
export type TuneOptions = Options<typeof tuneOptions>;

const value = v.union([v.string(), v.number(), v.boolean()]);

export const tuningSchema = v.object({
  options: v.record(v.string(), value),
  /** A row for each candidate. The scores are of the inner folds, so the best of them is too high: see bci-evaluate. */
  table: v.array(
    v.object({ options: v.record(v.string(), value), score: v.nullable(v.number()), error: v.optional(v.string()) }),
  ),
  /** The row that won. */
  best: v.number(),
});
export type Tuning = v.InferOutput<typeof tuningSchema>;

export interface Candidate {
  /** By `stage.option`. */
  readonly options: Tuning['options'];
  readonly plans: readonly Replay[];
}

interface Axis {
  readonly name: string;
  readonly step: number;
  readonly option: string;
  readonly values: readonly (string | number | boolean)[];
}

function findAxis({ stage, nth, option, values }: GridAxis, plans: readonly Replay[]): Axis {
  const name = `${stage}${nth ? `#${nth}` : ''}.${option}`;
  const places = plans.flatMap((plan, index) => (plan.stage === stage ? [index] : []));
  const step = places[(nth ?? 1) - 1];
  if (step === undefined)
    throw new Error(`Cannot tune ${name}: the stages upstream are ${plans.map((plan) => plan.stage).join(', ')}.`);
  if (!nth && places.length > 1)
    throw new Error(`There are ${places.length} ${stage} stages. Say which, as in ${stage}#2.${option}.`);
  const specs = stageNamed(stage).options;
  if (!Object.hasOwn(specs, option))
    throw new Error(`Cannot tune ${name}: the options of ${stage} are ${listed(Object.keys(specs))}.`);
  if (specs[option].fixed) throw new Error(`Cannot tune ${name}: it decides what is classified or was picked by eye.`);
  if (plans.slice(step).some((plan) => plan.stage === 'epochs' && plan.options.reject !== undefined)) {
    throw new Error(
      `Cannot tune ${name}: it changes which trials bci-epochs rejects, so the candidates could not be compared.`,
    );
  }
  if (plans[step].params)
    throw new Error(`Cannot tune ${name}: ICA components that were picked by eye depend on it. Use a rule in bci-ica.`);
  try {
    return { name, step, option, values: values.map((text) => parseOption(specs[option], text)!) };
  } catch (error) {
    throw new Error(`Cannot tune ${name}: ${(error as Error).message}`);
  }
}

/** Earlier stages change more slowly, so that neighbours in the list share as many steps as they can. */
export function candidatesOf(grid: string, plans: readonly Replay[]): Candidate[] {
  const axes = parseGrid(grid)
    .map((axis) => findAxis(axis, plans))
    .sort((a, b) => a.step - b.step);
  if (axes.length === 0)
    throw new Error('There is nothing to search. Name an option and its values, as in csp.pairs = 1, 2, 3.');
  if (new Set(axes.map(({ step, option }) => `${step} ${option}`)).size < axes.length)
    throw new Error('An option is listed twice in the search.');
  const count = axes.reduce((product, { values }) => product * values.length, 1);
  if (count > MOST_CANDIDATES)
    throw new Error(`The search has ${count} candidates, and the most is ${MOST_CANDIDATES}.`);
  let candidates: Candidate[] = [{ options: {}, plans }];
  for (const { name, step, option, values } of axes) {
    candidates = candidates.flatMap((candidate) =>
      values.map((chosen) => {
        const plan = candidate.plans[step];
        const changed = { ...plan, options: { ...plan.options, [option]: chosen } };
        return { options: { ...candidate.options, [name]: chosen }, plans: candidate.plans.with(step, changed) };
      }),
    );
  }
  for (const { name, step, option } of axes) {
    const spec = stageNamed(plans[step].stage).options[option];
    if (!candidates.some((candidate) => applies(spec, (other) => candidate.plans[step].options[other]))) {
      throw new Error(
        `Cannot tune ${name}: it has no effect unless ${Object.entries(spec.when!).map(([other, words]) => `${other} is ${words.join(' or ')}`)}.`,
      );
    }
  }
  return candidates;
}

export function searchOf({ options }: Tuning): TuneOptions {
  return parseOptions(tuneOptions, options);
}
