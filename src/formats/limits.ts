// What a file may ask for. A header's claims are checked here before anything is allocated.
import { freemem, totalmem } from 'node:os';
import { inflateRawSync, inflateSync } from 'node:zlib';
import { sharedRows } from '../data/memory';

/** Over four hours of 128 channels at 1 kHz, in 16 GB of memory. */
const MOST_VALUES = 2e9;
export const MOST_FILE_BYTES = 16e9;
export const MOST_CHANNELS = 4096;
export const MOST_EVENTS = 200_000;
export const MOST_FILES = 10_000;
/** The most that one Buffer holds on every supported Node.js. */
export const MOST_BUFFER_BYTES = 2 ** 32 - 1;
/** Deflate cannot do better than 1032 to 1. */
const BEST_COMPRESSION = 1040;
const SMALL_BYTES = 2 ** 24;

export function sizeText(bytes: number): string {
  if (bytes < 1e6) return `${bytes} bytes`;
  return bytes < 1e9 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
}

function freeMemory(): number {
  // Only Linux counts the file cache as free.
  const machine = process.platform === 'linux' ? freemem() : totalmem();
  return Math.min(machine, (process.constrainedMemory() || Infinity) - process.memoryUsage.rss());
}

/** The system grants more memory than it has, and then kills the process that uses it. */
export function checkMemory(bytes: number): void {
  if (bytes > SMALL_BYTES && bytes > freeMemory()) {
    throw new Error(
      `It needs ${sizeText(bytes)} of memory, and ${sizeText(freeMemory())} is free. Read fewer or shorter files.`,
    );
  }
}

/** What a stream of unknown size may unpack to. zlib holds it twice, and its samples then need room too. */
export function roomToUnpack(): number {
  return Math.floor(Math.max(Math.min(MOST_BUFFER_BYTES, freeMemory() / 4), SMALL_BYTES));
}

export function checkShape(channels: number, samples: number): void {
  if (![channels, samples].every((count) => Number.isInteger(count) && count >= 0)) {
    throw new Error(`It claims ${channels} channels of ${samples} samples, so it is damaged.`);
  }
  if (channels > MOST_CHANNELS) throw new Error(`It has ${channels} channels, and the limit is ${MOST_CHANNELS}.`);
  if (channels * samples > MOST_VALUES) {
    throw new Error(
      `${channels} channels of ${samples} samples are past the limit of ${MOST_VALUES / 1e9} billion values. Read fewer or shorter files.`,
    );
  }
}

/** Rows of zeros for a reader to fill. */
export function allocateRows(channels: number, samples: number): Float64Array[] {
  checkShape(channels, samples);
  checkMemory(8 * channels * samples);
  return sharedRows(channels, samples);
}

export function checkEventCount(count: number): void {
  if (count > MOST_EVENTS) throw new Error(`It has more than ${MOST_EVENTS} events, which is the limit.`);
}

export function cutOff(what: string, needed: number, size: number): Error {
  return new Error(`The file is cut off: ${what} needs ${needed} bytes, and it has ${size}. Copy or export it again.`);
}

/** Inflates a zlib stream, or with `raw` a zip entry, to no more than the `size` that its header claims. */
export function inflate(bytes: Uint8Array, { size, raw = false }: { size: number; raw?: boolean }): Buffer {
  if (size > MOST_BUFFER_BYTES) {
    throw new Error(
      `It unpacks to ${sizeText(size)}, which is too much: the limit is ${sizeText(MOST_BUFFER_BYTES)}. Unpack it first.`,
    );
  }
  if (size > BEST_COMPRESSION * bytes.length) {
    throw new Error(
      `It is damaged or cut off: ${sizeText(bytes.length)} of compressed data claim to hold ${sizeText(size)}, which is too much.`,
    );
  }
  // zlib gathers pieces and then joins them.
  checkMemory(2 * size);
  try {
    return (raw ? inflateRawSync : inflateSync)(bytes, { maxOutputLength: Math.max(size, 1) });
  } catch (error) {
    const isLarger = (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
    const reason = isLarger ? `it holds more than the ${size} bytes that it claims` : (error as Error).message;
    throw new Error(`Its compressed data is damaged or cut off: ${reason}. Copy or export it again.`);
  }
}
