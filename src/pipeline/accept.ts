// Takes a payload or its plain form, and otherwise says what is missing in the flow.
import * as v from 'valibot';
import { isList, isObject, plainKind, readPlain, type Pausable } from '../data/from-plain';
import type { Kind, Trial } from '../data/types';
import type { LostStep } from './history';
import { begin, isPayload, type Payload } from './payloads';
import { trailSchema } from './trail';

type Level = Kind | 'model';

/** What is known of plain data from the message that carries it. */
export interface Earlier {
  readonly lost: readonly LostStep[];
  readonly timing?: readonly Trial[];
}

const LEVELS: readonly Level[] = ['recording', 'trials', 'features', 'model'];
const NAMES = { recording: 'a Recording', trials: 'Trials', features: 'Features', model: 'a Model' };
/** The node that makes each level from the one before. */
const MAKERS = {
  recording: 'bci-source or bci-simulator',
  trials: 'bci-epochs',
  features: 'bci-log-power or bci-tangent-space',
  model: 'a classifier such as bci-lda',
};

export function isLiveChunk(value: unknown): boolean {
  return isObject(value) && isList(value.data) && (value.stream !== undefined || value.first !== undefined);
}

export function isPredictions(value: unknown): boolean {
  return isObject(value) && isList(value.probabilities) && isList(value.labels);
}

function levelOf(value: unknown): Level | undefined {
  if (isPayload(value)) return value.content.kind;
  return Object.prototype.toString.call(value) === '[object Model]' ? 'model' : plainKind(value);
}

function described(value: unknown): string {
  if (value == null) return 'nothing';
  if (isPredictions(value)) return 'predictions, which go to bci-evaluate or bci-decision';
  if (isObject(value) && 'confusion' in value) return 'a score, which goes to bci-plot or bci-export';
  if (Buffer.isBuffer(value)) return 'a Buffer, which bci-source or bci-stream can read';
  if (isList(value)) return 'a bare array, where plain data is an object such as { data, rate, labels }';
  return isObject(value) ? 'an object with no "data" array' : `a ${typeof value}`;
}

export function wrongPayload(value: unknown, wanted: readonly Level[]): Error {
  const needs = `This needs ${wanted.map((level) => NAMES[level]).join(' or ')}`;
  const found = levelOf(value);
  if (isLiveChunk(value))
    return new Error(`${needs}, and got a live chunk. Collect a stream with bci-record, or wire it to bci-model.`);
  if (!found) return new Error(`${needs}, and got ${described(value)}. Wire it after ${MAKERS[wanted[0]]}.`);
  const [has, first] = [found, wanted[0]].map((level) => LEVELS.indexOf(level));
  if (has < first) {
    const between = LEVELS.slice(has + 1, first + 1).map((level) => MAKERS[level]);
    return new Error(`${needs}, and got ${NAMES[found]}. Put ${between.join(', then ')} in between.`);
  }
  const rate = found === 'features' && !isPayload(value) ? ' Plain signals need a "rate".' : '';
  return new Error(
    `${needs}, and got ${NAMES[found]}. Move it ahead of ${MAKERS[LEVELS[LEVELS.indexOf(wanted.at(-1)!) + 1]]}.${rate}`,
  );
}

export function* toPayload(value: unknown, wanted: readonly Kind[], earlier?: Earlier): Pausable<Payload> {
  const kind = levelOf(value) as Kind;
  if (!wanted.includes(kind) || isLiveChunk(value)) throw wrongPayload(value, wanted);
  if (isPayload(value)) return value;
  const own = v.safeParse(trailSchema, (value as { history?: unknown }).history);
  return begin(yield* readPlain(value, kind, earlier?.timing), undefined, own.success ? own.output : earlier?.lost);
}
