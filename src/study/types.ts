// A study is plain JSON, so it is checked wherever it comes back in to be drawn or written.
import * as v from 'valibot';
import { isObject } from '../data/from-plain';
import type { Options, OptionSpecs } from '../options/spec';
import { finite, texts } from '../stages/stage';

export const METRICS = { accuracy: 'accuracy', kappa: 'kappa', auc: 'ROC AUC' } as const;
export type Metric = keyof typeof METRICS;

export const STUDY_OPTIONS = {
  metric: {
    kind: 'choice',
    default: 'accuracy',
    choices: METRICS,
    label: 'Metric',
    help: 'What the table holds and the tests compare. Kappa and ROC AUC suit classes of unequal size.',
  },
} as const satisfies OptionSpecs;
export type StudyOptions = Options<typeof STUDY_OPTIONS>;

const maybe = v.nullable(finite);
const interval = v.tuple([finite, finite]);

const pairSchema = v.object({
  a: v.string(),
  b: v.string(),
  /** How many have a score for both. */
  subjects: finite,
  /** The mean of a − b, and its 95% interval. */
  difference: finite,
  interval,
  /** How many did better with a, and with b. */
  wins: interval,
  t: v.object({ statistic: maybe, p: finite, holm: finite }),
  wilcoxon: v.object({ statistic: finite, p: finite, holm: finite, exact: v.boolean() }),
});

export const studySchema = v.pipe(
  v.object({
    metric: v.picklist(Object.keys(METRICS) as Metric[]),
    subjects: v.pipe(texts, v.nonEmpty()),
    pipelines: v.pipe(texts, v.nonEmpty()),
    /** [subject][pipeline]. Null is a hole. */
    table: v.array(v.array(maybe)),
    /** By pipeline, over the subjects that it has. */
    means: v.array(maybe),
    deviations: v.array(maybe),
    intervals: v.array(v.nullable(interval)),
    /** By subject: the accuracy that beats chance at p ≤ 0.05, the highest where the pipelines' differ. */
    thresholds: v.array(maybe),
    /** [subject][pipeline]. Null where it is not known. */
    aboveChance: v.array(v.array(v.nullable(v.boolean()))),
    /** Of the subjects with no hole. Null for under three pipelines, or under two such subjects. */
    friedman: v.nullable(v.object({ subjects: finite, statistic: finite, p: finite })),
    pairs: v.array(pairSchema),
    holes: v.array(v.object({ subject: v.string(), pipeline: v.string(), reason: v.string() })),
    /** The tests, in words. */
    findings: texts,
    caveats: texts,
    /** Paragraphs for a paper. */
    methods: texts,
  }),
  v.check(
    ({ subjects, pipelines, table, aboveChance, thresholds, means, deviations, intervals }) =>
      [table, aboveChance, thresholds].every(({ length }) => length === subjects.length) &&
      [...table, ...aboveChance, means, deviations, intervals].every(({ length }) => length === pipelines.length),
    'it needs a row for each subject and a column for each pipeline',
  ),
);
export type Study = v.InferOutput<typeof studySchema>;
export type Pair = v.InferOutput<typeof pairSchema>;

export const isStudy = (value: unknown): value is Study => isObject(value) && 'pipelines' in value && 'table' in value;
