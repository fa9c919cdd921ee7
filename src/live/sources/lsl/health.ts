// The status line of an inlet that is connected.
import { plural } from '../../../data/describe';
import { RateMeter } from '../stream/meter';

export const SILENCE_SECONDS = 2;
/** How long a loss keeps the status yellow. */
const WORRY_SECONDS = 10;

export interface Status {
  readonly text: string;
  readonly tone: 'ok' | 'busy' | 'warning' | 'error';
}

export class Health {
  repeated = 0;
  private readonly meter = new RateMeter();
  private lastSamples: number | undefined;
  private lastLoss = -Infinity;
  private lost = 0;

  constructor(
    private readonly name: string,
    private readonly channels: number,
    private readonly rate: number,
    private readonly lostBefore: number,
  ) {}

  /** `count` is of all samples so far, the lost ones included. */
  observe(count: number, lost: number, now: number): void {
    if (this.isSilent(now)) this.meter.reset();
    if (lost - this.lostBefore > this.lost) this.lastLoss = now;
    [this.lost, this.lastSamples] = [lost - this.lostBefore, now];
    this.meter.observe(count, now);
  }

  /** The stated rate is what the chunks carry, so a sender that keeps another makes every frequency wrong. */
  wrongRate(): boolean {
    return this.meter.measure(this.rate)?.differs ?? false;
  }

  status(now: number): Status {
    const { name, lost, rate } = this;
    if (this.lastSamples === undefined) return { text: `${name}: waiting for samples`, tone: 'busy' };
    if (this.isSilent(now)) return { text: `${name}: the samples have stopped`, tone: 'warning' };
    const measured = this.meter.measure(rate);
    const parts = [
      `${this.channels} ch`,
      measured ? `${measured.rate.toFixed(1)} Hz${measured.differs ? `, not ${rate}` : ''}` : 'measuring the rate',
      ...(lost > 0 ? [`${plural(lost, 'sample')} lost`] : []),
      ...(this.repeated > 0 ? [`${this.repeated} repeated`] : []),
    ];
    const isWorrying = measured?.differs || now - this.lastLoss < WORRY_SECONDS;
    return { text: `${name}: ${parts.join(', ')}`, tone: isWorrying ? 'warning' : 'ok' };
  }

  private isSilent(now: number): boolean {
    return now - (this.lastSamples ?? now) > SILENCE_SECONDS + 1 / this.rate;
  }
}
