// Goes through the files that were asked for, and through those in any zip file among them.
import { basename } from 'node:path';
import { listed } from '../data/describe';
import type { Report } from '../tasks/task';
import { gunzipped, innerName } from './open/gzip';
import { isArchive, membersOf } from './open/members';
import { findFiles, type Found } from './find/files';
import { Folders } from './find/folders';
import { Stranger } from './readers/foreign/refuse';
import { openBytes, openFile, readError } from './open/input-file';
import { checkMemory, MOST_FILES } from './limits';
import type { SourceOptions } from './options';
import type { InputFile } from './reader';
import { decode, type Decoded } from './decode';

interface Source {
  /** Empty for a Buffer. */
  readonly path: string;
  /** As messages name it. */
  readonly title: string;
  /** It was asked for by name, and so is never skipped. */
  readonly named: boolean;
  readonly isMember?: boolean;
  open(): InputFile;
}

interface Failure {
  readonly source: Source;
  readonly error: unknown;
}

/** A folder often holds a download beside what was unpacked from it, and each trial would be there twice. */
function unpackedTwins(sources: readonly Source[]): (source: Source) => boolean {
  const names = new Set(sources.map(({ path }) => basename(path)));
  return ({ path, named, isMember }) => {
    const inner = innerName(basename(path));
    return !named && (isMember || inner !== basename(path)) && names.has(inner);
  };
}

function conclude(decoded: Decoded[], failures: Failure[], { companions }: Folders, warnings: string[]): Decoded[] {
  const results = decoded.filter(({ path }) => !companions.has(path!));
  const own = failures.filter(({ source }) => !companions.has(source.path));
  const fatal = own.find(({ source, error }) => source.named || !(error instanceof Stranger));
  // Where nothing could be read, a format that is known by name says the most.
  const telling = own.find(({ error }) => error instanceof Stranger && error.reason === error.message);
  const failure = fatal ?? (results.length > 0 ? undefined : (telling ?? own[0] ?? failures[0]));
  if (failure) {
    const { source, error } = failure;
    throw source.title ? new Error(`${source.title}: ${readError(error)}`, { cause: error }) : error;
  }
  const reasonOf = ({ error }: Failure): string => (error as Stranger).reason;
  for (const reason of new Set(own.map(reasonOf))) {
    const titles = own.filter((one) => reasonOf(one) === reason).map(({ source }) => source.title);
    warnings.push(`Skipped ${listed(titles)}: ${reason}`);
  }
  return results.length > 0 ? results : decoded;
}

/** Whether a file is another's companion is known only once all are read, so failures wait until then. */
async function decodeAll(
  sources: Source[],
  options: SourceOptions,
  folders: Folders,
  report: Report,
  warnings: string[],
): Promise<Decoded[]> {
  const hasTwin = unpackedTwins(sources);
  const decoded: Decoded[] = [];
  const failures: Failure[] = [];
  let bytes = 0;
  for (let index = 0; index < sources.length; index++) {
    const source = sources[index];
    if (folders.companions.has(source.path)) continue;
    report(sources.length > 1 ? `reading ${index + 1} of ${sources.length}` : 'reading');
    try {
      if (hasTwin(source)) throw new Stranger('a file of that name is there unpacked.');
      const own: string[] = [];
      const file = gunzipped(source.open(), (text) => own.push(text));
      if (!source.isMember && isArchive(file)) {
        const members = membersOf(file, folders).map((member) => {
          const title = basename(member.path) + (source.title && ` in ${source.title}`);
          return { ...member, title, named: false, isMember: true };
        });
        if (sources.length + members.length > MOST_FILES)
          throw new Error(`With those in it, there are more than ${MOST_FILES} files, which is the limit.`);
        sources.splice(index + 1, 0, ...members);
        continue;
      }
      const one = await decode(file, options, folders, own);
      decoded.push(one);
      if (one.content.kind !== 'packed')
        bytes += one.content.channels.length * one.content.channels[0].samples.byteLength;
    } catch (error) {
      failures.push({ source, error });
    }
    // Joining takes as much again, and many small files must not creep up on the limit.
    if (decoded.length > 1) checkMemory(bytes);
  }
  return conclude(decoded, failures, folders, warnings);
}

export async function decodeInput(
  input: readonly string[] | Uint8Array,
  options: SourceOptions,
  report: Report,
  warnings: string[],
  found?: readonly Found[],
): Promise<Decoded[]> {
  const folders = new Folders();
  const sources = ArrayBuffer.isView(input)
    ? [{ path: '', title: '', named: true, open: () => openBytes(input) }]
    : (found ?? (await findFiles(input, folders))).map(({ path, named }) => {
        return { path, named, title: basename(path), open: () => openFile(path, folders) };
      });
  return decodeAll(sources, options, folders, report, warnings);
}
