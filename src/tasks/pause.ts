import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 10;

export function finish<T>(work: Generator<unknown, T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Runs `work` on this thread in short slices, with a turn for the event loop between them. */
export async function finishInSlices<T>(work: Generator<void, T>, signal?: AbortSignal): Promise<T> {
  for (let deadline = performance.now() + SLICE_MS; ;) {
    const step = work.next();
    if (step.done) return step.value;
    if (performance.now() < deadline) continue;
    await setImmediate();
    signal?.throwIfAborted();
    deadline = performance.now() + SLICE_MS;
  }
}
