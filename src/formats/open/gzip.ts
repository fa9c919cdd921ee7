// A gzipped file stands for the file in it, and so do its gzipped companions.
import { constants, gunzipSync } from 'node:zlib';
import { openBytes } from './input-file';
import { roomToUnpack, sizeText } from '../limits';
import type { InputFile } from '../reader';

type Warn = (text: string) => void;

/** `a.edf.gz` holds `a.edf`, and `a.xdfz` holds `a.xdf`. */
export function innerName(name: string): string {
  return name.replace(/\.gz(ip)?$|(?<=\.xdf)z$/i, '');
}

/** The size that gzip states wraps round at 4 GB, and is lost in a cut, so the limit is kept while unpacking. */
export function gunzip(packed: Buffer, warn: Warn, room = roomToUnpack()): Buffer {
  const attempt = (finishFlush: number): Buffer | undefined => {
    try {
      return gunzipSync(packed, { maxOutputLength: room, chunkSize: 2 ** 18, finishFlush });
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'Z_BUF_ERROR') return undefined;
      throw new Error(
        code === 'ERR_BUFFER_TOO_LARGE'
          ? `It unpacks to more than ${sizeText(room)}, which is the limit with the memory that is free. Unpack it first.`
          : `Its compressed data is damaged: ${message}. Copy it again.`,
      );
    }
  };
  const whole = attempt(constants.Z_FINISH);
  if (whole) return whole;
  const part = attempt(constants.Z_SYNC_FLUSH);
  if (!part?.length) throw new Error('Its compressed data is cut off at the start. Copy it again.');
  warn(`Its compressed data is cut off. Read the first ${sizeText(part.length)} that it held.`);
  return part;
}

export function gunzipped(file: InputFile, warn: Warn): InputFile {
  const sibling = (name: string): InputFile | undefined => {
    const found = file.sibling(name) ?? file.sibling(`${name}.gz`);
    return found && gunzipped(found, warn);
  };
  const isPacked = file.size >= 3 && file.bytes(0, 3).toString('hex') === '1f8b08';
  if (!isPacked) return { ...file, sibling };
  const { size, bytes } = openBytes(gunzip(file.bytes(), warn));
  return { ...file, name: innerName(file.name), size, bytes, sibling };
}
