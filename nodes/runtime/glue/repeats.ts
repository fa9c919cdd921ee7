const AT_FIRST = 5;
const QUIET_MS = 10_000;
const MOST_TEXTS = 50;

/** A stream raises one error with every chunk. This lets each text through a few times, and then now and then. */
export class Repeats {
  private readonly told = new Map<string, { count: number; at: number }>();

  forget(): void {
    this.told.clear();
  }

  isDue(text: string, now = performance.now()): boolean {
    const { count, at } = this.told.get(text) ?? { count: 0, at: now };
    if (count >= AT_FIRST && now - at < QUIET_MS) return false;
    this.told.delete(text);
    this.told.set(text, { count: count + 1, at: now });
    if (this.told.size > MOST_TEXTS) this.told.delete(this.told.keys().next().value!);
    return true;
  }
}
