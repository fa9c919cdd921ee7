// The signal check for the subject's page. A stream is followed only while a page looks.
import { createRequire } from 'node:module';
import type { Chunk } from '../../data/chunk';
import { finish } from '../../tasks/pause';
import { MOST_SAMPLES, Recent } from '../signals/recent';
import type { SignalView } from './scene';

const SECONDS = 3;
const REFRESH_SECONDS = 1;
const WATCH_SECONDS = 3;

const message = (summary: string): SignalView => ({ mood: 'plain', summary, advice: [], picture: '' });
const CHECKING = message('Checking the signal…');
const BROKEN: SignalView = {
  ...message('The signal keeps breaking off.'),
  mood: 'bad',
  advice: [['Samples are being lost.', 'Bring the headset nearer to its receiver, and check its battery.']],
};

export class SignalViewer {
  private recent: Recent | undefined;
  private view = CHECKING;
  /** On the wall clock: when a page last looked, when the view was made, and when it last had enough to go on. */
  private looked = -Infinity;
  private made = -Infinity;
  private fed = -Infinity;

  add(chunk: Chunk, now: number): void {
    if (now > this.looked + WATCH_SECONDS) this.recent = undefined;
    else if (this.recent) finish(this.recent.add(chunk));
  }

  /** To be asked only while the stream runs. */
  look(now: number): SignalView {
    if (!this.recent || now > this.looked + WATCH_SECONDS)
      [this.recent, this.view, this.fed] = [new Recent(SECONDS), CHECKING, now];
    this.looked = now;
    if (now < this.made + REFRESH_SECONDS) return this.view;
    const { layout, start, end } = this.recent;
    if (!layout || end - start < layout.rate) return now > this.fed + 2 * SECONDS ? BROKEN : this.view;
    const rows = this.recent.window(Math.min(end - start, MOST_SAMPLES, Math.floor(SECONDS * layout.rate)));
    // It brings the drawing code, which a flow with no page need not hold.
    const { viewOf } = createRequire(__filename)('./signal-picture') as typeof import('./signal-picture');
    this.made = this.fed = now;
    return (this.view = viewOf(layout, rows));
  }
}
