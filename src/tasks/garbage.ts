// V8 does not count shared memory when it decides to collect, so dead recordings would pile up on every thread that
// has seen them. Each thread counts it here instead.
import { isMainThread } from 'node:worker_threads';

const WORTH_FREEING = 2 ** 24;
/** Collecting Node-RED's heap takes a core for a tenth of a second, so it waits as V8 does for other outside memory. */
const COLLECT_EVERY = isMainThread ? 2 ** 26 : WORTH_FREEING;
/** Past the growth in outside memory at which V8 collects. It is never touched, so it takes no real memory. */
const PROMPT_BYTES = 2 ** 26 + 2 ** 24;

const counted = new WeakSet<ArrayBufferLike>();
let total = 0;
let collectedAt = 0;
let clearedAt = 0;

/** All the shared bytes that this thread has met. */
export const sharedBytes = (): number => total;

export function countShared(bytes: number): void {
  total += bytes;
  if (total - collectedAt >= COLLECT_EVERY) promptCollection();
}

/** Ahead of a new read. The last one's run let go of the one before it, which would else be held beside both. */
export function makeRoom(): void {
  if (total - clearedAt < WORTH_FREEING) return;
  clearedAt = total;
  promptCollection();
}

export function promptCollection(): void {
  collectedAt = total;
  try {
    void new ArrayBuffer(PROMPT_BYTES);
  } catch {
    // V8 has collected before it gives up.
  }
}

export function account(buffer: ArrayBufferLike): void {
  if (!(buffer instanceof SharedArrayBuffer) || counted.has(buffer)) return;
  counted.add(buffer);
  countShared(buffer.byteLength);
}

const LEAST_SHARED = 2 ** 12;
/**
 * A growable buffer comes straight from the system and goes back to it, where malloc would keep a freed one.
 * Reading it by index is very slow, so loops read a copy.
 */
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

export function sharedSingles(length: number): Float32Array {
  return new Float32Array(sharedArray(Math.ceil(length / 2)).buffer, 0, length);
}
