import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { namesIn, type Folders } from '../find/folders';
import { checkMemory, cutOff, MOST_BUFFER_BYTES, MOST_FILE_BYTES, sizeText } from '../limits';
import type { InputFile } from '../reader';

const MOST_AT_ONCE = 2 ** 30;
const TAIL_BYTES = 2 ** 16;
const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'There is no such file. Check the path.',
  ENOTDIR: 'There is no such file. Check the path.',
  EACCES: 'Node-RED is not allowed to read it. Check its permissions.',
};

/** A system error, in words. */
export function readError(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return REASONS[code] ?? message;
}

function roomFor(start: number, length: number, size: number): Buffer {
  if (![start, length].every((count) => Number.isInteger(count) && count >= 0)) {
    throw new Error(`The file is damaged: it points to ${length} bytes at ${start}.`);
  }
  if (start + length > size) throw cutOff('its content', start + length, size);
  if (length > MOST_BUFFER_BYTES) {
    throw new Error(
      `${sizeText(length)} is past this format's limit of ${sizeText(MOST_BUFFER_BYTES)}. Split the file.`,
    );
  }
  checkMemory(length);
  return Buffer.allocUnsafeSlow(length);
}

function fill(bytes: Buffer, path: string, start: number): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    for (let at = 0; at < bytes.length;) {
      const count = readSync(descriptor, bytes, at, Math.min(bytes.length - at, MOST_AT_ONCE), start + at);
      if (count === 0) throw new Error('The file became shorter while it was read. Try again.');
      at += count;
    }
    return bytes;
  } finally {
    closeSync(descriptor);
  }
}

export function openFile(path: string, folders: Folders): InputFile {
  const stats = statSync(path);
  // Opening a pipe or a device could wait for ever.
  if (!stats.isFile()) throw new Error('It is not an ordinary file.');
  const { size } = stats;
  if (size > MOST_FILE_BYTES) {
    throw new Error(`It is ${sizeText(size)}, and the limit is ${sizeText(MOST_FILE_BYTES)}. Split the recording.`);
  }
  return {
    name: basename(path),
    path,
    size,
    bytes: (start = 0, length = size - start) => fill(roomFor(start, length, size), path, start),
    sibling(name) {
      const found = folders.find(resolve(dirname(path), name));
      if (!found) return undefined;
      if (found !== path) folders.companions.add(found);
      return openFile(found, folders);
    },
    namesIn: (folder) => namesIn(resolve(dirname(path), folder)),
  };
}

export function openBytes(content: Uint8Array): InputFile {
  const size = content.length;
  return {
    name: '',
    size,
    bytes(start = 0, length = size - start) {
      const bytes = roomFor(start, length, size);
      bytes.set(content.subarray(start, start + length));
      return bytes;
    },
    sibling: () => undefined,
    namesIn: () => [],
  };
}

/** Where the run of `filler` bytes at a file's end starts. A crash leaves zeros in the space that was set aside. */
export function endOfContent(file: Pick<InputFile, 'size' | 'bytes'>, filler = 0): number {
  for (let end = file.size; end > 0; end -= TAIL_BYTES) {
    const start = Math.max(end - TAIL_BYTES, 0);
    const block = file.bytes(start, end - start);
    for (let at = block.length; at > 0; at--) if (block[at - 1] !== filler) return start + at;
  }
  return 0;
}

/** A file's name without its extension. */
export function stem(name: string): string {
  return name.replace(/(?<=.)\.[^.]*$/, '');
}
