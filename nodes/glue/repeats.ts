const QUIET_MS = 10_000;
const MOST_TEXTS = 50;

/** A stream raises one error with every chunk. This lets each text through now and then. */
export class Repeats {
  private readonly toldAt = new Map<string, number>();

  isDue(text: string, now = performance.now()): boolean {
    if (now - (this.toldAt.get(text) ?? -Infinity) < QUIET_MS) return false;
    this.toldAt.delete(text);
    this.toldAt.set(text, now);
    if (this.toldAt.size > MOST_TEXTS) this.toldAt.delete(this.toldAt.keys().next().value!);
    return true;
  }
}
