// Reads files into one signal. This is the part that runs on a worker.
import { basename, extname } from 'node:path';
import { listed } from '../data/describe';
import type { Signal } from '../data/types';
import type { Report } from '../tasks/task';
import { withSidecars } from './bids/sidecars';
import { changeRate } from './change-rate';
import { findFiles, type Found } from './find-files';
import { Folders } from './folders';
import { openBytes, openFile, readError } from './input-file';
import { inspect } from './inspect';
import { join, type Part } from './join';
import { checkLabelsUse, findLabelsFile, labelWholeFiles } from './labels';
import { checkMemory } from './limits';
import type { SourceOptions } from './options';
import type { InputFile, Packed, RawSignal, ReadContext, Reader } from './reader';
import { READERS } from './readers';
import { tidy } from './tidy';

export interface Request {
  readonly input: readonly string[] | Uint8Array;
  readonly options: SourceOptions;
  /** The files of `input`, where they have been looked for already. */
  readonly found?: readonly Found[];
}

export interface Loaded {
  readonly content: Signal | Packed;
  readonly files: string[];
  readonly formats: string[];
  readonly notes: string[];
  readonly warnings: string[];
}

interface Decoded {
  readonly path?: string;
  readonly name: string;
  readonly format: string;
  readonly content: RawSignal | Packed;
  /** The path of the file that the option `labels` gave it. */
  readonly labelsFrom?: string;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

const HEAD_BYTES = 2 ** 16;
const MOST_WARNINGS = 20;

/** The file is of no known format, and its name does not claim one. */
class Stranger extends Error {}

function chooseReader(file: InputFile): Reader {
  if (file.size === 0) throw new Error('The file is empty.');
  const head = file.bytes(0, Math.min(file.size, HEAD_BYTES));
  const reader = READERS.find((candidate) => candidate.recognises(head, file));
  if (reader) return reader;
  const extension = extname(file.name).toLowerCase();
  const claimed = extension !== '.txt' && READERS.find(({ extensions }) => extensions.includes(extension));
  if (claimed)
    throw new Error(`It is named like ${claimed.name}, but does not start like it. It is damaged, or something else.`);
  throw new Stranger(`Its format is not known. These can be read: ${READERS.map(({ name }) => name).join(', ')}.`);
}

async function refine(raw: RawSignal, file: InputFile, context: ReadContext): Promise<RawSignal> {
  const { rate, resample } = context.options;
  if (rate !== undefined && rate !== raw.rate) {
    context.warn(`It states its own rate, ${raw.rate} Hz, so "rate" is not used. To change the rate, set "resample".`);
  }
  const signal = tidy(await withSidecars(raw, file, context), context);
  return changeRate(inspect(signal, context), resample);
}

async function decode(file: InputFile, options: SourceOptions, folders: Folders): Promise<Decoded> {
  const notes: string[] = [];
  const warnings: string[] = [];
  let labels: InputFile | undefined;
  const context: ReadContext = {
    options,
    labelsFile: () => (labels = findLabelsFile(options.labels, file, folders)),
    note: (text) => void notes.push(text),
    warn: (text) => void warnings.push(text),
  };
  const reader = chooseReader(file);
  const raw = await reader.read(file, context);
  const content = raw.kind === 'packed' ? raw : await refine(raw, file, context);
  return { path: file.path, name: file.name, format: reader.name, content, labelsFrom: labels?.path, notes, warnings };
}

/** Whether a file is another's companion is known only once all are read, so failures wait until then. */
async function decodeFiles(
  paths: readonly string[],
  options: SourceOptions,
  report: Report,
  warnings: string[],
  known?: readonly Found[],
): Promise<Decoded[]> {
  const folders = new Folders();
  const { companions } = folders;
  const found = known ?? (await findFiles(paths, folders));
  let bytes = 0;
  const decoded: Decoded[] = [];
  const failures: { path: string; error: unknown; skippable: boolean }[] = [];
  for (const [index, { path, named }] of found.entries()) {
    if (companions.has(path)) continue;
    report(found.length > 1 ? `reading ${index + 1} of ${found.length}` : 'reading');
    try {
      const one = await decode(openFile(path, folders), options, folders);
      decoded.push(one);
      if (one.content.kind !== 'packed')
        bytes += one.content.channels.length * one.content.channels[0].samples.byteLength;
    } catch (error) {
      failures.push({ path, error, skippable: !named && error instanceof Stranger });
    }
    // Joining takes as much again, and many small files must not creep up on the limit.
    if (decoded.length > 1) checkMemory(bytes);
  }
  const results = decoded.filter(({ path }) => !companions.has(path!));
  const own = failures.filter(({ path }) => !companions.has(path));
  const failure = own.find(({ skippable }) => !skippable) ?? (results.length ? undefined : (own[0] ?? failures[0]));
  if (failure) throw new Error(`${basename(failure.path)}: ${readError(failure.error)}`, { cause: failure.error });
  if (own.length > 0) warnings.push(`Skipped ${listed(own.map(({ path }) => basename(path)))}: not of a known format.`);
  return results.length > 0 ? results : decoded;
}

/** Says each thing once, with the files that it is true of. */
function gatherWarnings(decoded: readonly Decoded[]): string[] {
  const files = new Map<string, string[]>();
  for (const { name, warnings } of decoded) {
    for (const text of warnings) files.set(text, [...(files.get(text) ?? []), name]);
  }
  const lines = [...files].map(([text, names]) => (names[0] ? `${listed(names, 3)}: ${text}` : text));
  const rest = lines.splice(MOST_WARNINGS);
  return rest.length > 0 ? [...lines, `There are ${rest.length} more warnings.`] : lines;
}

function combine(decoded: readonly Decoded[], options: SourceOptions, warnings: string[]): Signal | Packed {
  const parts: Part[] = [];
  for (const { name, content } of decoded) {
    if (content.kind !== 'packed') parts.push({ name, signal: content });
    else if (decoded.length > 1) throw new Error(`${name} cannot be joined with other files. Read it on its own.`);
    else if (options.resample || options.fileLabel) {
      throw new Error('A saved payload comes back as it was. Leave "resample" and "fileLabel" empty.');
    } else return content;
  }
  const names = decoded.map(({ name }) => name);
  return join(labelWholeFiles(parts, options.fileLabel, names), (text) => warnings.push(text));
}

export async function load({ input, options, found }: Request, report: Report): Promise<Loaded> {
  const warnings: string[] = [];
  const decoded = ArrayBuffer.isView(input)
    ? [await decode(openBytes(input), options, new Folders())]
    : await decodeFiles(input, options, report, warnings, found);
  checkLabelsUse(options.labels, decoded, (text) => warnings.push(text));
  const content = combine(decoded, options, warnings);
  return {
    content,
    files: decoded.flatMap(({ path }) => path ?? []),
    formats: [...new Set(decoded.map(({ format }) => format))],
    notes: [...new Set(decoded.flatMap(({ notes }) => notes))],
    warnings: [...gatherWarnings(decoded), ...warnings],
  };
}
