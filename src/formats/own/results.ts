// Predictions, scores and studies are plain objects that any node may have changed, so they are checked on the way out and in.
import * as v from 'valibot';
import type { Predictions } from '../../data/types';
import { studySchema, type Study } from '../../study/types';

const Texts = v.array(v.string());
const Finite = v.pipe(v.number(), v.finite());
const Table = v.array(v.array(Finite));
/** JSON turns a measure that could not be worked out into null. */
const Measure = v.nullish(v.number());

const PredictionsSchema = v.pipe(
  v.object({
    classes: Texts,
    labels: Texts,
    probabilities: Table,
    decisions: v.optional(Table),
    truth: v.optional(Texts),
    times: v.optional(v.array(Finite)),
    spans: v.optional(v.array(Finite)),
    quality: v.optional(v.array(v.picklist(['ok', 'flat', 'railed', 'unusual', 'late']))),
  }),
  v.check(
    ({ labels, probabilities, decisions, truth, times, spans, quality }) =>
      [probabilities, decisions, truth, times, spans, quality].every((list) => !list || list.length === labels.length),
    'every list needs one entry for each label',
  ),
  v.check(
    ({ classes, probabilities }) => probabilities.every((row) => row.length === classes.length),
    'every trial needs one probability for each class',
  ),
  v.check(
    ({ decisions = [] }) => decisions.every((row) => row.length === decisions[0].length),
    'every trial needs the same number of decision values',
  ),
);

const ScoreSchema = v.pipe(
  v.object({
    accuracy: Finite,
    kappa: Measure,
    auc: Measure,
    correct: Measure,
    trials: Measure,
    independent: Measure,
    seed: Measure,
    chance: Measure,
    threshold: Measure,
    interval: v.optional(v.tuple([Finite, Finite])),
    scheme: v.optional(v.string()),
    classes: Texts,
    confusion: Table,
    folds: v.optional(
      v.array(v.object({ name: v.union([v.string(), Finite]), trials: Finite, correct: Finite, accuracy: Finite })),
    ),
    caveats: v.optional(Texts),
  }),
  v.check(
    ({ classes, confusion }) => [confusion, ...confusion].every((list) => list.length === classes.length),
    'the confusion matrix needs a row and a column for each class',
  ),
);

export type PlainScore = v.InferOutput<typeof ScoreSchema>;
export type Result =
  | { readonly kind: 'predictions'; readonly predictions: Predictions }
  | { readonly kind: 'score'; readonly score: PlainScore }
  | { readonly kind: 'study'; readonly study: Study };

/** Gives `value` itself, so that fields which the schema does not know are kept. */
export function checked<S extends v.GenericSchema>(schema: S, value: unknown, what: string): v.InferOutput<S> {
  const { issues } = v.safeParse(schema, value, { abortEarly: true });
  if (!issues) return value;
  const path = v.getDotPath(issues[0]);
  throw new Error(`${what}${path ? ` at "${path}"` : ''}: ${issues[0].message.slice(0, 200)}.`);
}

export function checkResult(kind: Result['kind'], value: unknown): Result {
  if (kind === 'study') return { kind, study: checked(studySchema, value, 'The study is not sound') };
  return kind === 'score'
    ? { kind, score: checked(ScoreSchema, value, 'The score is not sound') }
    : { kind, predictions: checked(PredictionsSchema, value, 'The predictions are not sound') };
}
