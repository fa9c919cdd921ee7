// Keeps a node from showing its last live status after the stream has stopped.
import type { Chunk } from '../../../src/data/chunk';
import { lengthOf, PATIENCE } from '../../../src/live/chunks';
import type { Host } from '../glue/definition';

export class Silence {
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly host: Pick<Host, 'throttledStatus'>) {}

  /** `chunk` has passed its check. */
  hear(chunk: unknown): void {
    const seconds = Math.min(3600, PATIENCE + lengthOf(chunk as Chunk) / (chunk as Chunk).rate);
    this.close();
    this.timer = setTimeout(() => this.host.throttledStatus('no samples', 'idle'), 1000 * seconds).unref();
  }

  close(): void {
    clearTimeout(this.timer);
  }
}
