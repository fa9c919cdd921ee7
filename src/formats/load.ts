// Reads files into one signal. This is the part that runs on a worker.
import { listed } from '../data/describe';
import type { Signal } from '../data/types';
import type { Report } from '../tasks/task';
import type { Decoded } from './decode';
import { decodeInput } from './each-file';
import type { Found } from './find/files';
import { lastAtMost } from './clean/gaps';
import { join, type Part } from './join';
import { checkLabelsUse, labelWholeFiles } from './join/labels';
import type { SourceOptions } from './options';
import type { Packed } from './reader';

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

const MOST_WARNINGS = 20;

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

/** Several files are a group each. In one, each run is. */
function groupedByRuns(signal: Signal, parts: readonly Part[]): Signal {
  const runs = parts.length === 1 && parts[0].signal.kind === 'recording' ? parts[0].signal.runs : undefined;
  if (!runs) return signal;
  const runAt = (sample: number): number => lastAtMost(runs.length, (run) => runs[run], sample);
  return { ...signal, segments: signal.segments.map((segment) => ({ ...segment, group: runAt(segment.start) })) };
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
  const joined = join(labelWholeFiles(parts, options.fileLabel, names), (text) => warnings.push(text));
  return groupedByRuns(joined, parts);
}

export async function load({ input, options, found }: Request, report: Report): Promise<Loaded> {
  const warnings: string[] = [];
  const decoded = await decodeInput(input, options, report, warnings, found);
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
