// As an outlet of liblsl 1.16 closes, it sends one sample that nobody pushed: a blank, or an old one from its pool with
// a new stamp. That could be a cue or a command. So a last sample that looks like one waits until the outlet shows that
// it is still open.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Sample } from './samples';

/** The pool holds 128 markers, or 5 s of signal, and a sample comes round again only after all of it. */
const POOL = { fewest: 100, seconds: 8, least: 1024, most: 2 ** 17 };
/** Time for a closing outlet to stop answering. */
const CLOSING_MS = 50;
const HASHED_CHARACTERS = 200;

function checksum({ values }: Sample): number {
  let sum = 0;
  for (const value of values) {
    if (typeof value === 'number') sum = 0.9 * sum + value;
    else for (const sign of value.slice(0, HASHED_CHARACTERS)) sum = (31 * sum + sign.charCodeAt(0)) % 2 ** 40;
  }
  return sum;
}

export class GhostGuard {
  /** What waits. If the connection ends, it was the ghost. */
  held: Sample | undefined;
  private readonly size: number;
  private recent = new Set<number>();
  private older = new Set<number>();
  private count = 0;

  constructor(
    rate: number,
    private readonly deliver: (samples: Sample[]) => void,
    private readonly isOpen: () => Promise<boolean>,
    private readonly signal: AbortSignal,
  ) {
    this.size = Math.min(Math.max(POOL.seconds * rate, POOL.least), POOL.most);
  }

  /** The promise is for the wait, where there is one. */
  push(samples: readonly Sample[]): Promise<void> | undefined {
    const ready = this.held ? [this.held, ...samples] : [...samples];
    let isRepeat = false;
    for (const sample of samples) isRepeat = this.remember(checksum(sample));
    const last = samples.at(-1);
    this.held = last?.stamped && (isRepeat || last.values.every((value) => !value)) ? ready.pop() : undefined;
    if (ready.length > 0 || !last) this.deliver(ready);
    return this.held && this.release(this.held);
  }

  private remember(sum: number): boolean {
    const isRepeat = ++this.count > POOL.fewest && (this.recent.has(sum) || this.older.has(sum));
    if (this.recent.add(sum).size >= this.size) [this.older, this.recent] = [this.recent, new Set()];
    return isRepeat;
  }

  private async release(sample: Sample): Promise<void> {
    do await sleep(CLOSING_MS);
    while (this.held === sample && !this.signal.aborted && !(await this.isOpen()));
    if (this.held !== sample || this.signal.aborted) return;
    this.held = undefined;
    this.deliver([sample]);
  }
}
