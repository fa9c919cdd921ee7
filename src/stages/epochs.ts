import * as v from 'valibot';
import { listed, plural, tally } from '../data/describe';
import { eegIndices, pickTrials } from '../data/mixing';
import { provenanceOf } from '../data/provenance';
import { trialSamples } from '../data/samples';
import type { Marker, RecordingData, Trial, TrialsData } from '../data/types';
import { cutTrials, locate, overlapTest, toSamples } from '../data/windows';
import { range } from '../linalg/matrix';
import type { Options, OptionSpecs } from '../options/spec';
import { parseEvents } from '../options/syntax';
import { defineTransform, type Context } from './stage';

const MOST_TRIALS = 100_000;
const CUES = { mode: ['cues'] };
const SPANS = { mode: ['spans'] };

const options = {
  events: {
    kind: 'text',
    default: '',
    syntax: 'events',
    fixed: true,
    label: 'Events',
    placeholder: 'T1=left, T2=right',
    help: 'The events to use, each with its class. A bare name is its own class, and an empty list takes every event.',
  },
  mode: {
    kind: 'choice',
    default: 'cues',
    choices: { cues: 'one trial around each event', spans: 'fixed windows across each event' },
    fixed: true,
    label: 'Cut',
    help: 'Windows suit long states, such as eyes closed. An event with no duration lasts until the next.',
  },
  start: {
    kind: 'number',
    default: 0.5,
    when: CUES,
    label: 'Start',
    unit: 's',
    help: 'From the event. Negative is before it.',
  },
  end: { kind: 'number', default: 2.5, when: CUES, label: 'End', unit: 's', help: 'From the event.' },
  length: { kind: 'number', default: 2, above: 0, when: SPANS, label: 'Length', unit: 's', help: 'Of each window.' },
  step: {
    kind: 'number',
    above: 0,
    when: SPANS,
    label: 'Step',
    unit: 's',
    placeholder: 'the length',
    help: 'From one window to the next. Less than the length overlaps them.',
  },
  reject: {
    kind: 'number',
    above: 0,
    fixed: true,
    label: 'Reject above',
    unit: 'µV',
    placeholder: 'never',
    help: 'Drops a trial in which an EEG channel swings further than this, peak to peak.',
  },
  marked: {
    kind: 'choice',
    default: 'keep',
    choices: { keep: 'keep, with a warning', drop: 'drop' },
    fixed: true,
    label: 'Marked trials',
    help: "Those that touch an event named BAD…, or the BCI competitions' rejection mark 1023.",
  },
} as const satisfies OptionSpecs;

export type EpochOptions = Options<typeof options>;
type Window = Omit<Trial, 'slot'>;

const isMark = ({ label }: Marker): boolean => /^bad/i.test(label) || label === '1023';

export function trialLength({ mode, start, end, length }: EpochOptions, rate: number): number {
  const samples = toSamples(mode === 'cues' ? end - start : length, rate);
  if (samples >= 2) return samples;
  throw new Error(
    mode === 'cues'
      ? `A trial from ${start} s to ${end} s has under 2 samples. Put its end after its start.`
      : `A window of ${length} s has under 2 samples. Make it longer.`,
  );
}

function classOf(events: string): (event: Marker) => string | undefined {
  const classes = parseEvents(events);
  return (event) => (classes.size > 0 ? classes.get(event.label) : isMark(event) ? undefined : event.label);
}

function windowsAcross(data: RecordingData, index: number, length: number, step: number): Window[] {
  const event = data.events[index];
  const { segment, sample } = locate(data, event);
  let next = index;
  while (next < data.events.length && (data.events[next].onset <= event.onset || isMark(data.events[next]))) next++;
  const lastOfRun = data.segments.findLast(({ group }) => group === segment.group)!.end;
  const following = next < data.events.length ? locate(data, data.events[next]).sample : Infinity;
  const last = Math.min(lastOfRun, event.duration > 0 ? sample + toSamples(event.duration, data.rate) : following);
  return data.segments.flatMap(({ start, end, group }) => {
    const first = Math.max(start, sample);
    const count = Math.floor((Math.min(end, last) - first - length) / step) + 1;
    return range(Math.min(count, MOST_TRIALS + 1)).map((place) => {
      const at = first + place * step;
      return { start: at, end: at + length, anchor: at + (length >> 1), span: sample, group };
    });
  });
}

/** The trials that the options ask for, before any rejection, and how many events gave none. */
export function findWindows(data: RecordingData, chosen: EpochOptions): { windows: Window[]; unfit: number } {
  const length = trialLength(chosen, data.rate);
  const step = chosen.step === undefined ? length : Math.max(1, toSamples(chosen.step, data.rate));
  const labelOf = classOf(chosen.events);
  const windows: Window[] = [];
  let unfit = 0;
  data.events.forEach((event, index) => {
    const label = labelOf(event);
    if (label === undefined) return;
    const { segment, sample } = locate(data, event);
    const start = sample + toSamples(chosen.start, data.rate);
    const around = { start, end: start + length, anchor: sample, span: sample, group: segment.group };
    const fits = start >= segment.start && around.end <= segment.end;
    const found = chosen.mode === 'spans' ? windowsAcross(data, index, length, step) : fits ? [around] : [];
    if (found.length === 0) unfit++;
    for (const window of found) windows.push({ ...window, ...provenanceOf(segment), label });
    if (windows.length > MOST_TRIALS)
      throw new Error(`That makes over ${MOST_TRIALS} trials. Take a longer step, or fewer events.`);
  });
  return { windows, unfit };
}

function existing({ events }: RecordingData): string {
  const counts = [...tally(events.map(({ label }) => label))].map(([label, count]) => `${label} (${count})`);
  return counts.length > 0 ? `The recording has: ${listed(counts.sort(), 30)}.` : 'The recording has no events.';
}

/** Each trial's widest swing in an EEG channel. */
function swings(data: TrialsData): number[] {
  const widest = data.trials.map(() => 0);
  for (const band of data.bands) {
    const eeg = eegIndices(band);
    let trial = 0;
    for (const rows of trialSamples(data, [band])) {
      for (const channel of eeg) {
        let [low, high] = [Infinity, -Infinity];
        for (const value of rows[channel]) {
          if (value < low) low = value;
          if (value > high) high = value;
        }
        widest[trial] = Math.max(widest[trial], high - low);
      }
      trial++;
    }
  }
  return widest;
}

function keepClean(
  data: RecordingData,
  trials: TrialsData,
  chosen: EpochOptions,
  drops: Map<string, number>,
  context: Context,
): number[] {
  const marks = data.events.filter((event) => isMark(event) && !parseEvents(chosen.events).has(event.label));
  const isMarked = overlapTest(
    marks.map((mark) => {
      const start = locate(data, mark).sample;
      return { start, end: start + Math.max(1, toSamples(mark.duration, data.rate)) };
    }),
  );
  let kept = range(trials.trials.length);
  const dropWhere = (reason: string, isBad: (index: number) => boolean): void => {
    const before = kept.length;
    kept = kept.filter((index) => !isBad(index));
    drops.set(reason, before - kept.length);
  };
  const marked = trials.trials.map(({ start, end }) => isMarked(start, end));
  if (chosen.marked === 'drop') dropWhere('marked as bad', (index) => marked[index]);
  else if (marked.includes(true)) {
    context.warn(
      `Kept ${plural(marked.filter(Boolean).length, 'trial')} that the recording marks as bad. Set "Marked trials" to drop them.`,
    );
  }
  if (chosen.reject !== undefined) {
    const widest = swings(trials);
    dropWhere(`over ${chosen.reject} µV`, (index) => widest[index] > chosen.reject!);
  }
  return kept;
}

export const epochs = defineTransform({
  name: 'epochs',
  accepts: ['recording'],
  options,
  params: v.object({}),
  learns: () => 'nothing',

  // Only training needs every class. A recording to predict may lack one.
  fit(data, { events }) {
    const present = new Set(data.events.map(({ label }) => label));
    const missing = [...parseEvents(events).keys()].filter((name) => !present.has(name));
    if (missing.length > 0)
      throw new Error(`There is no event named ${listed(missing.map((name) => `"${name}"`))}. ${existing(data)}`);
    return {};
  },

  apply(data, _, chosen, context) {
    const { windows, unfit } = findWindows(data, chosen);
    if (windows.length + unfit === 0)
      throw new Error(`There is no event to cut at${chosen.events && ` (${chosen.events})`}. ${existing(data)}`);
    const trials = cutTrials(data, windows, trialLength(chosen, data.rate));
    const drops = new Map([[chosen.mode === 'cues' ? 'past an end of the recording' : 'shorter than a window', unfit]]);
    const kept = keepClean(data, trials, chosen, drops, context);
    const reasons = [...drops].flatMap(([reason, count]) => (count ? [`${count} ${reason}`] : [])).join(', ');
    if (kept.length === 0) throw new Error(`Every trial was dropped: ${reasons}.`);
    if (reasons) {
      context.note(`dropped ${reasons}`);
      context.warn(`Dropped ${plural(windows.length + unfit - kept.length, 'trial')}: ${reasons}.`);
    }
    return pickTrials(trials, kept);
  },
});
