// The script of each worker in the pool.
import { createRequire } from 'node:module';
import { worker, workerEmit } from 'workerpool';
import { countShared } from './garbage';
import type { Task } from './task';

const load = createRequire(__filename);

let known: number | undefined;

worker({
  /** `shared` is the main thread's count of shared bytes, any of which an earlier task may have left here. */
  run(file: string, name: string, input: unknown, shared: number) {
    countShared(shared - (known ?? shared));
    known = shared;
    return (load(file)[name] as Task<unknown, unknown>).run(input, workerEmit);
  },
});
