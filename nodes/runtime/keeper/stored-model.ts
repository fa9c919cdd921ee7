// Keeps a model in step with its file.
import { createHash } from 'node:crypto';
import { unwatchFile, watchFile, type Stats } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { writeAtomically } from '../../../src/formats/export/atomic';
import type { Model } from '../../../src/pipeline/model';
import { openModel, writeModel } from '../../../src/pipeline/model-file';
import type { Runner } from '../../../src/tasks/task';

/** Polling sees a file that is renamed into place, or whose folder comes later, on any file system. */
const POLL_MS = 300;
const MOST_BYTES = 2 ** 28;

const identity = ({ ino, size, mtimeMs, ctimeMs }: Stats): string => [ino, size, mtimeMs, ctimeMs].join();
/** Leaves out the change time, which a new owner or permission moves too. */
const version = ({ ino, mtimeMs }: Stats, text: string): string =>
  [ino, mtimeMs, createHash('sha1').update(text).digest('hex')].join();

/** A pipe or a device would never end, and a huge file would stall the process. */
export async function readModelText(path: string): Promise<string> {
  const stats = await stat(path);
  if (!stats.isFile() || stats.size > MOST_BYTES) throw new Error(`Cannot load ${path}: it is not a model file.`);
  return readFile(path, 'utf8');
}

export class StoredModel {
  /** Set while the file is being read or written. It never rejects. */
  busy: Promise<void> | undefined;
  private seen: string | undefined;
  private taken: string | undefined;
  private readonly poll = (): void => void this.refresh();

  constructor(
    private readonly path: string,
    private readonly runner: Runner,
    private readonly onLoad: (model: Model) => void,
    private readonly onError: (error: unknown) => void,
  ) {
    watchFile(path, { interval: POLL_MS, persistent: false }, this.poll);
    this.poll();
  }

  /** Loads the file if it has changed. A bad one is reported once, and leaves the last good model in use. */
  refresh(): Promise<void> {
    return this.inTurn(async () => {
      const stats = await stat(this.path).catch(() => undefined);
      if (!stats || identity(stats) === this.seen) return;
      this.seen = identity(stats);
      const text = await readModelText(this.path);
      const earlier = this.taken;
      this.taken = version(stats, text);
      if (this.taken !== earlier) this.onLoad(await openModel(text, this.path, this.runner));
    }).catch(this.onError);
  }

  /** `keep` is called first, after any load that is under way, so that an older file cannot replace the model. */
  save(model: Model, keep: () => void): Promise<void> {
    return this.inTurn(async () => {
      keep();
      const text = await writeModel(model, this.runner);
      await writeAtomically(this.path, text);
      const stats = await stat(this.path);
      [this.seen, this.taken] = [identity(stats), version(stats, text)];
    });
  }

  async close(): Promise<void> {
    unwatchFile(this.path, this.poll);
    await this.busy;
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const result = (this.busy ?? Promise.resolve()).then(work);
    const done = (): void => void (this.busy === settled && (this.busy = undefined));
    const settled: Promise<void> = (this.busy = result.then(done, done));
    return result;
  }
}
