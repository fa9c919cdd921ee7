import { performance } from 'node:perf_hooks';

/** A replay earns credit by running ahead, and keeps this much of it while it has time to spare. */
const MOST_CREDIT = 5;
/** The event loop rests for this long only when nothing is waiting. */
const IDLE = 0.005;

export interface Clocks {
  /** Seconds, in all and with nothing to do. */
  readonly wall: number;
  readonly idle: number;
}

function readClocks(): Clocks {
  return { wall: performance.now() / 1000, idle: performance.nodeTiming.idleTime / 1000 };
}

/** How far this process is behind a stream. A source that pauses, or whose clock is slow, does not make it late. */
export class Lateness {
  private behind = 0;
  private last: (Clocks & { duration: number }) | undefined;

  /** In seconds, on taking up a chunk of this duration. */
  next(duration: number, now = readClocks()): number {
    if (this.last) {
      const [wall, idle] = [now.wall - this.last.wall, now.idle - this.last.idle];
      // A source sends a chunk once it has it all, and this has the time of the one before to work on that one.
      const allowed = Math.max(duration, this.last.duration);
      this.behind += wall - allowed;
      // Having rested, it had caught up, and can be behind only by what it has worked since.
      if (idle > IDLE) this.behind = Math.max(-MOST_CREDIT, Math.min(this.behind, Math.max(0, wall - idle - allowed)));
    }
    this.last = { ...now, duration };
    return this.behind;
  }
}
