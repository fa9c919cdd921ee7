// The way in to plotting. What draws is loaded at first use, so that a flow that never plots stays small.
import { createRequire } from 'node:module';
import { isObject, plainKind } from '../data/from-plain';
import { described } from '../live/chunks';
import { parseKnownOptions } from '../options/parse';
import type { RawOptions } from '../options/spec';
import { toPayload } from '../pipeline/accept';
import { modelFromJson } from '../pipeline/model-file';
import { MODEL_FORMAT } from '../pipeline/model-format';
import { finishInSlices } from '../tasks/pause';
import { inline, type Runner } from '../tasks/task';
import { PLOT_OPTIONS, type PlotOptions } from './options';
import type { Versions } from './report';
import { subjectOf, type Subject } from './subject';

/** Also takes the plain forms. A live chunk is drawn as the short recording that it is. */
export async function readSubject(value: unknown, signal?: AbortSignal): Promise<Subject> {
  if (isObject(value) && value.format === MODEL_FORMAT) value = modelFromJson(JSON.stringify(value));
  else if (plainKind(value)) {
    const plain = { ...(value as object), stream: undefined, first: undefined };
    value = await finishInSlices(toPayload(plain, ['recording', 'trials', 'features']), signal);
  }
  const subject = subjectOf(value);
  if (subject) return subject;
  throw new Error(
    `Found ${described(value)} where it needs a Recording, Trials, Features, a Model, predictions, ICA's components, ` +
      'a score, several scores or a study. Wire it after a node that sends one.',
  );
}

export function plotOn(
  runner: Runner,
  subject: Subject,
  options: PlotOptions,
  versions: Versions = {},
): Promise<{ text: string; summary: string }> {
  const { renderTask } = createRequire(__filename)('./render') as typeof import('./render');
  return runner.run(renderTask, { subject, options, versions });
}

/** An SVG image or an HTML report, with the options of `bci-plot`. */
export async function plot(value: object, options: RawOptions = {}): Promise<string> {
  const chosen = parseKnownOptions(PLOT_OPTIONS, options);
  return (await plotOn(inline, await readSubject(value), chosen)).text;
}
