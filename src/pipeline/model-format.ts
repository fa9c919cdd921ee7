// The model file: one JSON object with a format, a version and a checksum. It holds numbers and names, never code.
import { createHash } from 'node:crypto';
import * as v from 'valibot';
import { isObject } from '../data/from-plain';
import { limitsSchema } from '../gate/limits';
import { parseKnownOptions } from '../options/parse';
import { stageNamed } from '../stages';
import { finite, numbers, texts } from '../stages/stage';
import { classesIn, MOST_MODELS, type Chain } from './chain';
import type { History, Step } from './history';
import { rehearsalSchema } from './rehearsal';
import { trailSchema } from './trail';
import { tuningSchema } from './tune-grid';

export const MODEL_FORMAT = 'node-red-bci-model';
/** Version 1 lacks `gate` and all after it. A reader of that version would drop them in silence, so it must refuse. */
const VERSION = 2;

const schema = v.object({
  format: v.literal(MODEL_FORMAT),
  version: v.picklist([1, VERSION]),
  trained: v.string(),
  classes: texts,
  input: v.object({
    kind: v.picklist(['recording', 'trials', 'features']),
    names: texts,
    kinds: v.optional(texts),
    bands: v.optional(v.array(v.object({ name: v.string(), channels: texts }))),
    rate: v.optional(v.pipe(v.number(), v.gtValue(0))),
    length: v.optional(v.pipe(v.number(), v.integer(), v.minValue(2))),
  }),
  origin: v.optional(v.record(v.string(), v.union([v.string(), v.number(), v.boolean(), texts]))),
  lost: trailSchema,
  steps: v.pipe(
    v.array(v.object({ stage: v.string(), options: v.record(v.string(), v.unknown()), params: v.unknown() })),
    v.minLength(1),
    v.maxLength(100),
  ),
  tuning: v.optional(tuningSchema),
  fingerprints: numbers,
  cues: v.optional(numbers),
  roughness: v.optional(v.number()),
  gate: v.optional(limitsSchema),
  spread: v.optional(v.object({ shares: numbers, reach: v.record(v.string(), finite) })),
  rehearsal: v.optional(rehearsalSchema),
  /** Each holds a whole model file. */
  priors: v.optional(
    v.array(v.object({ name: v.string(), weight: v.pipe(finite, v.minValue(0)), model: v.unknown() })),
  ),
  starter: v.optional(v.string()),
  sha256: v.string(),
});
export type ModelFile = v.InferOutput<typeof schema>;
export type Saved = Pick<History, 'origin' | 'lost'>;

const checksum = (json: string): string => createHash('sha256').update(json).digest('hex');

/** The checksum is of the compact JSON of everything before it, so a file may be reformatted but not changed. */
export function sealModel({ trained, input, steps, priors, ...rest }: Chain, { origin, lost }: Saved): string {
  const classes = classesIn({ steps });
  const json = JSON.stringify({
    format: MODEL_FORMAT,
    version: VERSION,
    trained,
    classes,
    input,
    origin,
    lost,
    steps,
    ...rest,
    priors: priors?.map(({ chain, ...prior }) => ({ ...prior, model: JSON.parse(sealModel(chain, { lost: [] })) })),
  });
  return `${json.slice(0, -1)},"sha256":"${checksum(json)}"}`;
}

function checked<T>(shape: v.GenericSchema<T>, value: unknown, where: string): T {
  const result = v.safeParse(shape, value, { abortEarly: true });
  if (result.success) return result.output;
  throw new Error(`it is inconsistent at ${[where, v.getDotPath(result.issues[0])].filter(Boolean).join('.')}`);
}

function readStep({ stage: name, options, params }: ModelFile['steps'][number]): Step {
  try {
    const stage = stageNamed(name);
    return {
      stage: stage.name,
      options: parseKnownOptions(stage.options, options),
      params: checked<unknown>(stage.params, params, name),
    };
  } catch (error) {
    const { message } = error as Error;
    throw new Error(
      message.startsWith('it is')
        ? message
        : `it is inconsistent, or from a newer version of the pack. ${message.replace(/\.$/, '')}`,
    );
  }
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch {
    throw new Error(
      text.includes(MODEL_FORMAT) || text.length < 40
        ? 'it is cut off or damaged, and is not valid JSON'
        : 'it is not a model file, or is damaged',
    );
  }
}

function readFile(file: unknown, count: { models: number }): { chain: Chain } & Saved {
  if (++count.models > MOST_MODELS) throw new Error(`it joins over ${MOST_MODELS} models`);
  if (!isObject(file) || file.format !== MODEL_FORMAT) throw new Error('it is not a model file of this pack');
  if (typeof file.version === 'number' && file.version > VERSION) {
    throw new Error(
      `it has format version ${file.version}, from a newer version of the pack. This one reads up to ${VERSION}: update the pack`,
    );
  }
  const { sha256, ...body } = file;
  if (sha256 !== checksum(JSON.stringify(body)))
    throw new Error('it was altered or damaged, so its checksum does not match');
  const { classes, origin, lost, ...rest } = checked(schema, file, '');
  const { trained, input, fingerprints, cues, roughness, tuning, gate, spread, rehearsal, starter } = rest;
  const steps = rest.steps.map(readStep);
  const own = (steps.at(-1)!.params as { classes?: string[] }).classes;
  if (
    JSON.stringify(own) !== JSON.stringify(classes) ||
    new Set(classes).size !== classes.length ||
    classes.length < 2
  ) {
    throw new Error("it is inconsistent: its classes are not its classifier's");
  }
  if (spread && spread.shares.length !== classes.length) throw new Error('it is inconsistent at spread.shares');
  const priors = rest.priors?.map(({ model, ...prior }) => ({ ...prior, chain: readFile(model, count).chain }));
  const learned = { trained, input, fingerprints, cues, roughness, gate, spread, tuning };
  return { chain: { ...learned, rehearsal, priors, starter, steps }, origin, lost };
}

/** Throws the reason why not, as a clause. */
export function unsealModel(text: string): { chain: Chain } & Saved {
  return readFile(parse(text), { models: 0 });
}
