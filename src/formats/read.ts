// The way in to every reader. It loads none of them itself, so a flow that reads no file stays small.
import { basename } from 'node:path';
import { types } from 'node:util';
import { plural, summary } from '../data/describe';
import { parseKnownOptions } from '../options/parse';
import type { RawOptions } from '../options/spec';
import { begin, type Recording, type Trials } from '../pipeline/payloads';
import { finishInSlices } from '../tasks/pause';
import { defineTask, inline, type Runner } from '../tasks/task';
import { checkMemory } from './limits';
import type { Loaded, Request } from './load';
import { SOURCE_OPTIONS, type SourceOptions } from './options';

/** A file, folder or glob; several of them; or the content of a file. */
export type SourceInput = string | readonly string[] | Uint8Array;

export interface Reading {
  /** A Recording or Trials, except from the pack's own binary form, which holds any payload. */
  readonly payload: object;
  /** One line, for a status. */
  readonly summary: string;
  readonly warnings: readonly string[];
}

const COPY_BYTES = 2 ** 20;

export const readTask = defineTask<Request, Loaded>(__filename, 'readTask', async (request, report) =>
  (await import('./load.js')).load(request, report),
);

/** Posting a large Buffer to a worker would copy it in one go, and stall the event loop. */
function* share(bytes: Uint8Array): Generator<void, Uint8Array> {
  checkMemory(bytes.length);
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  for (let at = 0; at < bytes.length; at += COPY_BYTES) {
    shared.set(bytes.subarray(at, at + COPY_BYTES), at);
    yield;
  }
  return shared;
}

async function requested(input: SourceInput, runner: Runner): Promise<Request['input']> {
  if (types.isUint8Array(input)) return runner === inline ? input : finishInSlices(share(input));
  const paths: unknown[] = [input].flat();
  if (paths.length > 0 && paths.every((path) => typeof path === 'string' && path)) return paths as string[];
  throw new Error('There is nothing to read. Give a path, an array of paths or a Buffer.');
}

export async function readSource(input: SourceInput, options: SourceOptions, runner: Runner): Promise<Reading> {
  const request = { input: await requested(input, runner), options };
  const { content, files, formats, notes, warnings } = await runner.run(readTask, request);
  if (content.kind === 'packed') {
    const { READERS } = await import('./readers.js');
    const payload = await READERS.find(({ name }) => name === formats[0])!.revive!(content.content);
    return { payload, summary: notes.join(', ') || String(payload), warnings };
  }
  const origin = {
    format: formats.join(', '),
    ...(files.length > 0 && { files: files.map((path) => basename(path)) }),
  };
  const count = files.length > 1 ? [plural(files.length, 'file')] : [];
  return { payload: begin(content, origin), summary: [...count, summary(content), ...notes].join(', '), warnings };
}

/** Reads as `bci-source` does, with its options, on this thread. `warn` hears of what was left out or looks wrong. */
export async function read<P extends object = Recording | Trials>(
  input: SourceInput,
  options: RawOptions = {},
  warn: (text: string) => void = (text) => process.emitWarning(text),
): Promise<P> {
  const { payload, warnings } = await readSource(input, parseKnownOptions(SOURCE_OPTIONS, options), inline);
  for (const text of warnings) warn(text);
  return payload as P;
}
