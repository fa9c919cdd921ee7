// The way in to every writer. It loads none of them itself, so that they stay off the main thread.
import { isObject, plainKind } from '../../data/from-plain';
import { parseKnownOptions } from '../../options/parse';
import type { RawOptions } from '../../options/spec';
import { toPayload } from '../../pipeline/accept';
import { isModel } from '../../pipeline/model';
import { writeModel } from '../../pipeline/model-file';
import { isPayload } from '../../pipeline/payloads';
import { trailOf } from '../../pipeline/trail';
import { isStudy } from '../../study/types';
import { account } from '../../tasks/garbage';
import { finishInSlices } from '../../tasks/pause';
import { defineTask, inline, type Runner } from '../../tasks/task';
import { describeContent, type Content } from '../own/content';
import { sizeText } from '../limits';
import { checkResult } from '../own/results';
import { checkHolds, formatOf, warningsOf } from './formats';
import { newGate, type Gate } from './gate';
import { EXPORT_OPTIONS, type ExportOptions } from './options';
import type { Request, Written } from './write';

export interface Exported {
  /** Absent where a file was written. */
  readonly buffer?: Buffer;
  /** One line, for a status. */
  readonly summary: string;
  readonly warnings: readonly string[];
}

export const DATA_KINDS = ['recording', 'trials', 'features'] as const;
const COPY_BYTES = 2 ** 20;

export const writeTask = defineTask<Request, Written>(__filename, 'writeTask', async (request) =>
  (await import('./write.js')).write(request),
);

async function contentOf(payload: unknown, runner: Runner): Promise<Content> {
  if (isModel(payload)) return { kind: 'model', json: await writeModel(payload, runner) };
  if (isPayload(payload) || plainKind(payload)) {
    const { content, history } = await finishInSlices(toPayload(payload, DATA_KINDS));
    return { kind: 'data', data: content, origin: history.origin, trail: trailOf(history) };
  }
  if (isStudy(payload)) return checkResult('study', JSON.parse(JSON.stringify(payload)));
  if (isObject(payload) && ('confusion' in payload || 'probabilities' in payload)) {
    // Through JSON, which leaves out the Model that rides on a score.
    return checkResult('confusion' in payload ? 'score' : 'predictions', JSON.parse(JSON.stringify(payload)));
  }
  throw new Error(
    'There is nothing to export. Send a Recording, Trials, Features, a Model, predictions, a score or a study.',
  );
}

/** Many of Node's functions refuse shared memory, so the Buffer that is sent on is an ordinary one. */
function* unshare(bytes: Uint8Array): Generator<void, Buffer> {
  account(bytes.buffer);
  const buffer = Buffer.allocUnsafeSlow(bytes.length);
  for (let at = 0; at < bytes.length; at += COPY_BYTES) yield buffer.set(bytes.subarray(at, at + COPY_BYTES), at);
  return buffer;
}

export async function exportOn(
  runner: Runner,
  payload: unknown,
  options: ExportOptions,
  gate: Gate,
): Promise<Exported> {
  const [format, content] = [formatOf(options), await contentOf(payload, runner)];
  checkHolds(format, content);
  const { size, bytes, warnings } = await runner.run(writeTask, { content, format, path: options.path, gate });
  const buffer = bytes && (await finishInSlices(unshare(bytes)));
  return {
    buffer,
    summary: `${sizeText(size)}: ${describeContent(content)}`,
    warnings: [...warningsOf(format, content), ...warnings],
  };
}

/** Writes as `bci-export` does, on this thread. With no `path` it gives a Buffer. `warn` hears of what was not kept. */
export async function write(
  payload: unknown,
  options: RawOptions = {},
  warn: (text: string) => void = (text) => process.emitWarning(text),
): Promise<Buffer | undefined> {
  const { buffer, warnings } = await exportOn(inline, payload, parseKnownOptions(EXPORT_OPTIONS, options), newGate());
  for (const text of warnings) warn(text);
  return buffer;
}
