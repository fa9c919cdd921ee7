// Where trials lie in a recording.
import type { Marker, RecordingData, Segment, Trial, TrialsData } from './types';

/** To whole samples, with halves going to the even one, as NumPy and MNE round. */
export function toSamples(seconds: number, rate: number): number {
  const exact = seconds * rate;
  const rounded = Math.round(exact);
  return rounded - exact === 0.5 && rounded % 2 ? rounded - 1 : rounded;
}

/** The segment that an event begins in, and its sample. It is rounded from the segment's start, as in its own file. */
export function locate(
  { segments, rate }: RecordingData,
  { onset }: Pick<Marker, 'onset'>,
): { segment: Segment; sample: number } {
  const near = onset * rate + 0.5;
  let [low, high] = [0, segments.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (segments[middle].start <= near) low = middle;
    else high = middle - 1;
  }
  const segment = segments[low];
  if (segment.start === 0) return { segment, sample: toSamples(onset, rate) };
  // The subtraction leaves rounding error, which would decide a half.
  return { segment, sample: segment.start + toSamples(Number((onset - segment.start / rate).toFixed(9)), rate) };
}

export function cutTrials(
  { rate, bands, segments }: RecordingData,
  windows: readonly Omit<Trial, 'slot'>[],
  length: number,
): TrialsData {
  const trials = windows.map((window, slot) => ({ ...window, slot }));
  return { kind: 'trials', rate, bands, segments, trials, starts: trials.map(({ start }) => start), length };
}

/** Whether any two trials overlap or share a cue. */
export function areRelated(trials: readonly Trial[]): boolean {
  const ordered = trials.toSorted((a, b) => a.start - b.start);
  const overlap = ordered.some((trial, index) => index > 0 && trial.start < ordered[index - 1].end);
  return overlap || new Set(trials.map((trial) => trial.span)).size < trials.length;
}

/** A test of whether a stretch overlaps any of `stretches`, or comes within `gap` of one. */
export function overlapTest(
  stretches: readonly Pick<Trial, 'start' | 'end'>[],
  gap = 0,
): (start: number, end: number) => boolean {
  const ordered = stretches.toSorted((a, b) => a.start - b.start);
  let furthest = -Infinity;
  const reach = ordered.map(({ end }) => (furthest = Math.max(furthest, end)));
  return (start, end) => {
    let [low, high] = [0, ordered.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ordered[middle].start < end + gap) low = middle + 1;
      else high = middle;
    }
    return low > 0 && reach[low - 1] > start - gap;
  };
}

/** What is left of the segments without the stretches. */
export function segmentsWithout(
  segments: readonly Segment[],
  stretches: readonly Pick<Trial, 'start' | 'end'>[],
): Segment[] {
  const ordered = stretches.toSorted((a, b) => a.start - b.start);
  return segments.flatMap(({ start, end, group }) => {
    const left: Segment[] = [];
    for (const hole of ordered) {
      if (hole.end <= start || hole.start >= end) continue;
      if (hole.start > start) left.push({ start, end: hole.start, group });
      start = hole.end;
    }
    return start < end ? [...left, { start, end, group }] : left;
  });
}
