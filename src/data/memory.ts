const MOST_BALLAST = 2 ** 27;
const LEAST_SHARED = 2 ** 12;
const ballast = new WeakMap<ArrayBufferLike, ArrayBuffer>();

/**
 * V8 does not count shared memory when it decides to collect, so dead recordings would pile up. An ordinary buffer
 * that is never touched is counted, and takes no real memory.
 */
export function account(buffer: ArrayBufferLike): void {
  if (buffer.byteLength >= 2 ** 20 && !ballast.has(buffer)) {
    ballast.set(buffer, new ArrayBuffer(Math.min(buffer.byteLength, MOST_BALLAST)));
  }
}

/** Zeros that a worker gets by reference. Small arrays are cheaper to copy. */
export function sharedArray(length: number): Float64Array {
  if (length < LEAST_SHARED) return new Float64Array(length);
  const buffer = new SharedArrayBuffer(8 * length);
  account(buffer);
  return new Float64Array(buffer);
}

/** A row of zeros for each channel, as `createRecording` and `createTrials` want them. */
export function sharedRows(channels: number, samples: number): Float64Array[] {
  // One array holds at most 2³² numbers, and far fewer on a 32-bit system.
  if (samples >= 2 ** 20) return Array.from({ length: channels }, () => sharedArray(samples));
  const all = sharedArray(channels * samples);
  return Array.from({ length: channels }, (_, row) => all.subarray(row * samples, (row + 1) * samples));
}
