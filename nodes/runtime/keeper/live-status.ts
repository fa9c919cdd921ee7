// What bci-model shows while a stream runs, and once it has stopped.
import { percent, plural } from '../../../src/data/describe';
import type { Slid } from '../../../src/live/decide/predictor';
import type { Host } from '../glue/definition';

/** With no chunk for this long, in seconds or in chunks, the stream has stopped. */
const SILENCE = 1.5;
const SILENT_CHUNKS = 2;
const LONGEST_TIMER = 2 ** 30;

export class LiveStatus {
  private skipped = 0;
  private timer: NodeJS.Timeout | undefined;
  private duration = 0;

  constructor(
    private readonly host: Pick<Host, 'warn' | 'status' | 'throttledStatus'>,
    private readonly hasStarter: boolean,
  ) {}

  /** Gives the number of windows that were skipped just before these predictions. */
  show(slid: Slid, isResampling: boolean, isLast: boolean): number {
    const { host } = this;
    const { predictions, skipped, duration, warnings = [] } = slid;
    warnings.forEach(host.warn);
    if (skipped > 0 && this.skipped === 0)
      host.warn('Behind the stream by over a second, so stale windows are skipped. If it goes on, lengthen the hop.');
    const total = (this.skipped += skipped);
    if (total > 0) host.throttledStatus(`behind: skipped ${plural(total, 'window')}`, 'warning');
    else if (predictions) {
      const who = predictions.starter ? 'starter' : this.hasStarter ? 'own model' : 'live';
      const cause = predictions.causes!.at(-1);
      const guess = `${predictions.labels.at(-1)} ${percent(Math.max(...predictions.probabilities.at(-1)!))}`;
      if (cause) host.throttledStatus(who === 'live' ? cause : `${who}: ${cause}`, 'warning');
      else host.throttledStatus(`${who}: ${guess}${isResampling ? ', resampled' : ''}`);
    }
    if (predictions) this.skipped = 0;
    this.duration = duration ?? this.duration;
    const wait = isLast ? SILENCE : Math.max(SILENCE, SILENT_CHUNKS * this.duration);
    const stopped = (): void =>
      host.status(`the stream has ${isLast ? 'ended' : 'stopped'}`, isLast ? 'idle' : 'warning');
    this.timer = setTimeout(stopped, Math.min(LONGEST_TIMER, 1000 * wait)).unref();
    return total;
  }

  /** For as long as the node has something else to show. */
  rest(): void {
    clearTimeout(this.timer);
  }
}
