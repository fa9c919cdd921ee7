// The subject's page: its link to Node-RED.
import type { Action, PageView } from '../../../src/live/calibration/scene';
import { show, showOffline } from './screens';
import { unmute } from './tones';

const RETRY_MS = 1000;
/** The server repeats the cue every two seconds. */
const SILENCE_MS = 5000;
const PARTS = { node: 'node', scene: 'scene', signal: 'signal', bar: 'bar', message: 'cue' };

const address = (path: string, query: string): string => `${location.pathname.replace(/\/$/, '')}/${path}${query}`;

/** A browser gives up for good on an error status, and never notices a link that has gone quiet. */
function listen(): void {
  const events = new EventSource(address('events', location.search));
  const view: Partial<PageView> & { node?: string } = {};
  let watchdog: number | undefined;
  const retry = (): void => {
    clearTimeout(watchdog);
    events.close();
    showOffline();
    setTimeout(listen, RETRY_MS);
  };
  const wait = (): void => {
    clearTimeout(watchdog);
    watchdog = window.setTimeout(retry, SILENCE_MS);
  };
  // It names the node that it shows, which need not be the one that a plain address would find by now.
  const press = (action: Action): void => {
    const url = address(`press/${action}`, `?node=${encodeURIComponent(view.node!)}`);
    fetch(url, { method: 'POST', headers: { 'X-BCI-Page': '1' } }).catch(() => undefined);
  };
  events.onerror = retry;
  for (const [event, part] of Object.entries(PARTS)) {
    events.addEventListener(event, ({ data }: MessageEvent<string>) => {
      wait();
      Object.assign(view, { [part]: JSON.parse(data) });
      // The cue is the last of the first parts to come.
      if (view.cue) show(view as PageView, press);
    });
  }
  wait();
}

// Either may be refused, as on a phone or over plain HTTP, and the page works without them.
document.addEventListener('click', () => {
  unmute();
  document.documentElement.requestFullscreen?.().catch(() => undefined);
  navigator.wakeLock?.request('screen').catch(() => undefined);
});
showOffline();
listen();
