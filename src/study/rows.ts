// What a study keeps of a score or a plain row. It holds no data, so a hundred people cost next to nothing.
import * as v from 'valibot';
import { isObject } from '../data/from-plain';
import { methodSchema, type Method } from '../pipeline/method';
import type { Digests } from '../pipeline/score';
import { finite, texts } from '../stages/stage';
import type { Metric } from './types';

/** Stands in where a score says nothing of whose it is. */
export const UNNAMED = 'unnamed';

/** How a score was made. */
export interface Design {
  readonly method?: Method;
  readonly scheme: string;
  readonly folds: number;
  readonly seed?: number;
}

export interface Row {
  readonly subject: string;
  /** Equal for the rows of one pipeline. */
  readonly key: string;
  readonly name?: string;
  /** Null where there is none, for `reason`. */
  readonly value: number | null;
  readonly reason?: string;
  readonly trials?: number;
  readonly threshold?: number | null;
  readonly isAboveChance?: boolean;
  readonly digests?: Digests;
  readonly design?: Design;
  readonly caveats: readonly string[];
}

/** Something that went wrong for a subject, in a pipeline that is not known. */
export interface Failure {
  readonly subject: string;
  readonly message: string;
}

const label = v.pipe(v.union([v.pipe(v.string(), v.nonEmpty()), finite], 'needs a name'), v.transform(String));
const share = (least: number): v.GenericSchema<number | null | undefined> => {
  const need = `needs a number from ${least} to 1${least ? '' : '. Divide a percentage by 100'}`;
  return v.nullish(v.pipe(v.number(need), v.minValue(least, need), v.maxValue(1, need)));
};
const MEASURES = {
  accuracy: share(0),
  kappa: share(-1),
  auc: share(0),
  threshold: share(0),
  trials: v.optional(finite),
  digests: v.optional(v.object({ trials: v.string(), folds: v.string(), files: v.optional(v.string()) })),
};
const entrySchema = v.object({
  ...MEASURES,
  subject: v.optional(label),
  pipeline: v.optional(label),
  error: v.optional(v.string()),
  scheme: v.optional(v.string()),
  seed: v.optional(finite),
  folds: v.optional(v.array(v.object({ ...MEASURES, name: label }))),
  method: v.optional(methodSchema),
  caveats: v.optional(texts, []),
});
type Entry = v.InferOutput<typeof entrySchema>;

function signature({ method, scheme, folds, seed }: Design): unknown[] {
  const steps = method?.steps.map(({ stage, options }) => [stage, options]);
  return [steps, method?.lost, method?.tuning, method?.priors, scheme, seed, isCounted(scheme) && folds];
}

/** Whether the number of folds was a choice, rather than a fact of someone's data. */
export const isCounted = (scheme: string): boolean => scheme === 'blocks' || scheme === 'stratified';

function parsed(value: unknown, where: string): Entry {
  if (!isObject(value) || !['accuracy', 'kappa', 'auc', 'error'].some((name) => name in value)) {
    throw new Error(
      `${where} is neither a score nor a row of { subject, pipeline, accuracy }. Wire bci-evaluate to bci-study.`,
    );
  }
  const { success, output, issues } = v.safeParse(entrySchema, value, { abortEarly: true });
  if (success) return output;
  const [{ message }] = issues;
  throw new Error(`${where}: "${v.getDotPath(issues[0])}" ${message.startsWith('needs') ? message : 'is malformed'}.`);
}

/** A score that left one person out gives a row for each. `subject` is the message's, for an entry that has none. */
export function readEntry(value: unknown, metric: Metric, where: string, subject?: string): Row[] | Failure {
  const entry = parsed(value, where);
  const { pipeline: name, scheme, seed, method, folds = [], caveats, error } = entry;
  const whose = entry.subject ?? subject;
  if (scheme === undefined) {
    if (whose === undefined) throw new Error(`${where} has no "subject".`);
    if (name === undefined && error !== undefined) return { subject: whose, message: error };
    if (name === undefined) throw new Error(`${where} has no "pipeline".`);
  }
  if (entry[metric] === undefined && error === undefined)
    throw new Error(`${where} has no "${metric}". Give it, or set "metric" to what it has.`);
  const design = scheme === undefined ? undefined : { method, scheme, folds: folds.length, seed };
  const key = JSON.stringify([name, design && signature(design)]);
  const parts = scheme === 'subjects' && folds.length > 0 ? folds : [{ ...entry, name: whose ?? UNNAMED }];
  return parts.map(({ name: person, accuracy, threshold, trials, digests, ...rest }) => ({
    subject: person,
    key,
    name,
    value: (metric === 'accuracy' ? accuracy : rest[metric]) ?? null,
    reason: error ?? `It has no ${metric}.`,
    trials,
    threshold,
    isAboveChance:
      threshold === undefined || accuracy == null ? undefined : threshold !== null && accuracy >= threshold,
    digests,
    design,
    caveats,
  }));
}

/** Of a list that is a whole study. */
export function readEntries(values: readonly unknown[], metric: Metric): { rows: Row[]; failures: Failure[] } {
  const entries = Array.from(values, (value, at) => readEntry(value, metric, `Row ${at + 1}`));
  return {
    rows: entries.flatMap((entry) => (Array.isArray(entry) ? entry : [])),
    failures: entries.flatMap((entry) => (Array.isArray(entry) ? [] : entry)),
  };
}

export interface Gathered {
  /** Of two for one subject and pipeline, the later counts. */
  readonly rows: readonly Row[];
  readonly failures: readonly Failure[];
  /** Who ought to have a row, whether or not any came. */
  readonly expected?: readonly string[];
  /** Sorts by name, where the rows came in no order. */
  readonly isSorted?: boolean;
}

/** Rows as [subject][pipeline]. */
export interface Layout {
  readonly subjects: readonly string[];
  readonly pipelines: readonly string[];
  readonly cells: readonly (readonly (Row | undefined)[])[];
}
