// Lays a recording's segments out in a file, and moves the events with them.
import type { RecordingData } from '../../data/types';
import { lastAtMost } from '../clean/gaps';
import type { Warn } from './types';

/** The samples from `start` up to `end` take the places from `first` on. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly first: number;
}

/** In samples of the file, which need not be whole. */
export interface PlacedEvent {
  readonly onset: number;
  readonly duration: number;
  readonly label: string;
}

/** `room` gives the places that a segment of some length takes, with whatever follows it. */
export function layOut({ segments }: RecordingData, room: (length: number) => number): Stretch[] {
  let next = 0;
  return segments.map(({ start, end }) => {
    const first = next;
    next += room(end - start);
    return { start, end, first };
  });
}

export function placeEvents({ events, rate }: RecordingData, stretches: readonly Stretch[]): PlacedEvent[] {
  const moveAt = (sample: number): number => {
    const { first, start } =
      stretches[
        Math.max(
          lastAtMost(stretches.length, (at) => stretches[at].start, sample),
          0,
        )
      ];
    return first - start;
  };
  return events.map(({ onset, duration, label }) => {
    const first = Math.round(onset * rate);
    const last = Math.max(Math.round((onset + duration) * rate) - 1, first);
    return { onset: onset * rate + moveAt(first), duration: duration * rate + moveAt(last) - moveAt(first), label };
  });
}

export function warnOfGroups({ segments }: RecordingData, format: string, warn: Warn): void {
  const { size } = new Set(segments.map(({ group }) => group));
  if (size > 1) warn(`${format} keeps the gaps between the ${size} runs, but they will be read back as one group.`);
}

/** To the nanosecond, and never with an exponent. */
export function secondsText(seconds: number): string {
  return seconds
    .toFixed(9)
    .replace(/\.?0+$/, '')
    .replace(/^-0$/, '0');
}
