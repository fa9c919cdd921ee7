// The clock that a stream's samples are stamped with. That should be LSL's, but muse-lsl, and many scripts, give dates.
import { SampleClock } from '../../sample-clock';
import { localClock, type Offset, type RemoteClock } from './clock';

/** Seconds since 1970, from 2001 on. LSL's clock counts from the machine's start. */
const EARLIEST_DATE = 1e9;
/** Dates that come further than this from ours are not read from our clock. They may be those of a replay. */
const NEAR_SECONDS = 10;
const MICROSECONDS = 1e6;

export interface Clock {
  /** Of LSL's clock on the sender's machine. */
  readonly offset: Offset | undefined;
  /** Where the stamps are dates: they, less our clock. */
  readonly calendar?: number | undefined;
}

const isAlike = (a: Offset, b: Offset): boolean => Math.abs(a.seconds - b.seconds) <= a.error + b.error;

/** A stamp of one stream as one of another. Undefined until both clocks are measured. */
export function carry(time: number, from: Clock, to: Clock): number | undefined {
  if (!from.offset || !to.offset) return undefined;
  // Two programs on one machine share a clock. A difference within the error of measuring it would only add noise.
  if (isAlike(from.offset, to.offset) && (from.calendar === undefined) === (to.calendar === undefined)) return time;
  return time - (from.calendar ?? from.offset.seconds) + (to.calendar ?? to.offset.seconds);
}

export class StampClock implements Clock {
  private readonly arrivals = new SampleClock();
  private isDated = false;

  /** `isHere` is for a sender that is known to run on this machine. */
  constructor(
    private readonly remote: Pick<RemoteClock, 'offset'>,
    private readonly isHere: boolean,
  ) {}

  get offset(): Offset | undefined {
    return this.remote.offset;
  }

  /** LSL cannot ask another machine for its date. So there it is reckoned from the samples that came soonest. */
  get calendar(): number | undefined {
    const { offset } = this;
    if (!this.isDated || !offset || offset.seconds + localClock() > EARLIEST_DATE) return undefined;
    const reckoned = this.arrivals.sampleAt(0)! / MICROSECONDS;
    const ours = Date.now() / 1000 - localClock();
    const isOurs = this.isHere || isAlike(offset, { seconds: 0, error: 0 });
    return isOurs && Math.abs(ours - reckoned) < NEAR_SECONDS ? ours : reckoned;
  }

  /** `time` is the stamp of the last sample that has come. */
  observe(time: number | undefined, now = localClock()): void {
    if (time === undefined || !Number.isFinite(time)) return;
    this.isDated = time > EARLIEST_DATE;
    if (this.isDated) this.arrivals.observe(time * MICROSECONDS, MICROSECONDS, now);
  }
}
