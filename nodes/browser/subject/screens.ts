// Draws the page: the signal check and the report between runs, and the cues during one.
import type { Action, BarView, Mood, Outcome, PageView, SignalView } from '../../../src/live/calibration/scene';
import { element, fill, made, moveTo, say } from './elements';
import { isMuted, sound } from './tones';

const CROSS = 'M-14 0h28M0-14v28';
const RING = 'M-30 0a30 30 0 1 0 60 0a30 30 0 1 0-60 0';
const ARROWS: readonly (readonly [RegExp, string])[] = [
  [/\bleft\b/i, 'M40 0H-40M-14-26-40 0l26 26'],
  [/\bright\b/i, 'M-40 0H40M14-26 40 0 14 26'],
  [/\b(up|tongue)\b/i, 'M0 40V-40M-26-14 0-40l26 26'],
  [/\b(down|feet|foot)\b/i, 'M0-40V40M-26 14 0 40l26-26'],
];
const OUTCOMES: Record<Outcome, readonly [string, Mood]> = {
  hit: ['Hit', 'good'],
  wrong: ['Wrong way', 'bad'],
  missed: ['No answer', 'plain'],
  spoiled: ['Bad signal', 'poor'],
};
/** Where the threshold lies along a track, in percent. The target's width in the styles is the rest. */
const THRESHOLD_AT = 70;

const arrowOf = (label: string): number => ARROWS.findIndex(([pattern]) => pattern.test(label.replace(/_/g, ' ')));

function showSignal(signal: SignalView | null): void {
  element('check').hidden = !signal;
  if (!signal) return;
  fill('picture', [signal.picture], (innerHTML) => made('div', { innerHTML }));
  say('summary', signal.summary, signal.mood);
  fill('advice', signal.advice, ([where, what]) => made('p', {}, made('b', {}, where), ` ${what}`));
}

function showBar({ bars, trouble, caveat }: BarView, wanted: string | undefined, isRunning: boolean): void {
  const isSwapped = bars.length === 2 && (arrowOf(bars[0].label) === 1 || arrowOf(bars[1].label) === 0);
  const ordered = isSwapped ? [bars[1], bars[0]] : bars;
  const labels = ordered.map(({ label }) => label);
  fill('bars', labels, (label) =>
    made('div', {}, made('div', { className: 'fill' }), made('div', { className: 'target' }, made('bdi', {}, label))),
  );
  element('bars').className = `${bars.length === 2 ? 'pair' : ''} ${trouble ? 'troubled' : ''}`;
  ordered.forEach(({ label, reach }, at) => {
    const track = element('bars').children[at];
    track.className = label === wanted ? 'track wanted' : 'track';
    const width = THRESHOLD_AT * Math.min(1, reach) + (100 - THRESHOLD_AT) * Math.max(0, reach - 1);
    (track.firstElementChild as HTMLElement).style.width = `${width}%`;
  });
  say('trouble', trouble ? `${trouble}.` : '');
  say('caveat', isRunning ? '' : (caveat ?? ''));
}

function showRun({ cue, scene, signal }: PageView): void {
  const { phase, label, trial = 1, trials } = cue;
  const isPaused = phase === 'paused';
  // Words would draw the eyes while the subject imagines, and in practice the bar has its own.
  const isWarned = phase === 'rest' && scene.running === 'calibration' && signal?.mood === 'bad';
  const warning = isWarned ? (signal.advice[0]?.[0] ?? signal.summary) : '';
  say('label', isPaused ? 'Paused' : (label ?? ''));
  say('note', isPaused ? 'No signal is coming in. This trial will be taken when it does.' : warning, 'poor');
  const [outcome, mood] = scene.outcome && (phase === 'imagine' || phase === 'rest') ? OUTCOMES[scene.outcome] : [''];
  say('outcome', outcome, mood);
  say('tally', scene.tally ?? '');
  element('run').dataset.outcome = scene.outcome ?? '';
  element('sign').setAttribute('d', label === undefined ? CROSS : (ARROWS[arrowOf(label)]?.[1] ?? RING));
  element('progress').style.width = `${trials ? (100 * (trial - 1)) / trials : 0}%`;
}

export function show(view: PageView, press: (action: Action) => void): void {
  const { cue, scene, signal, bar } = view;
  const { running, report, step, buttons } = scene;
  sound(cue, Boolean(scene.hasSound));
  Object.assign(document.body.dataset, { phase: cue.phase, step, run: running ?? '' });
  element('run').hidden = !running;
  element('lobby').hidden = element('steps').hidden = Boolean(running);
  moveTo(running ? 'corner' : 'report', 'buttons', running ? null : 'hint');
  moveTo(running ? 'below' : 'report', 'feedback', running ? null : 'buttons');
  fill('buttons', buttons, ({ action, text, isEnabled, isNext }) =>
    made('button', { disabled: !isEnabled, className: isNext ? 'next' : '', onclick: () => press(action) }, text),
  );
  // A calibration shows no bar: the subject would answer to a model that is about to be replaced.
  element('feedback').hidden = !bar || running === 'calibration';
  if (bar) showBar(bar, running && cue.phase === 'imagine' ? cue.label : undefined, Boolean(running));
  if (running) return showRun(view);
  const steps = scene.steps.map((name, at) => [name, at === step] as const);
  fill('steps', steps, ([name, isCurrent]) => made('li', { ariaCurrent: isCurrent ? 'step' : null }, name));
  showSignal(signal);
  say('title', report.title, report.mood);
  fill('lines', report.lines, (line) => made('p', {}, line));
  const canGrow = document.fullscreenEnabled && !document.fullscreenElement;
  const gains = [canGrow && 'full screen', scene.hasSound && isMuted() && 'sound'].filter(Boolean).join(' and ');
  const hints = [buttons.length === 0 && 'Runs are started from Node-RED.', gains && `Click for ${gains}.`];
  say('hint', hints.filter(Boolean).join(' '));
}

export function showOffline(): void {
  const report = { title: 'No connection', mood: 'bad', lines: ['Waiting for Node-RED.'] } as const;
  show(
    { cue: { phase: 'idle' }, scene: { steps: [], step: 0, report, buttons: [] }, signal: null, bar: null },
    () => 0,
  );
  say('hint', '');
  document.body.dataset.phase = 'offline';
}
