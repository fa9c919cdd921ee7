import { readdirSync, statSync } from 'node:fs';
import { basename, extname, join, resolve, sep } from 'node:path';
import { innerName } from '../open/gzip';
import type { Folders } from './folders';
import { checkNotPackage } from '../readers/foreign/refuse';
import { MOST_FILES } from '../limits';

export interface Found {
  readonly path: string;
  /** It was asked for by name, rather than found in a folder or by a glob. */
  readonly named: boolean;
}

/** Files that describe a recording, or the data set, and are not one. */
const SIDECAR =
  /^[.~]|\.([va]mrk|fdt|json|md|event|html?|pdf|png|jpe?g|svg|log|tmp|bak|ini|py|m)$|(^|_)(events|channels|electrodes|scans|sessions|participants)\.tsv$|^(readme|licen[cs]e|changes|records|annotators|sha\d+sums|md5sums)(\.txt)?$/i;

export const isSidecar = (name: string): boolean => SIDECAR.test(innerName(name));

/** The headers that a file of samples or markers may belong to. */
const HEADERS = new Map([
  ['.eeg', ['.vhdr', '.ahdr']],
  ['.dat', ['.vhdr']],
  ['.seg', ['.vhdr']],
  ['.vmrk', ['.vhdr']],
  ['.amrk', ['.ahdr']],
  ['.fdt', ['.set']],
]);

/** Puts run2 before run10. */
export const inOrder = new Intl.Collator('en', { numeric: true }).compare;

/** What is at a path, if anything that can be seen. */
function entryAt(path: string): 'folder' | 'file' | undefined {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return undefined;
  }
}

async function matches(pattern: string): Promise<string[] | undefined> {
  const { glob, isDynamicPattern } = await import('tinyglobby');
  const parts = pattern.split(sep);
  // Folders that exist are taken literally, even with brackets in their names.
  let fixed = parts.length - 1;
  while (fixed > 1 && !entryAt(parts.slice(0, fixed).join(sep))) fixed--;
  const rest = parts.slice(fixed).join('/');
  if (!isDynamicPattern(rest)) return undefined;
  const found = await glob(rest, {
    cwd: parts.slice(0, fixed).join(sep) + sep,
    absolute: true,
    expandDirectories: false,
  });
  return found.map((path) => resolve(path));
}

async function expand(path: string): Promise<Found[]> {
  const entry = entryAt(path);
  if (entry === 'file') return [{ path, named: true }];
  // Some programs keep one recording as a folder.
  if (entry) checkNotPackage([`${basename(path)}/`]);
  const all = entry ? readdirSync(path).map((name) => join(path, name)) : await matches(path);
  if (!all) throw new Error(`There is no file or folder ${path}. Check the path.`);
  const files = all.filter((file) => !isSidecar(basename(file)) && entryAt(file) !== 'folder');
  if (files.length > 0) return files.sort(inOrder).map((file) => ({ path: file, named: false }));
  throw new Error(
    entry
      ? `The folder ${path} has no recordings. For those in its subfolders, use a glob such as ${join(path, '**', '*.edf')}.`
      : `No recording matches ${path}. Check the path.`,
  );
}

function headerOrSelf(path: string, folders: Folders): string {
  const extension = extname(path);
  const headers = HEADERS.get(extension.toLowerCase()) ?? [];
  return headers.map((header) => folders.find(path.slice(0, -extension.length) + header)).find(Boolean) ?? path;
}

/** The files that paths, folders and globs stand for. One that is named twice is read once. */
export async function findFiles(paths: readonly string[], folders: Folders): Promise<Found[]> {
  const found = new Map<string, Found>();
  for (const path of paths) {
    for (const file of await expand(resolve(path))) {
      const header = headerOrSelf(file.path, folders);
      if (!found.has(header)) found.set(header, { path: header, named: file.named });
    }
    if (found.size > MOST_FILES) throw new Error(`Found ${found.size} files, and the limit is ${MOST_FILES}.`);
  }
  return [...found.values()];
}
