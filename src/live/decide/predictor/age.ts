// How long ago a stream's samples were taken, as far as their times of arrival can tell.

/** A decision older than this, in seconds, is of no use. */
export const STALE = 1;
/** A source's clock may be this much slower than it says. */
const DRIFT = 0.05;
/** A backlog that has not shrunk by this many seconds is none: the source had paused. */
const LEAST_PROGRESS = 0.2;
/** How long that is watched for: after a break of unknown length, and where the source vouches that there was none. */
const [PATIENCE, LONG_PATIENCE] = [2, 10];
/** A stream whose chunks have come on time for this long is a real one. */
const PACED = 1;
const JITTER = 0.25;

export interface Arrival {
  /** In seconds of the stream. */
  readonly end: number;
  readonly duration: number;
  /** Whether a counter says that no time is missing before it. */
  readonly isCounted: boolean;
}

export class Age {
  /** Whether it has ever kept real time. */
  hasKeptPace = false;
  /** The seconds that were last taken for a pause of the source, until someone takes them. */
  pause: number | undefined;
  /** Wall time less stream time, for the chunks that came soonest. */
  private soonest = Infinity;
  private shortest = Infinity;
  private pace = { offset: Infinity, since: 0 };
  private behind: { offset: number; since: number; patience: number } | undefined;

  /** Gives the time in the stream before which windows are too old, and the age of the chunk's last sample. */
  next({ end, duration, isCounted }: Arrival, now: number): { stale: number; age: number } {
    const offset = now - end;
    if (!(Math.abs(offset - this.pace.offset) < JITTER)) this.pace = { offset, since: now };
    this.hasKeptPace ||= now - this.pace.since >= PACED;
    // A source that sends long chunks cannot do better than their length.
    this.shortest = Math.min(this.shortest, duration);
    this.soonest = Math.min(offset, this.soonest + (this.behind ? 0 : DRIFT * duration));
    if (offset - this.soonest <= STALE) this.behind = undefined;
    else this.watch(offset, now, isCounted);
    const age = offset - this.soonest;
    return { stale: end + age - STALE - this.shortest, age };
  }

  private watch(offset: number, now: number, isCounted: boolean): void {
    const { behind } = this;
    const patience = Math.min(behind?.patience ?? Infinity, isCounted ? LONG_PATIENCE : PATIENCE);
    const isSteady = behind && offset > behind.offset - LEAST_PROGRESS && offset < behind.offset + STALE;
    this.behind = isSteady ? { ...behind, patience } : { offset, since: now, patience };
    if (now - this.behind.since < patience) return;
    this.pause = offset - this.soonest;
    [this.soonest, this.behind] = [offset, undefined];
  }
}
