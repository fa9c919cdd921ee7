// A source as its subjects, each read only when it is asked for.
import { types } from 'node:util';
import { parseKnownOptions } from '../options/parse';
import type { RawOptions } from '../options/spec';
import { warnProcess } from '../pipeline/library';
import type { Recording, Trials } from '../pipeline/payloads';
import { defineTask, inline, type Runner } from '../tasks/task';
import { SOURCE_OPTIONS, type SourceOptions } from './options';
import { pathsOf, readRequest, standIns, type Reading, type SourceInput } from './read';

export interface Portion {
  readonly subject: string;
  read(): Promise<Reading>;
}

export const splitTask = defineTask(
  __filename,
  'splitTask',
  async ({ paths, options }: { paths: readonly string[]; options: SourceOptions }) => {
    const { isFile, splitFiles } = await import('./find/subjects.js');
    const split = await splitFiles(paths, options.subject);
    if (split.subjects.length > 1 && options.labels && isFile(options.labels))
      throw new Error(
        'One labels file cannot serve every subject. Give "labels" a folder, with a file named like each.',
      );
    return split;
  },
);

/** With no input, the subjects are simulated. */
export async function splitSource(
  input: SourceInput | undefined,
  options: SourceOptions,
  runner: Runner,
): Promise<{ portions: Portion[]; warnings: readonly string[] }> {
  if (input === undefined && options.simulate) {
    const portions = standIns(options.simulate).map((one) => ({
      subject: one.subject,
      read: () => readRequest({ people: [one] }, runner),
    }));
    return { portions, warnings: [] };
  }
  if (types.isUint8Array(input)) throw new Error('A Buffer has no path to tell its subject from. Set "split" to none.');
  const { subjects, warnings } = await runner.run(splitTask, { paths: pathsOf(input), options });
  const portions = subjects.map(({ subject, found }) => ({
    subject,
    read: () => readRequest({ input: found.map(({ path }) => path), found, subject, options }, runner),
  }));
  return { portions, warnings };
}

/** As `bci-source` with `split`: each subject, with a function that reads that person's files. */
export async function readSubjects(
  input?: string | readonly string[],
  options: RawOptions = {},
  warn = warnProcess,
): Promise<{ subject: string; read(): Promise<Recording | Trials> }[]> {
  const { portions, warnings } = await splitSource(input, parseKnownOptions(SOURCE_OPTIONS, options), inline);
  warnings.forEach((text) => warn(text));
  return portions.map(({ subject, read }) => ({
    subject,
    async read() {
      const reading = await read();
      for (const text of reading.warnings) warn(`${subject}: ${text}`);
      return reading.payload as Recording | Trials;
    },
  }));
}
