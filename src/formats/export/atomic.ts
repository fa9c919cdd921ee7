import { randomBytes } from 'node:crypto';
import { access, constants, open, readdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';

const STALE_MS = 600_000;
const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder does not exist',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EACCES: 'it is read-only, or its folder is',
  EPERM: 'it is read-only, or its folder is',
  EROFS: 'the disk is read-only',
  EISDIR: 'it is a folder',
};

export function writeError(path: string, error: unknown): Error {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new Error(`Cannot write ${path}: ${REASONS[code] ?? message}.`, { cause: error });
}

/** Removes the temporary files that a crash left beside `target`. A recent one may be another writer's. */
async function sweep(target: string): Promise<void> {
  const prefix = `.${basename(target)}.`;
  for (const name of await readdir(dirname(target))) {
    if (!name.startsWith(prefix) || !/^[0-9a-f]{8}\.tmp$/.test(name.slice(prefix.length))) continue;
    const path = join(dirname(target), name);
    if (Date.now() - (await stat(path)).mtimeMs > STALE_MS) await rm(path);
  }
}

/**
 * Replaces `path` so that a crash leaves the old file or the new one, whole. The write-file-atomic package needs a
 * newer Node.js, cannot stream, and replaces a read-only file.
 */
export async function writeAtomically(
  path: string,
  content: string | Uint8Array | Iterable<string | Uint8Array>,
): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const temporary = join(dirname(target), `.${basename(target)}.${randomBytes(4).toString('hex')}.tmp`);
  try {
    const earlier = await stat(target).catch(() => undefined);
    if (earlier) {
      // A rename ignores the file's own permissions, and so does root.
      if (!(earlier.mode & 0o222)) throw Object.assign(new Error('read-only'), { code: 'EACCES' });
      if (!earlier.isFile()) throw new Error(earlier.isDirectory() ? 'it is a folder' : 'it is not an ordinary file');
      await access(target, constants.W_OK);
    }
    const file = await open(temporary, 'wx', earlier?.mode);
    try {
      await writeFile(file, content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
    await sweep(target).catch(() => undefined);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw writeError(path, error);
  }
}
