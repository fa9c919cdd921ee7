// The script of each worker in the pool.
import { createRequire } from 'node:module';
import { worker, workerEmit } from 'workerpool';
import type { Task } from './task';

const load = createRequire(__filename);

worker({
  run: (file: string, name: string, input: unknown) =>
    (load(file)[name] as Task<unknown, unknown>).run(input, workerEmit),
});
