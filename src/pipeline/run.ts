// Fits stages to a payload, and gives the result with its longer history.
import type { Cache } from '../data/covariance';
import { plural, summary } from '../data/describe';
import type { Data, FeaturesData } from '../data/types';
import { isClassifier, stageNamed } from '../stages';
import { defineTask, inline, type Runner } from '../tasks/task';
import { mergeCache, type Plan, type Step } from './history';
import type { Model } from './model';
import { wrap, type Payload } from './payloads';
import { prefill } from './prefill';
import { applyStep, fitStep, Workspace, type Replay } from './steps';
import { earlyGate, trainedModel } from './trained';

export interface Outcome<P> {
  readonly payload: P;
  /** One line, for a status. */
  readonly summary: string;
  readonly warnings: readonly string[];
}

export const fitTask = defineTask(
  __filename,
  'fitTask',
  async ({ data, plans, cache }: { data: Data; plans: readonly Replay[]; cache: Cache }, report) => {
    const workspace = new Workspace({ cache, report, centres: { use: 'fold', known: new Map() } });
    const steps: Step[] = [];
    for (const [index, plan] of plans.entries()) {
      steps.push(await fitStep(data, plan, workspace.at(index)));
      data = applyStep(data, steps[index], workspace.at(index));
    }
    return { data, steps, cache, notes: workspace.notes, warnings: workspace.warnings };
  },
  { keepsWarm: true },
);

export async function runStage(
  { content, history }: Payload,
  plan: Plan,
  runner: Runner,
): Promise<Outcome<Payload | Model>> {
  const stage = stageNamed(plan.stage);
  const { cache } = history;
  if (content.kind === 'trials') await prefill(content, stage.moments?.(plan.options) ?? [], cache, runner);
  const isInstant = !isClassifier(stage) && stage.learns(plan.options) === 'nothing' && stage.isRecipe?.(plan.options);
  if (!isInstant) runner.report('working');
  // The gate goes first, since it is mostly the longer.
  const [gate, { data, steps, notes, warnings, ...result }] = await Promise.all([
    isClassifier(stage) && content.kind === 'features' ? earlyGate(history, content.trials, runner) : undefined,
    (isInstant ? inline : runner).run(fitTask, { data: content, plans: [plan], cache }),
  ]);
  mergeCache(cache, result.cache);
  const longer = { ...history, steps: [...history.steps, ...steps] };
  if (!isClassifier(stage))
    return { payload: wrap(data, longer), summary: [summary(data), ...notes].join(', '), warnings };
  const model = await trainedModel(longer, (data as FeaturesData).trials, runner, gate && { gate });
  return {
    payload: model,
    summary: [summary(data), plural(model.classes.length, 'class'), ...notes].join(', '),
    warnings,
  };
}
