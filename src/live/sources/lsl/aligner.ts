// Carries markers from their sender's clock to the signal's, and holds each until its sample has come.
import type { PlacedMarker } from './chunker';
import { localClock } from './clock';
import { carry, type Clock } from './stamp-clock';
import { REMEMBERED_SECONDS, type Timeline } from './timeline';

const MOST_WAITING = 1000;
const PATIENCE_SECONDS = 10;

interface Waiting {
  readonly label: string;
  readonly time: number;
  readonly clock: Clock;
  readonly arrived: number;
}

export class Aligner {
  /** How many were left out. */
  dropped = 0;
  private waiting: Waiting[] = [];

  constructor(
    private readonly warn: (text: string) => void,
    private readonly now = localClock,
  ) {}

  add(label: string, time: number, clock: Clock): void {
    if (this.waiting.length >= MOST_WAITING) this.drop(`over ${MOST_WAITING} wait for their samples.`);
    else if (Number.isNaN(time)) this.drop('they have no time stamp.');
    else this.waiting.push({ label, time, clock, arrived: this.now() });
  }

  /** Gives the markers whose samples are known. Call it with no signal too, to let the old ones go. */
  place(signal?: { readonly timeline: Timeline; readonly clock: Clock }): PlacedMarker[] {
    if (this.waiting.length === 0) return [];
    const placed: PlacedMarker[] = [];
    this.waiting = this.waiting.filter(({ label, time, clock, arrived }) => {
      const carried = signal && carry(time, clock, signal.clock);
      const index = carried === undefined ? undefined : signal!.timeline.locate(carried);
      if (typeof index === 'number') placed.push({ index, label });
      else if (index === 'before')
        this.drop(`they are stamped before the signal connected, or over ${REMEMBERED_SECONDS} s behind it.`);
      else if (this.now() - arrived < PATIENCE_SECONDS) return true;
      else if (!signal || index === 'after')
        this.drop(
          `no samples reached their time stamps in ${PATIENCE_SECONDS} s. Stamp with LSL's clock, or the date.`,
        );
      else this.drop('a clock cannot be measured. Open UDP ports 16572 to 16603 on the machines that send.');
      return false;
    });
    return placed;
  }

  private drop(reason: string): void {
    this.dropped++;
    this.warn(`Markers are left out: ${reason}`);
  }
}
