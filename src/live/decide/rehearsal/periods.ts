// The cues and rests of a calibration, and the stretches that are held out in turn.
import type { RecordingData, Segment } from '../../../data/types';
import { locate, toSamples } from '../../../data/windows';
import { range } from '../../../linalg/matrix';
import { parseEvents } from '../../../options/syntax';
import type { EpochOptions } from '../../../stages/epochs';
import { NO_COMMAND } from '../decision';

const MOST_STRETCHES = 5;

/** In samples, within one segment. */
export interface Period extends Segment {
  /** A class, or "none" at rest. */
  readonly label: string;
}

export const isRest = ({ label }: Period): boolean => label === NO_COMMAND;

/** When a command must begin to count for a cue or a rest. A window shows a change only once enough of it is inside. */
export function spanOf(onset: number, duration: number, window: number, atRest: boolean): [from: number, to: number] {
  return [onset + (atRest ? 3 / 4 : 1 / 4) * window, onset + duration + window / 4];
}

function labelledPeriods(data: RecordingData, epochs: EpochOptions, classes: readonly string[]): Period[] {
  const named = parseEvents(epochs.events);
  const labelOf = (name: string): string => (named.size > 0 ? (named.get(name) ?? '') : name);
  const events = data.events.filter(({ label }) => classes.includes(labelOf(label)));
  return events.flatMap((event) => {
    const label = labelOf(event.label);
    const { segment, sample } = locate(data, event);
    const next = event.duration > 0 ? undefined : data.events.find(({ onset }) => onset > event.onset);
    const untilNext = (next?.onset ?? Infinity) - event.onset;
    const isLong = epochs.mode === 'spans' || label === NO_COMMAND;
    const duration = event.duration || (isLong ? untilNext : Math.min(untilNext, epochs.end));
    const last = sample + toSamples(duration, data.rate);
    // A rest goes on past a gap, and a cue counts once.
    const segments = label === NO_COMMAND ? data.segments.filter(({ group }) => group === segment.group) : [segment];
    return segments
      .map(({ start, end, group }) => ({ start: Math.max(start, sample), end: Math.min(end, last), group, label }))
      .filter(({ start, end }) => end > start);
  });
}

/** In the order of time. Where no class is rest, the pauses between cues are. */
export function periodsOf(data: RecordingData, epochs: EpochOptions, classes: readonly string[]): Period[] {
  const periods = labelledPeriods(data, epochs, classes).sort((a, b) => a.start - b.start);
  if (classes.includes(NO_COMMAND)) return periods;
  return periods.flatMap((cue, index) => {
    const next = periods[index + 1]?.start ?? Infinity;
    const { segment } = locate(data, { onset: cue.start / data.rate });
    return next > cue.end && next < segment.end
      ? [cue, { ...cue, start: cue.end, end: next, label: NO_COMMAND }]
      : [cue];
  });
}

/** Unbroken runs of periods, each with about as many cues. */
export function stretchesOf(periods: readonly Period[]): Period[][] {
  const cues = periods.flatMap((period, index) => (isRest(period) ? [] : [index]));
  const count = Math.min(MOST_STRETCHES, cues.length);
  const edges = range(count).map((stretch) =>
    stretch === 0 ? 0 : cues[Math.round((stretch * cues.length) / count) - 1] + 1,
  );
  return edges.map((edge, stretch) => periods.slice(edge, edges[stretch + 1]));
}
