// The way in to every reader. It loads none of them itself, so a flow that reads no file stays small.
import { basename } from 'node:path';
import { types } from 'node:util';
import { listed, plural, summary } from '../data/describe';
import { fromFiles, subjectsOf } from '../data/provenance';
import { range } from '../linalg/matrix';
import { parseKnownOptions } from '../options/parse';
import type { RawOptions } from '../options/spec';
import { SIMULATED } from '../pipeline/method';
import { begin, type Recording, type Trials } from '../pipeline/payloads';
import { makeRoom } from '../tasks/garbage';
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
  /** The people that the files seem to be from. */
  readonly subjects: readonly string[];
}

interface StandIn {
  readonly person: number;
  readonly subject: string;
}

/** Files, with their subject where they were split by it; or people to simulate. */
type Order = (Request & { readonly subject?: string }) | { readonly people: readonly StandIn[] };

const COPY_BYTES = 2 ** 20;

export const readTask = defineTask<Order, Loaded>(__filename, 'readTask', async (order, report) => {
  if ('people' in order) {
    const content = (await import('../simulator/people.js')).simulatePeople(order.people);
    return { content, files: [], formats: [SIMULATED], notes: [SIMULATED], warnings: [] };
  }
  // The status of a split run is its progress through the subjects.
  const loaded = await (await import('./load.js')).load(order, order.subject ? () => undefined : report);
  if (loaded.content.kind === 'packed' || loaded.files.length === 0) return loaded;
  const { provenanceOfFiles } = await import('./find/subjects.js');
  const files = provenanceOfFiles(loaded.files, order.options.subject, order.subject);
  return { ...loaded, content: fromFiles(loaded.content, files) };
});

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

export function pathsOf(input: unknown): string[] {
  const paths: unknown[] = [input].flat();
  if (paths.length > 0 && paths.every((path) => typeof path === 'string' && path)) return paths as string[];
  throw new Error('There is nothing to read. Give a path, an array of paths or a Buffer.');
}

export function standIns(count: number): StandIn[] {
  const digits = Math.max(2, `${count}`.length);
  return range(count).map((at) => ({ person: at + 1, subject: `sim${`${at + 1}`.padStart(digits, '0')}` }));
}

function pooledWarnings(subjects: readonly string[]): string[] {
  if (subjects.length < 2) return [];
  return [
    `The files seem to be from ${subjects.length} people (${listed(subjects, 4)}), and are pooled. Set "split" to subject, or leave one person out in bci-evaluate. If they are one person's, set "subject" to none.`,
  ];
}

export async function readRequest(order: Order, runner: Runner): Promise<Reading> {
  makeRoom();
  const { content, files, formats, notes, warnings } = await runner.run(readTask, order);
  if (content.kind === 'packed') {
    const { READERS } = await import('./readers/index.js');
    const payload = await READERS.find(({ name }) => name === formats[0])!.revive!(content.content);
    return { payload, summary: notes.join(', ') || String(payload), warnings, subjects: [] };
  }
  const subjects = subjectsOf(content.kind === 'trials' ? content.trials : content.segments);
  const origin = {
    format: formats.join(', '),
    ...(files.length > 0 && { files: files.map((path) => basename(path)) }),
  };
  const count = files.length > 1 ? [plural(files.length, 'file')] : [];
  return {
    payload: begin(content, origin),
    summary: [...count, summary(content), ...notes].join(', '),
    warnings: [...warnings, ...(files.length > 0 ? pooledWarnings(subjects) : [])],
    subjects,
  };
}

/** With no input, the option `simulate` gives the data. */
export async function readSource(
  input: SourceInput | undefined,
  options: SourceOptions,
  runner: Runner,
): Promise<Reading> {
  if (input === undefined && options.simulate) return readRequest({ people: standIns(options.simulate) }, runner);
  if (!types.isUint8Array(input)) return readRequest({ input: pathsOf(input), options }, runner);
  return readRequest({ input: runner === inline ? input : await finishInSlices(share(input)), options }, runner);
}

/** Reads as `bci-source` does, with its options, on this thread. `warn` hears of what was left out or looks wrong. */
export async function read<P extends object = Recording | Trials>(
  input: SourceInput | undefined,
  options: RawOptions = {},
  warn: (text: string) => void = (text) => process.emitWarning(text),
): Promise<P> {
  const chosen = parseKnownOptions(SOURCE_OPTIONS, options);
  if (chosen.split !== 'none') throw new Error('read gives one payload. For one for each subject, call readSubjects.');
  const { payload, warnings } = await readSource(input, chosen, inline);
  for (const text of warnings) warn(text);
  return payload as P;
}
