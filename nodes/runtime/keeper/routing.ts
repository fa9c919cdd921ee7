// Tells apart the things that reach bci-model.
import { types } from 'node:util';
import { isList, isObject, plainKind } from '../../../src/data/from-plain';
import type { PredictOptions } from '../../../src/live/decide/predictor/apply';
import { parseEvents } from '../../../src/options/syntax';
import { isLiveChunk } from '../../../src/pipeline/accept';
import { epochsOf } from '../../../src/pipeline/chain';
import type { Model } from '../../../src/pipeline/model';
import { MODEL_FORMAT } from '../../../src/pipeline/model-format';

/** The text of a model file, from what a File or MQTT node makes of one. */
export function modelText(payload: unknown): string | undefined {
  if (isObject(payload)) return payload.format === MODEL_FORMAT ? JSON.stringify(payload) : undefined;
  if (typeof payload === 'string') return /^\s*\{/.test(payload) ? payload : undefined;
  if (!types.isUint8Array(payload)) return undefined;
  const bytes = Buffer.from(payload.buffer, payload.byteOffset, payload.length);
  return /^\s*\{/.test(bytes.toString('utf8', 0, 64)) ? bytes.toString() : undefined;
}

/** A plain recording and a live chunk have one shape. It is a recording if the model can cut a trial from it. */
export function isChunk(
  payload: unknown,
  model: Model | undefined,
  { recordings }: PredictOptions,
  isStreaming: boolean,
): boolean {
  if (isLiveChunk(payload)) return true;
  if (plainKind(payload) !== 'recording' || recordings === 'cut') return false;
  const { data, rate, events, segments } = payload as {
    data: ArrayLike<unknown>[];
    rate: number;
    events?: unknown;
    segments?: unknown;
  };
  if (segments != null) return false;
  const epochs = model && epochsOf(model.chain.steps);
  if (recordings === 'slide' || isStreaming || !epochs || !isList(events) || !isList(data[0])) return true;
  const wanted = parseEvents(epochs.events);
  const [start, end] = epochs.mode === 'cues' ? [epochs.start, epochs.end] : [0, epochs.length];
  return !Array.from(events).some(
    (event) =>
      isObject(event) &&
      (wanted.size === 0 || wanted.has(String(event.label))) &&
      Number(event.onset) + start >= 0 &&
      Number(event.onset) + end <= data[0].length / rate,
  );
}
