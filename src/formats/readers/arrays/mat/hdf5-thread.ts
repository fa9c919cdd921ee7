// HDF5's C library can loop or abort on a damaged file, and never gives memory back. So each file gets its own thread.
import { Worker, isMainThread, parentPort, workerData } from 'node:worker_threads';
import { Allowance } from './allowance';
import { parseHdf5 } from './hdf5';
import type { Value, Variables } from './value';

/** A sound file never takes this long over one array or slab, even on a small computer. */
const STALLED_MS = 30_000;
const DAMAGED = 'The MAT 7.3 file is damaged or cut short. Copy it again, or save it with -v7.';

interface Job {
  readonly bytes: Uint8Array;
  readonly mostBytes?: number;
  /** Counts up while the thread gets on. */
  readonly progress: Int32Array;
}

type Answer = { variables: Variables } | { refusal: string };

function buffersOf(value: Value): ArrayBuffer[] {
  if (value.type === 'numbers') return value.values.length > 4096 ? [value.values.buffer as ArrayBuffer] : [];
  if (value.type === 'cells') return value.items.flatMap(buffersOf);
  return value.type === 'struct' ? [...value.fields.values()].flat().flatMap(buffersOf) : [];
}

async function answer({ bytes, mostBytes, progress }: Job): Promise<void> {
  const allowance = new Allowance(mostBytes);
  try {
    const variables = await parseHdf5(bytes, allowance, () => Atomics.add(progress, 0, 1));
    parentPort!.postMessage({ variables } satisfies Answer, [...variables.values()].flatMap(buffersOf));
  } catch (error) {
    parentPort!.postMessage({ refusal: allowance.refused ? (error as Error).message : DAMAGED } satisfies Answer);
  }
}

export async function parseInThread(bytes: Uint8Array, mostBytes?: number): Promise<Variables> {
  const job: Job = { bytes, mostBytes, progress: new Int32Array(new SharedArrayBuffer(4)) };
  // The library prints its own account of an abort, which is of no use in Node-RED's log.
  const thread = new Worker(__filename, { workerData: job, stdout: true, stderr: true });
  let watch: NodeJS.Timeout | undefined;
  try {
    return await new Promise((resolve, reject) => {
      let seen = -1;
      watch = setInterval(() => {
        if (seen === Atomics.load(job.progress, 0)) reject(new Error(DAMAGED));
        seen = Atomics.load(job.progress, 0);
      }, STALLED_MS);
      thread.on('message', (reply: Answer) =>
        'variables' in reply ? resolve(reply.variables) : reject(new Error(reply.refusal)),
      );
      thread.on('error', (cause) => reject(new Error(`The MAT 7.3 reader stopped: ${cause.message}`, { cause })));
      thread.on('exit', () => reject(new Error(DAMAGED)));
    });
  } finally {
    clearInterval(watch);
    await thread.terminate();
  }
}

if (!isMainThread && require.main === module) void answer(workerData as Job);
