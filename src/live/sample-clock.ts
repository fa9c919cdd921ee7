const MEMORY_SECONDS = 5;

/** The wall clock, in seconds. It never steps. */
export const wallTime = (): number => performance.now() / 1000;

/**
 * Says which sample the amplifier is taking at a moment. A chunk can come late but never early, so of the recent
 * chunks the one that came soonest after its last sample sets the clock.
 */
export class SampleClock {
  /** Each chunk's claim for the sample at time zero. Only those that may yet be the highest are kept, falling. */
  private claims: { readonly time: number; readonly origin: number }[] = [];
  private rate = 0;

  reset(): void {
    this.claims = [];
  }

  /** The samples before `end` had come by `time`. */
  observe(end: number, rate: number, time: number): void {
    const origin = end - time * rate;
    this.rate = rate;
    while (this.claims.length > 0 && this.claims.at(-1)!.origin <= origin) this.claims.pop();
    this.claims.push({ time, origin });
    while (this.claims[0].time < time - MEMORY_SECONDS) this.claims.shift();
  }

  sampleAt(time: number): number | undefined {
    return this.claims.length > 0 ? Math.round(this.claims[0].origin + time * this.rate) : undefined;
  }
}
