// Tells from their paths whose the files are. It runs on a worker, since a user's pattern may be slow.
import { statSync } from 'node:fs';
import { basename, join, relative, resolve, sep } from 'node:path';
import { listed } from '../../data/describe';
import { inOrder } from '../../data/provenance';
import type { Provenance } from '../../data/types';
import { findFiles, type Found } from './files';
import { Folders } from './folders';

export interface Split {
  readonly subjects: readonly { readonly subject: string; readonly found: readonly Found[] }[];
  readonly warnings: readonly string[];
}

/** In order of trust. B0101T is session 01 of B01, R04 is a run, and P300 is nobody. */
const USUAL = [
  /(?<![a-z\d])sub-[a-z\d]+/i,
  /(?<![a-z\d])(?:subject|subj|sub|participant)[ _-]?\d+/i,
  /(?<![A-Za-z\d])(?:(?:[Ss]\d{1,3}|A\d\d|P0?\d\d)(?!\d)|B\d\d(?=\d\d[TE]))/,
];
/** How many of the folders that all the files share may still name their subject, as in sub-01/ses-1/eeg. */
const NEAR_FOLDERS = 3;
/** What a BIDS data set holds beside its recordings. */
const NOT_RAW = /(^|\/)(derivatives|sourcedata|code|stimuli|phenotype|anat|func|dwi|fmap|beh|meg)\//;

const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
export const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

/** Each path's parts, and how many folders they all share. */
function partsOf(paths: readonly string[]): { parts: string[][]; shared: number } {
  const parts = paths.map((path) => path.split(sep));
  let shared = 0;
  while (parts.every((own) => shared < own.length - 1 && own[shared] === parts[0][shared])) shared++;
  return { parts, shared };
}

function compile(pattern: string): RegExp {
  try {
    return new RegExp(pattern);
  } catch (error) {
    throw new Error(`Option "subject" needs a regular expression, such as VP\\d+. ${(error as Error).message}.`);
  }
}

/** What sets the files apart is searched first, and only then the folders above. */
function namesOf(paths: readonly string[], pattern: string): (string | undefined)[] {
  if (pattern === 'none') return paths.map(() => undefined);
  const { parts, shared } = partsOf(paths);
  const rules = pattern ? [compile(pattern)] : USUAL;
  return parts.map((own) => {
    const above = pattern ? [own.join('/')] : own.slice(Math.max(0, shared - NEAR_FOLDERS), shared).reverse();
    for (const text of [own.slice(shared).join('/'), ...above]) {
      // A folder above must be the name and no more, so that a folder such as "S3 backup" is nobody.
      const isWhole = (match: RegExpExecArray): boolean =>
        Boolean(pattern) || !above.includes(text) || match[0] === text;
      const match = rules.map((rule) => rule.exec(text)).find((found) => found?.[0] && isWhole(found));
      if (match) return match[1] || match[0];
    }
    return undefined;
  });
}

/** Of files that are read together. Among several people's, a file that names nobody counts as someone else's. */
export function provenanceOfFiles(paths: readonly string[], pattern: string, subject?: string): Provenance[] {
  const { parts, shared } = partsOf(paths);
  const areDistinct = new Set(paths.map((path) => basename(path))).size === paths.length;
  const files = parts.map((own) => own.slice(areDistinct ? -1 : shared).join('/'));
  const names = subject === undefined ? namesOf(paths, pattern) : paths.map(() => subject);
  const isKnown = names.every(Boolean) || new Set(names.filter(Boolean)).size > 1;
  return files.map((file, at) => ({ file, ...(isKnown && { subject: names[at] ?? file }) }));
}

/** A folder of people often has a folder for each, so it is searched to any depth. */
async function findDeep(paths: readonly string[]): Promise<Found[]> {
  const found = new Map<string, Found>();
  for (const path of paths.map((own) => resolve(own))) {
    const isDeep = isFolder(path);
    for (const file of await findFiles([isDeep ? join(path, '**', '*') : path], new Folders())) {
      if (!isDeep || !NOT_RAW.test(relative(path, file.path).split(sep).join('/'))) found.set(file.path, file);
    }
  }
  if (found.size === 0) throw new Error(`There are no recordings in ${listed(paths)}. Check the path.`);
  return [...found.values()];
}

export async function splitFiles(paths: readonly string[], pattern: string): Promise<Split> {
  const all = await findDeep(paths);
  const names = namesOf(
    all.map(({ path }) => path),
    pattern,
  );
  const bySubject = new Map<string | undefined, Found[]>();
  all.forEach((file, at) => bySubject.get(names[at])?.push(file) ?? bySubject.set(names[at], [file]));
  const strays = listed(
    (bySubject.get(undefined) ?? []).map(({ path }) => basename(path)),
    4,
  );
  const advice = 'Set "subject" to a pattern for the name, such as VP\\d+.';
  const subjects = [...bySubject].flatMap(([subject, found]) => (subject === undefined ? [] : [{ subject, found }]));
  if (subjects.length === 0) throw new Error(`No subject's name is found in the paths of ${strays}. ${advice}`);
  return {
    subjects: subjects.sort((a, b) => inOrder(a.subject, b.subject)),
    warnings: strays ? [`Left out ${strays}: the path names no subject. ${advice}`] : [],
  };
}
