// Fits and applies steps on this thread.
import type { Cache } from '../data/covariance';
import { labelsOf } from '../data/describe';
import { pickTrials } from '../data/mixing';
import type { Data, FeaturesData, Predictions, Trial } from '../data/types';
import { cutTrials } from '../data/windows';
import { toTable } from '../linalg/matrix';
import { isClassifier, stageNamed } from '../stages';
import type { Centres, Context } from '../stages/stage';
import type { Report } from '../tasks/task';
import type { Plan, Step } from './history';

/** A plan to fit; or, with `params`, a step to keep as it is. */
export type Replay = Plan & { readonly params?: unknown };

/** What the steps of one chain share, and what they have to say. */
export class Workspace {
  readonly notes: string[] = [];
  readonly warnings: string[] = [];

  constructor(private readonly shared: { cache?: Cache; centres?: Centres; report?: Report } = {}) {}

  at(step: number): Context {
    const { cache, centres, report = () => undefined } = this.shared;
    const add = (list: string[]) => (text: string) => void (list.includes(text) || list.push(text));
    return { step, cache, centres, report, note: add(this.notes), warn: add(this.warnings) };
  }
}

function checkKind({ stage }: Plan, { kind }: Data): void {
  if (!(stageNamed(stage).accepts as string[]).includes(kind))
    throw new Error(`The stage ${stage} cannot follow ${kind}.`);
}

export async function fitStep(data: Data, plan: Replay, context: Context): Promise<Step> {
  checkKind(plan, data);
  const { stage, options } = plan;
  return {
    stage,
    options,
    params: plan.params ?? (await stageNamed(stage).fit(data as FeaturesData, options, context)),
  };
}

/** A classifier leaves the features as they are. */
export function applyStep(data: Data, step: Step, context: Context): Data {
  checkKind(step, data);
  const stage = stageNamed(step.stage);
  return isClassifier(stage) ? data : stage.apply(data, step.params, step.options, context);
}

export function classify({ values, trials }: FeaturesData, { stage: name, options, params }: Step): Predictions {
  const stage = stageNamed(name);
  if (!isClassifier(stage)) throw new Error(`The chain ends in ${name}, which is not a classifier.`);
  const { classes } = params as { classes: string[] };
  const { chosen, probabilities, decisions } = stage.classify(values, params as { classes: string[] }, options);
  if (!probabilities.data.every(Number.isFinite))
    throw new Error('The values are too large to classify. Give signals in microvolts.');
  const truth = labelsOf(trials);
  return {
    classes: [...classes],
    labels: chosen.map((index) => classes[index]),
    probabilities: toTable(probabilities),
    ...(decisions && { decisions: toTable(decisions) }),
    ...(truth && { truth }),
  };
}

/** Runs `steps` from the one at `first` through to their classifier. Places count from the end, so they hold with or without epochs. */
export function predictWith(
  data: Data,
  steps: readonly Step[],
  workspace: Workspace,
  first = 0,
): Predictions & { features: FeaturesData } {
  for (let index = first; index < steps.length; index++)
    data = applyStep(data, steps[index], workspace.at(index - steps.length));
  return Object.assign(classify(data as FeaturesData, steps.at(-1)!), { features: data as FeaturesData });
}

/** As `predictWith`, for trials of the source that were found elsewhere: they take the place of the steps' own epochs. */
export function predictAt(
  source: Data,
  trials: readonly Trial[],
  steps: readonly Step[],
  workspace: Workspace,
): Predictions {
  const place = steps.findIndex(({ stage }) => stage === 'epochs');
  const cut = (data: Data): Data => {
    if (data.kind === 'recording') return cutTrials(data, trials, trials[0].end - trials[0].start);
    const indices = new Map(data.trials.map(({ slot }, index) => [slot, index]));
    return pickTrials(
      data,
      trials.map(({ slot }) => indices.get(slot)!),
    );
  };
  const early = steps.slice(0, Math.max(place, 0));
  const before = early.reduce((data, step, index) => applyStep(data, step, workspace.at(index - steps.length)), source);
  return predictWith(cut(before), steps, workspace, place + 1);
}

/** The lists of `parts`, end to end. */
export function joinPredictions(parts: readonly Predictions[]): Predictions {
  const keys = (['labels', 'probabilities', 'decisions', 'truth', 'times', 'quality', 'causes'] as const).filter(
    (key) => parts.every((part) => part[key]),
  );
  const lists = keys.map((key) => [key, parts.flatMap((part) => part[key] as unknown[])]);
  const { classes, window, rule, starter } = parts[0];
  return {
    classes,
    ...Object.fromEntries(lists),
    ...(window && { window }),
    ...(rule && { rule }),
    ...(starter && { starter }),
  };
}
