import { setImmediate } from 'node:timers/promises';

export const MOST_WAITING = 100;
const SLICE_MS = 10;

interface Job {
  readonly weight: number;
  /** Handles its own errors. */
  readonly run: () => void | Promise<void>;
}

let light = 0;

/** How many live chunks wait in all the queues. A fast playback holds back while there are many. */
export const waitingChunks = (): number => light;

/** Runs jobs one at a time, in order, and refuses more than it could ever catch up with. */
export class Queue {
  private waiting: Job[] = [];
  private load = 0;
  private draining: Promise<void> | undefined;

  /** Returns false where the queue is full. */
  add(job: Job): boolean {
    if (this.draining) {
      if (this.load + job.weight > MOST_WAITING) return false;
      this.load += job.weight;
      if (job.weight < 1) light++;
      this.waiting.push(job);
      return true;
    }
    const result = job.run();
    if (result) this.draining = this.drain(result);
    return true;
  }

  async empty(): Promise<void> {
    await this.draining;
  }

  private async drain(first: Promise<void>): Promise<void> {
    await first;
    let deadline = performance.now() + SLICE_MS;
    while (this.waiting.length > 0) {
      for (const job of this.waiting.splice(0)) {
        this.load -= job.weight;
        if (job.weight < 1) light--;
        await job.run();
        if (performance.now() < deadline) continue;
        await setImmediate();
        deadline = performance.now() + SLICE_MS;
      }
    }
    this.load = 0;
    this.draining = undefined;
  }
}
