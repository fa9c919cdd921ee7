import { localClock } from './clock';

const QUIET_SECONDS = 300;
const MOST_SAID = 100;

/** Keeps a trouble that comes back on every attempt, or a peer with endless new ones, from flooding the log. */
export class Repeats {
  private readonly said = new Map<string, number>();

  isNew(text: string, now = localClock()): boolean {
    for (const [old, time] of this.said) {
      if (now - time < QUIET_SECONDS) break;
      this.said.delete(old);
    }
    if (this.said.has(text) || this.said.size >= MOST_SAID) return false;
    this.said.set(text, now);
    return true;
  }
}
