// One pool of workers for the process. It is workerpool rather than piscina, which brings a native add-on.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { pool as createPool, type Pool } from 'workerpool';
import { account, sharedBytes } from './garbage';
import type { Report, Runner, Task } from './task';
import { endOffer, failOffer, helpTask, isOpen, WORKER_DIED, type Offer } from './team';

const WIDTH = Math.min(availableParallelism(), 4);
const IDLE_MS = 10_000;
/** After a task that a person is likely to run again, the workers stay this long with their compiled code. */
const WARM_MS = 300_000;
/** A small nursery keeps each worker's footprint down; the samples are not on the heap. */
const LIMITS = { maxYoungGenerationSizeMb: 6 };

let pool: Pool | undefined;
let running = 0;
let idle: NodeJS.Timeout | undefined;
let warmUntil = 0;
/** What running tasks would like help with, and whose each is. */
const offers = new Map<Offer, { readonly signal: AbortSignal }>();
const queued = new Int32Array(new SharedArrayBuffer(4));

/** Ends the workers unless they are busy. The next task starts new ones. */
export async function stopIdleWorkers(): Promise<void> {
  if (running > 0) return;
  const stopping = pool;
  pool = undefined;
  warmUntil = 0;
  clearTimeout(idle);
  await stopping?.terminate(true);
}

function explain(error: Error & { code?: string }): Error {
  if (error.code === 'ERR_WORKER_OUT_OF_MEMORY' || /out of memory|allocation failed/i.test(error.message)) {
    return new Error('The worker ran out of memory. Use fewer trials, channels or bands.');
  }
  if (error.name === 'TerminateError' || /terminated unexpectedly/i.test(error.message)) return new Error(WORKER_DIED);
  return new Error(error.message, { cause: error });
}

/** Gives each spare worker to the oldest offer. */
function sendHelpers(): void {
  for (const [offer, { signal }] of offers) {
    if (!isOpen(offer)) offers.delete(offer);
    while (running < WIDTH && isOpen(offer) && !signal.aborted) {
      runInPool(helpTask, { offer, queued }, signal, () => undefined).catch(() => {
        offers.delete(offer);
        failOffer(offer);
      });
    }
  }
}

function countRunning(change: number): void {
  running += change;
  Atomics.store(queued, 0, Math.max(0, running - WIDTH));
  clearTimeout(idle);
  // The task that follows a finished one comes first.
  if (change < 0 && offers.size > 0) setImmediate(sendHelpers);
  if (running === 0)
    idle = setTimeout(() => void stopIdleWorkers(), Math.max(IDLE_MS, warmUntil - performance.now())).unref();
}

async function runInPool<I, O>(
  task: Task<I, O>,
  input: I,
  signal: AbortSignal,
  report: Report,
  tries = WIDTH,
): Promise<O> {
  signal.throwIfAborted();
  pool ??= createPool(join(__dirname, 'worker.js'), {
    maxWorkers: WIDTH,
    workerType: 'thread',
    // A busy worker cannot answer a polite request to stop.
    workerTerminateTimeout: 20,
    workerThreadOpts: { resourceLimits: LIMITS },
  });
  const owner = { signal };
  const hear = (event: string | Offer): void => {
    if (typeof event === 'string') return report(event);
    for (const value of Object.values(event.input)) if (typeof value !== 'number') account(value.buffer);
    offers.set(event, owner);
    sendHelpers();
  };
  const job = pool.exec('run', [task.file, task.name, input, sharedBytes()], { on: hear });
  const cancel = (): void => void job.cancel();
  signal.addEventListener('abort', cancel);
  countRunning(1);
  try {
    return (await job) as O;
  } catch (error) {
    signal.throwIfAborted();
    // The pool learns that an idle worker has died only by handing it a task, which then never began.
    if (tries > 0 && /worker is terminated/i.test((error as Error).message))
      return await runInPool(task, input, signal, report, tries - 1);
    throw explain(error as Error);
  } finally {
    signal.removeEventListener('abort', cancel);
    for (const [offer, own] of offers) {
      if (own !== owner) continue;
      endOffer(offer);
      offers.delete(offer);
    }
    if (task.keepsWarm) warmUntil = performance.now() + WARM_MS;
    countRunning(-1);
  }
}

/** Runs tasks on the workers. `signal` stops them, in mid-calculation if need be. */
export function pooled(signal: AbortSignal, report: Report): Runner {
  return { width: WIDTH, report, run: (task, input) => runInPool(task, input, signal, report) };
}
