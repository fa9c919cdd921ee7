// Labels that come from outside a recording: a file of them, or one for the whole of a file.
import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { plural } from '../../data/describe';
import { parseList } from '../../options/syntax';
import type { Folders } from '../find/folders';
import { openFile, stem } from '../open/input-file';
import type { Part } from '.';
import type { InputFile, RawSignal } from '../reader';

/** The option `labels` is a file, or a folder in which one has the same name as the data. */
export function findLabelsFile(option: string, data: InputFile, folders: Folders): InputFile | undefined {
  if (!option) return undefined;
  let path = resolve(option);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new Error(`There is no labels file ${path}. Check the option "labels".`);
  if (stats.isDirectory()) {
    const folder = path;
    const wanted = stem(data.name).toLowerCase();
    const name = readdirSync(folder).find(
      (own) => stem(own).toLowerCase() === wanted && join(folder, own) !== data.path,
    );
    if (!name)
      throw new Error(`The folder ${folder} has no labels file named ${stem(data.name)}. Add it, or name the file.`);
    path = join(folder, name);
  }
  if (path !== data.path) folders.companions.add(path);
  return openFile(path, folders);
}

/** Sessions have equal numbers of trials, so one session's labels would fit another without any error. */
export function checkLabelsUse(
  option: string,
  files: readonly { readonly name: string; readonly labelsFrom?: string }[],
  warn: (text: string) => void,
): void {
  const users = new Map<string, string>();
  for (const { name, labelsFrom } of files) {
    if (!labelsFrom) continue;
    if (users.has(labelsFrom)) {
      throw new Error(
        `One labels file cannot serve both ${users.get(labelsFrom)} and ${name}. Give "labels" a folder, with a file named like each.`,
      );
    }
    users.set(labelsFrom, name);
  }
  if (option && users.size === 0) warn('"labels" is not used: the data has no trials or cues that wait for labels.');
}

function withLabel(signal: RawSignal, label: string): RawSignal {
  const { length } = signal.channels[0].samples;
  if (signal.kind === 'trials') return { ...signal, labels: new Array<string>(length / signal.length).fill(label) };
  return { ...signal, events: [{ onset: 0, duration: length / signal.rate, label }, ...(signal.events ?? [])] };
}

/** Applies the option `fileLabel`. */
export function labelWholeFiles(parts: readonly Part[], option: string, names: readonly string[]): readonly Part[] {
  const labels = option.toLowerCase() === 'filename' ? names.map(stem) : parseList(option);
  if (labels.length === 0) return parts;
  if (labels.includes('')) throw new Error('A Buffer has no file name to label it with. Give "fileLabel" the label.');
  if (labels.length > 1 && labels.length !== parts.length) {
    throw new Error(
      `"fileLabel" has ${labels.length} labels for ${plural(parts.length, 'file')}. Give one for each, or one for all.`,
    );
  }
  return parts.map(({ name, signal }, index) => ({ name, signal: withLabel(signal, labels[index] ?? labels[0]) }));
}
