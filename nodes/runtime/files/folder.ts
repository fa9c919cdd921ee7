// The data folder, as the editor may see it. No name and no link leads out of it.
import { mkdir, readdir, realpath, stat } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { isWithin } from '../glue/paths';
import type { Entry } from './types';

const MOST_ENTRIES = 2000;
const LONGEST_NAME = 255;

const inOrder = new Intl.Collator('en', { numeric: true }).compare;

/** An error that is the request's fault, with its HTTP status. */
export const refusal = (status: number, message: string): Error => Object.assign(new Error(message), { status });

/** The names along a path that the editor gave, which has slashes on any system. */
export function namesOf(path: string): string[] {
  const names = path === '' ? [] : path.split('/');
  for (const name of names) {
    if (name === '' || name.startsWith('.') || /[\\:\p{Cc}]/u.test(name) || Buffer.byteLength(name) > LONGEST_NAME) {
      throw refusal(
        400,
        `"${path}" is not a name in the data folder. No part may be empty, begin with a dot, hold \\ or :, or be over ${LONGEST_NAME} bytes long.`,
      );
    }
  }
  return names;
}

export class DataFolder {
  constructor(readonly root: string) {}

  /** The real path of what exists there. With `create`, folders that are missing are made. */
  async find(names: readonly string[], create = false): Promise<string> {
    await mkdir(this.root, { recursive: true });
    const root = await realpath(this.root);
    let path = root;
    for (const name of names) {
      // Whatever goes wrong shows in the next line, or when the file is opened.
      if (create) await mkdir(join(path, name)).catch(() => undefined);
      const next = await inside(root, join(path, name));
      if (!next) throw refusal(404, `There is no "${names.join('/')}" in the data folder.`);
      path = next;
    }
    return path;
  }

  /** Folders come first. Hidden files, devices and links that lead out are not shown. */
  async list(names: readonly string[]): Promise<{ entries: Entry[]; more: number }> {
    const [root, folder] = [await this.find([]), await this.find(names)];
    if (!(await stat(folder)).isDirectory()) throw refusal(400, `"${names.join('/')}" is not a folder.`);
    const all = (await readdir(folder)).filter((name) => !name.startsWith('.')).sort(inOrder);
    const entries: Entry[] = [];
    for (const name of all.slice(0, MOST_ENTRIES)) {
      const path = await inside(root, join(folder, name));
      const stats = path && (await stat(path).catch(() => undefined));
      if (stats && (stats.isFile() || stats.isDirectory()))
        entries.push({ name, isFolder: stats.isDirectory(), size: stats.size });
    }
    entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder));
    return { entries, more: Math.max(0, all.length - MOST_ENTRIES) };
  }
}

async function inside(root: string, path: string): Promise<string | undefined> {
  const real = await realpath(path).catch(() => undefined);
  if (!real || !isWithin(root, real)) return undefined;
  const names = relative(root, real).split(sep);
  return names.some((name) => name.startsWith('.')) ? undefined : real;
}
