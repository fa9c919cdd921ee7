import { account } from '../tasks/garbage';

const LEAST_SHARED = 2 ** 12;
/** A growable buffer comes straight from the system and goes back to it, where malloc would keep a freed one. */
const LEAST_GROWABLE_BYTES = 2 ** 20;
/** malloc returns larger ones by itself, and a growable buffer cannot be as large as a recording may. */
const MOST_GROWABLE_BYTES = 2 ** 26;

/** Zeros that a worker gets by reference. Small arrays are cheaper to copy. */
export function sharedArray(length: number): Float64Array {
  if (length < LEAST_SHARED) return new Float64Array(length);
  const bytes = 8 * length;
  const isGrowable = bytes >= LEAST_GROWABLE_BYTES && bytes <= MOST_GROWABLE_BYTES;
  const buffer = new SharedArrayBuffer(bytes, isGrowable ? { maxByteLength: bytes } : undefined);
  account(buffer);
  return new Float64Array(buffer, 0, length);
}

/** A row of zeros for each channel, as `createRecording` and `createTrials` want them. */
export function sharedRows(channels: number, samples: number): Float64Array[] {
  // A view that begins over 4 GB into its buffer reaches a worker with the wrong offset, and so the wrong samples.
  if (samples >= 2 ** 20 || channels * samples >= 2 ** 28)
    return Array.from({ length: channels }, () => sharedArray(samples));
  const all = sharedArray(channels * samples);
  return Array.from({ length: channels }, (_, row) => all.subarray(row * samples, (row + 1) * samples));
}
