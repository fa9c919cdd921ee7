// The script of each worker in the pool.
import { createRequire } from 'node:module';
import { worker, workerEmit } from 'workerpool';
import { countShared, promptCollection } from './garbage';
import type { Task } from './task';
import { publishOffersWith } from './team';

const load = createRequire(__filename);

/** An idle worker never collects its garbage unprompted, so it would keep the last data that it saw. */
const TIDY_MS = 3000;

let known: number | undefined;
let tidy: NodeJS.Timeout | undefined;

publishOffersWith(workerEmit);

worker({
  /** `shared` is the main thread's count of shared bytes, any of which an earlier task may have left here. */
  async run(file: string, name: string, input: unknown, shared: number) {
    countShared(shared - (known ?? shared));
    known = shared;
    clearTimeout(tidy);
    try {
      return await (load(file)[name] as Task<unknown, unknown>).run(input, workerEmit);
    } finally {
      tidy = setTimeout(promptCollection, TIDY_MS);
    }
  },
});
