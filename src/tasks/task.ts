export type Report = (text: string) => void;

/** Work that may run on another thread. Its input and output must survive a structured clone. */
export interface Task<I, O> {
  readonly file: string;
  readonly name: string;
  /** A person is likely to run it again within minutes, so the workers stay. */
  readonly keepsWarm?: boolean;
  readonly run: (input: I, report: Report) => O | Promise<O>;
}

/** `export const readTask = defineTask(__filename, 'readTask', …)`: a worker finds it by that file and name. */
export function defineTask<I, O>(
  file: string,
  name: string,
  run: Task<I, O>['run'],
  more?: Pick<Task<I, O>, 'keepsWarm'>,
): Task<I, O> {
  return { file, name, run, ...more };
}

/** Where tasks run: a pool of workers in Node-RED, this thread in a script. */
export interface Runner {
  /** How many tasks make progress at once. */
  readonly width: number;
  run<I, O>(task: Task<I, O>, input: I): Promise<O>;
  report: Report;
}

export const inline: Runner = {
  width: 1,
  run: async (task, input) => task.run(input, inline.report),
  report: () => undefined,
};

/** Maps `items` with no more at once than the runner can take, and starts none after a failure. */
export async function inParallel<T, R>(
  runner: Runner,
  items: readonly T[],
  work: (item: T, index: number) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  let next = 0;
  const lane = async (): Promise<void> => {
    try {
      for (let index = next++; index < items.length; index = next++) results[index] = await work(items[index], index);
    } catch (error) {
      next = items.length;
      throw error;
    }
  };
  await Promise.all(Array.from({ length: runner.width }, lane));
  return results;
}
