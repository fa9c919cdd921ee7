// The pipeline for scripts. Each function does what its node does, on this thread.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { parseKnownOptions } from '../options/parse';
import type { RawOptions } from '../options/spec';
import { stageNamed } from '../stages';
import { foldOptions } from '../stats/folds';
import { finish } from '../tasks/pause';
import { inline } from '../tasks/task';
import { isPredictions, toPayload, wrongPayload } from './accept';
import { crossValidate } from './evaluate';
import { isModel, type Model } from './model';
import { modelFromJson } from './model-file';
import type { Payload } from './payloads';
import { attachPrior, priorOptions, unreadPrior } from './prior';
import { runStage } from './run';
import { scorePredictions, type Score } from './score';
import { isStarter, starter } from './starter';
import { tuneModel } from './tune';
import { tuneOptions } from './tune-grid';

/** A stage's name, alone or with its options: `'log-power'`, or `['csp', { pairs: 2 }]`. */
export type StageCall = string | readonly [name: string, options?: RawOptions];
export type Warn = (text: string) => void;

export const warnProcess: Warn = (text) => process.emitWarning(text);

async function runAll(data: unknown, stages: readonly StageCall[], warn: Warn): Promise<unknown> {
  for (const call of stages) {
    const [name, options] = typeof call === 'string' ? [call] : call;
    const stage = stageNamed(name);
    const plan = { stage: stage.name, options: parseKnownOptions(stage.options, options) };
    const { payload, warnings } = await runStage(finish(toPayload(data, stage.accepts)), plan, inline);
    warnings.forEach((text) => warn(text));
    data = payload;
  }
  return data;
}

/** Fits stages in turn to a Recording, Trials or Features, or to their plain forms. */
export async function run<P extends Payload = Payload>(
  data: object,
  stages: readonly StageCall[],
  warn = warnProcess,
): Promise<P> {
  const result = await runAll(data, stages, warn);
  if (isModel(result)) throw new Error('These stages end in a classifier. Call train.');
  return finish(toPayload(result, ['recording', 'trials', 'features'])) as P;
}

/** As `run`, for stages that end in a classifier. */
export async function train(data: object, stages: readonly StageCall[], warn = warnProcess): Promise<Model> {
  const result = await runAll(data, stages, warn);
  if (!isModel(result)) throw wrongPayload(result, ['model']);
  return result;
}

export async function tune(model: Model, options: RawOptions, warn = warnProcess): Promise<Model> {
  if (!isModel(model)) throw wrongPayload(model, ['model']);
  const { payload, warnings } = await tuneModel(model, parseKnownOptions(tuneOptions, options), inline);
  warnings.forEach((text) => warn(text));
  return payload;
}

function readPrior(name: string): Model {
  if (isStarter(name)) return starter(name);
  let text: string;
  try {
    text = readFileSync(name, 'utf8');
  } catch (error) {
    throw unreadPrior(name, error);
  }
  return modelFromJson(text, name);
}

/** In a script, `prior` may also be a Model. */
export function withPrior(model: Model, options: RawOptions = {}, warn = warnProcess): Model {
  if (!isModel(model)) throw wrongPayload(model, ['model']);
  const given = isModel(options.prior) ? options.prior : undefined;
  const { prior, weight } = parseKnownOptions(
    priorOptions,
    given ? { ...options, prior: given.content.starter ?? 'a model' } : options,
  );
  const { payload, warnings } = attachPrior(model, given ?? readPrior(prior), basename(prior), weight);
  warnings.forEach((text) => warn(text));
  return payload;
}

/** Cross-validates a Model, or scores predictions that have `truth`. */
export async function evaluate(subject: object, options: RawOptions = {}): Promise<Score> {
  if (isModel(subject)) return crossValidate(subject, parseKnownOptions(foldOptions, options), inline);
  if (isPredictions(subject)) return scorePredictions(subject);
  throw wrongPayload(subject, ['model']);
}
