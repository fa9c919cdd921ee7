// A zip file stands for the recordings in it, as a folder does.
import { join, posix } from 'node:path';
import { listed } from '../../data/describe';
import { isNpz } from '../readers/arrays/npz';
import { inOrder, isSidecar } from '../find/files';
import type { Folders } from '../find/folders';
import { checkNotPackage, Stranger } from '../readers/foreign/refuse';
import { openBytes } from './input-file';
import { MOST_FILE_BYTES, sizeText } from '../limits';
import type { InputFile } from '../reader';
import { isZip, zipEntries, type ZipEntry } from './zip';

export interface Member {
  /** The archive's path, and then its own within it. */
  readonly path: string;
  open(): InputFile;
}

/** NumPy's .npz is a zip file too, and is one recording. */
export function isArchive(file: InputFile): boolean {
  const head = file.bytes(0, Math.min(file.size, 1024));
  return isZip(head) && !isNpz(head);
}

export function membersOf(archive: InputFile, folders: Folders): Member[] {
  const entries = zipEntries(archive);
  const paths = entries.map(({ path }) => path);
  checkNotPackage(paths);
  const size = entries.reduce((sum, entry) => sum + entry.size, 0);
  if (size > MOST_FILE_BYTES) {
    throw new Error(`It unpacks to ${sizeText(size)}, and the limit is ${sizeText(MOST_FILE_BYTES)}. Unpack it first.`);
  }
  const byPath = new Map(entries.map((entry) => [posix.normalize(entry.path).toLowerCase(), entry]));
  const pathOf = ({ path }: ZipEntry): string => join(archive.path ?? '', posix.normalize(`/${path}`));
  const open = (entry: ZipEntry): InputFile => {
    const folder = posix.dirname(entry.path);
    let content: InputFile | undefined;
    return {
      name: posix.basename(entry.path),
      path: pathOf(entry),
      size: entry.size,
      bytes: (start, length) => (content ??= openBytes(entry.unpack())).bytes(start, length),
      sibling(name) {
        const found = byPath.get(posix.join(folder, name.replaceAll('\\', '/')).toLowerCase());
        if (!found) return archive.sibling(name);
        if (found !== entry) folders.companions.add(pathOf(found));
        return open(found);
      },
      namesIn: (other) =>
        paths.filter((path) => posix.dirname(path) === posix.join(folder, other)).map((path) => posix.basename(path)),
    };
  };
  const own = entries.filter(({ path }) => !isSidecar(posix.basename(path)));
  if (own.length === 0) throw new Stranger(`It holds no recording${paths.length ? `, only ${listed(paths, 6)}` : ''}.`);
  return own.sort((a, b) => inOrder(a.path, b.path)).map((entry) => ({ path: pathOf(entry), open: () => open(entry) }));
}
