// The subject's page. The sign stays in the middle, so that the eyes need not move.
import type { Cue } from '../../../src/live/cue';

const RETRY_MS = 1000;
/** The server repeats the cue every two seconds. */
const SILENCE_MS = 5000;
const CROSS = 'M-14 0h28M0-14v28';
const RING = 'M-30 0a30 30 0 1 0 60 0a30 30 0 1 0-60 0';
const ARROWS: readonly (readonly [RegExp, string])[] = [
  [/\bleft\b/i, 'M40 0H-40M-14-26-40 0l26 26'],
  [/\bright\b/i, 'M-40 0H40M14-26 40 0 14 26'],
  [/\b(up|tongue)\b/i, 'M0 40V-40M-26-14 0-40l26 26'],
  [/\b(down|feet|foot)\b/i, 'M0-40V40M-26 14 0 40l26-26'],
];

type View = Pick<Cue, 'label' | 'trial' | 'trials'> & { readonly phase: Cue['phase'] | 'offline' };

const WORDS: Partial<Record<View['phase'], readonly [string, string]>> = {
  idle: ['Ready', 'Imagine each cue while it is green. Click for full screen.'],
  paused: ['Paused', 'The signal has stopped. This trial will be taken again.'],
  done: ['Done', 'Thank you.'],
  cancelled: ['Stopped', ''],
  offline: ['No connection', 'Waiting for Node-RED.'],
};

const element = (id: string): HTMLElement => document.getElementById(id)!;

function show({ phase, label, trial = 1, trials }: View): void {
  const [title, note] = WORDS[phase] ?? [label ?? '', ''];
  const arrow = ARROWS.find(([pattern]) => pattern.test(label?.replace(/_/g, ' ') ?? ''))?.[1];
  document.body.dataset.phase = phase;
  element('label').textContent = title;
  element('note').textContent = note;
  element('sign').setAttribute('d', label === undefined ? CROSS : (arrow ?? RING));
  element('progress').style.width = `${phase === 'done' ? 100 : trials ? (100 * (trial - 1)) / trials : 0}%`;
}

/** A browser gives up for good on an error status, and never notices a link that has gone quiet. */
function listen(): void {
  const events = new EventSource(`${location.pathname.replace(/\/$/, '')}/events${location.search}`);
  let watchdog: number | undefined;
  const retry = (): void => {
    clearTimeout(watchdog);
    events.close();
    show({ phase: 'offline' });
    setTimeout(listen, RETRY_MS);
  };
  const wait = (): void => {
    clearTimeout(watchdog);
    watchdog = window.setTimeout(retry, SILENCE_MS);
  };
  events.onerror = retry;
  events.onmessage = ({ data }: MessageEvent<string>) => {
    wait();
    show(JSON.parse(data) as Cue);
  };
  wait();
}

// Either may be refused, as on a phone or over plain HTTP, and the page works without them.
document.addEventListener('click', () => {
  document.documentElement.requestFullscreen?.().catch(() => undefined);
  navigator.wakeLock?.request('screen').catch(() => undefined);
});
listen();
