// Takes a file in pieces, since Node.js ends a request after five minutes. It gets its name only once it is whole.
import { constants } from 'node:fs';
import { lstat, open, readdir, rename, rm, statfs } from 'node:fs/promises';
import { join } from 'node:path';
import { writeError } from '../../../src/formats/export/atomic';
import { sizeText } from '../../../src/formats/limits';
import { namesOf, refusal, type DataFolder } from './folder';

const PART = '.bci-upload-';
const ABANDONED_MS = 3_600_000;
/** Node-RED must still be able to save its flows. */
const SPARE_BYTES = 50e6;

export interface Piece {
  readonly path: string;
  /** Made up by the sender, and the same for all of a file's pieces. */
  readonly upload: string;
  readonly offset: number;
  /** Of the whole file. */
  readonly size: number;
  readonly replace: boolean;
}

const taken = (path: string): Error => refusal(409, `"${path}" is already in the data folder.`);

async function placeOf(data: DataFolder, { path, upload }: Piece, create: boolean): Promise<[string, string, string]> {
  const names = namesOf(path);
  if (names.length === 0 || !/^[0-9a-f]{8,32}$/.test(upload)) throw refusal(400, 'An upload needs a name and an id.');
  const folder = await data.find(names.slice(0, -1), create);
  return [folder, join(folder, names.at(-1)!), join(folder, PART + upload)];
}

async function checkTarget(target: string, { path, replace }: Piece): Promise<void> {
  const stats = await lstat(target).catch(() => undefined);
  if (!stats) return;
  if (!stats.isFile() || !(stats.mode & 0o222))
    throw refusal(400, `"${path}" is a folder, a link or read-only, so it cannot be replaced.`);
  if (!replace) throw taken(path);
}

async function makeRoom(folder: string, size: number): Promise<void> {
  for (const name of (await readdir(folder)).filter((own) => own.startsWith(PART))) {
    const stats = await lstat(join(folder, name)).catch(() => undefined);
    if (stats && Date.now() - stats.mtimeMs > ABANDONED_MS) await rm(join(folder, name), { force: true });
  }
  const { bavail, bsize } = await statfs(folder);
  if (size + SPARE_BYTES > bavail * bsize)
    throw refusal(507, `The file has ${sizeText(size)}, and the disk has only ${sizeText(bavail * bsize)} free.`);
}

/** Gives the bytes that it now has. */
async function append(part: string, { offset, size }: Piece, body: AsyncIterable<Buffer>): Promise<number> {
  const flags = offset === 0 ? 'wx' : constants.O_WRONLY | constants.O_APPEND | constants.O_NOFOLLOW;
  const file = await open(part, flags);
  try {
    let length = (await file.stat()).size;
    if (length !== offset) throw refusal(400, 'A piece of the upload is missing. Upload the file again.');
    for await (const bytes of body) {
      length += bytes.length;
      if (length > size) throw refusal(413, `The upload is longer than the ${size} bytes that it stated.`);
      await file.appendFile(bytes);
    }
    if (length === size) await file.sync();
    return length;
  } finally {
    await file.close();
  }
}

export async function receive(
  data: DataFolder,
  piece: Piece,
  body: AsyncIterable<Buffer>,
  limit: number,
): Promise<{ received: number }> {
  const { path, offset, size, replace } = piece;
  if (![offset, size].every((count) => Number.isSafeInteger(count) && count >= 0))
    throw refusal(400, "An upload needs the file's size, and the piece's offset.");
  if (size > limit)
    throw refusal(413, `"${path}" has ${sizeText(size)}, and the limit is ${sizeText(limit)}. See bciUploadLimit.`);
  const [folder, target, part] = await placeOf(data, piece, offset === 0);
  try {
    await checkTarget(target, piece);
    if (offset === 0) await makeRoom(folder, size);
    const received = await append(part, piece, body);
    if (received < size) return { received };
    // Claiming the name fails if another has just taken it. A hard link would too, but FAT has none.
    if (!replace) await (await open(target, 'wx').catch(() => Promise.reject(taken(path)))).close();
    await rename(part, target);
    return { received };
  } catch (error) {
    await rm(part, { force: true }).catch(() => undefined);
    throw 'status' in (error as object) ? error : writeError(path, error);
  }
}

export async function abandon(data: DataFolder, piece: Piece): Promise<void> {
  const [, , part] = await placeOf(data, piece, false);
  await rm(part, { force: true });
}
