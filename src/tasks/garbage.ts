// V8 does not count shared memory when it decides to collect, so dead recordings would pile up on every thread that
// has seen them. Each thread counts it here instead.

const COLLECT_EVERY = 2 ** 25;
/** Past the growth in outside memory at which V8 collects. It is never touched, so it takes no real memory. */
const PROMPT_BYTES = 2 ** 26 + 2 ** 24;

const counted = new WeakSet<ArrayBufferLike>();
let total = 0;
let collectedAt = 0;

/** All the shared bytes that this thread has met. */
export const sharedBytes = (): number => total;

export function countShared(bytes: number): void {
  total += bytes;
  if (total - collectedAt < COLLECT_EVERY) return;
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
