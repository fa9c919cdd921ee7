// One pool of workers for the process. It is workerpool rather than piscina, which brings a native add-on.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { pool as createPool, type Pool } from 'workerpool';
import { sharedBytes } from './garbage';
import type { Report, Runner, Task } from './task';

const WIDTH = Math.min(availableParallelism(), 4);
/** An idle worker never collects its garbage, so it would keep the last data that it saw. */
const IDLE_MS = 10_000;
/** A small nursery keeps each worker's footprint down; the samples are not on the heap. */
const LIMITS = { maxYoungGenerationSizeMb: 12 };

let pool: Pool | undefined;
let running = 0;
let idle: NodeJS.Timeout | undefined;

/** Ends the workers unless they are busy. The next task starts new ones. */
export async function stopIdleWorkers(): Promise<void> {
  if (running > 0) return;
  const stopping = pool;
  pool = undefined;
  clearTimeout(idle);
  await stopping?.terminate(true);
}

function explain(error: Error & { code?: string }): Error {
  if (error.code === 'ERR_WORKER_OUT_OF_MEMORY' || /out of memory|allocation failed/i.test(error.message)) {
    return new Error('The worker ran out of memory. Use fewer trials, channels or bands.');
  }
  if (error.name === 'TerminateError' || /terminated unexpectedly/i.test(error.message)) {
    return new Error('The worker died before it finished. Send the message again.');
  }
  return new Error(error.message, { cause: error });
}

async function runInPool<I, O>(
  task: Task<I, O>,
  input: I,
  signal: AbortSignal,
  report: Report,
  tries = WIDTH,
): Promise<O> {
  signal.throwIfAborted();
  clearTimeout(idle);
  pool ??= createPool(join(__dirname, 'worker.js'), {
    maxWorkers: WIDTH,
    workerType: 'thread',
    // A busy worker cannot answer a polite request to stop.
    workerTerminateTimeout: 20,
    workerThreadOpts: { resourceLimits: LIMITS },
  });
  const job = pool.exec('run', [task.file, task.name, input, sharedBytes()], { on: report });
  const cancel = (): void => void job.cancel();
  signal.addEventListener('abort', cancel);
  running++;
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
    if (--running === 0) idle = setTimeout(() => void stopIdleWorkers(), IDLE_MS).unref();
  }
}

/** Runs tasks on the workers. `signal` stops them, in mid-calculation if need be. */
export function pooled(signal: AbortSignal, report: Report): Runner {
  return { width: WIDTH, report, run: (task, input) => runInPool(task, input, signal, report) };
}
