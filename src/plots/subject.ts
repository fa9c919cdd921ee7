// What can be plotted, in a form that crosses to a worker. It is light to load, since it draws nothing.
import * as v from 'valibot';
import { isObject } from '../data/from-plain';
import type { Data } from '../data/types';
import { isPredictions } from '../pipeline/accept';
import type { History } from '../pipeline/history';
import { methodSchema } from '../pipeline/method';
import type { Chain } from '../pipeline/chain';
import { isModel, type Model } from '../pipeline/model';
import { isPayload } from '../pipeline/payloads';
import { SCORED_MODEL, type Score } from '../pipeline/score';
import type { Components } from '../stages/ica';
import { measuresSchema } from '../stages/ica/measures';
import { finite, numbers, table, texts } from '../stages/stage';
import { isStudy, studySchema, type Study } from '../study/types';
import type { Course } from './probabilities';
import type { Entry } from './score';

export interface Trained extends History {
  readonly chain: Chain;
}

export type Subject =
  | { readonly kind: 'data'; readonly history: History & { readonly result: Data } }
  | { readonly kind: 'model'; readonly history: Trained }
  | { readonly kind: 'score'; readonly score: Score; readonly history?: Trained }
  | { readonly kind: 'scores'; readonly entries: readonly Entry[] }
  | { readonly kind: 'study'; readonly study: Study }
  | { readonly kind: 'predictions'; readonly course: Course }
  | { readonly kind: 'components'; readonly components: Components };

const scoreSchema = v.pipe(
  v.object({
    accuracy: finite,
    kappa: finite,
    auc: v.nullable(finite),
    classes: texts,
    confusion: table,
    correct: finite,
    trials: finite,
    interval: v.tuple([finite, finite]),
    chance: finite,
    threshold: v.nullable(finite),
    independent: finite,
    scheme: v.picklist(['blocks', 'stratified', 'groups', 'subjects', 'held-out']),
    seed: v.optional(finite),
    folds: v.array(
      v.object({
        name: v.string(),
        trials: finite,
        correct: finite,
        accuracy: finite,
        chosen: v.optional(v.record(v.string(), v.union([v.string(), v.number(), v.boolean()]))),
      }),
    ),
    caveats: texts,
    method: v.optional(methodSchema),
  }),
  v.forward(
    v.check(({ classes, confusion }) => confusion.length === classes.length && confusion[0]?.length === classes.length),
    ['confusion'],
  ),
);

const predictionsSchema = v.pipe(
  v.object({
    classes: v.array(v.pipe(v.union([v.string(), v.number()]), v.transform(String))),
    probabilities: table,
    times: v.optional(numbers),
    quality: v.optional(texts),
  }),
  v.forward(
    v.check(
      ({ classes, probabilities: rows, times }) =>
        rows[0]?.length === classes.length && (times ?? rows).length === rows.length,
    ),
    ['probabilities'],
  ),
);

const componentsSchema = v.pipe(
  v.object({
    channels: texts,
    converged: v.boolean(),
    components: v.pipe(
      v.array(
        v.object({
          ...measuresSchema.entries,
          removed: v.boolean(),
          reason: v.optional(v.string()),
          band: v.optional(v.string()),
          pattern: numbers,
        }),
      ),
      v.minLength(1),
    ),
  }),
  v.forward(
    v.check(({ channels, components }) => components.every(({ pattern }) => pattern.length === channels.length)),
    ['components'],
  ),
);

function checked<T>(schema: v.GenericSchema<unknown, T>, value: unknown, what: string, node: string): T {
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (result.success) return result.output;
  const path = v.getDotPath(result.issues[0]);
  throw new Error(
    `Cannot plot the ${what}: ${path ? `"${path}" is missing or malformed` : 'its parts do not fit'}. Give it as ${node} sends it.`,
  );
}

const isScore = (value: unknown): value is Score => isObject(value) && 'confusion' in value && 'accuracy' in value;

function modelOf(score: Score): Model | undefined {
  return isModel(score[SCORED_MODEL]) ? score[SCORED_MODEL] : undefined;
}

const trained = ({ history, chain }: Model): Trained => ({ ...history, chain });
const readScore = (score: Score): Score => checked(scoreSchema, score, 'score', 'bci-evaluate');

/** An array of scores, or an object of scores by name, as a Join node makes. */
function entriesOf(value: unknown): Entry[] | undefined {
  if (!Array.isArray(value) && !isObject(value)) return undefined;
  if (!Object.values(value).some(isScore)) return undefined;
  return Object.entries(value).map(([key, score]) => {
    if (!isScore(score))
      throw new Error(`Entry "${key}" is not a score, as the others are. Join only what bci-evaluate sends.`);
    const history = modelOf(score)?.history;
    return {
      name: Array.isArray(value) ? undefined : key,
      score: readScore(score),
      plans: history?.steps.map(({ stage, options }) => ({ stage, options })),
      origin: history?.origin,
    };
  });
}

/** Undefined for plain data, which must be made a payload first, and for what is not the pack's. */
export function subjectOf(value: unknown): Subject | undefined {
  if (isPayload(value)) return { kind: 'data', history: { ...value.history, result: value.content } };
  if (isModel(value)) return { kind: 'model', history: trained(value) };
  if (isStudy(value)) return { kind: 'study', study: checked(studySchema, value, 'study', 'bci-study') };
  if (isScore(value)) {
    const model = modelOf(value);
    return { kind: 'score', score: readScore(value), history: model && trained(model) };
  }
  if (isPredictions(value)) {
    const { quality, probabilities, ...rest } = checked(predictionsSchema, value, 'predictions', 'bci-model');
    const usable = probabilities.map((row, at) => ((quality?.[at] ?? 'ok') === 'ok' ? row : null));
    return { kind: 'predictions', course: { ...rest, probabilities: usable } };
  }
  if (isObject(value) && Array.isArray(value.components))
    return { kind: 'components', components: checked(componentsSchema, value, 'components', 'bci-ica') };
  const entries = entriesOf(value);
  return entries && { kind: 'scores', entries };
}
