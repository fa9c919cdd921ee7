// Whole experiments: the generator, taken through each run's cues.
import { createRecording, createTrials } from '../data/create';
import { sharedRows } from '../data/memory';
import type { Group, Marker, RecordingData, Segment, Timing, TrialsData } from '../data/types';
import { EegGenerator, type Part } from './generator';
import type { SimulatorOptions } from './options';
import { schedule } from './schedule';

const MOST_NUMBERS = 2 ** 28;
const TRIAL_START = 0.5;
const TRIAL_SECONDS = 2;

export function checkSize(channels: number, samples: number): void {
  if (channels * samples <= MOST_NUMBERS) return;
  const gigabytes = (numbers: number): string => `${((8 * numbers) / 2 ** 30).toFixed(1)} GB`;
  throw new Error(
    `That simulation would take ${gigabytes(channels * samples)}, and the limit is ${gigabytes(MOST_NUMBERS)}. ` +
      'Ask for fewer trials, runs or channels.',
  );
}

export function record(options: SimulatorOptions, only?: Part): RecordingData {
  const { rate, channels, kinds } = new EegGenerator(options);
  const runs = Array.from({ length: options.runs }, (_, run) => schedule(options, run));
  const total = runs.reduce((sum, { samples }) => sum + samples, 0);
  checkSize(channels.length, total);
  const rows = sharedRows(channels.length, total);
  const events: Marker[] = [];
  const segments: Segment[] = [];
  let at = 0;
  for (const [group, { cues, samples }] of runs.entries()) {
    const generator = new EegGenerator(options, group, only);
    const first = at;
    const playUntil = (end: number, label?: string): void => {
      generator.cue(label);
      generator.addTo(rows, at, first + end);
      at = first + end;
    };
    for (const { start, end, label } of cues) {
      playUntil(start);
      playUntil(end, label);
      events.push({ onset: (first + start) / rate, duration: (end - start) / rate, label });
    }
    playUntil(samples);
    segments.push({ start: first, end: at, group });
  }
  return createRecording({ rows, rate, channels, kinds, events, segments });
}

/** As many trials as fit in each cue: one for motor imagery, and several in a span with the eyes open or closed. */
export function cutTrials({ rate, events, segments, bands: [band] }: RecordingData): TrialsData {
  const length = Math.round(TRIAL_SECONDS * rate);
  const [timing, labels, groups]: [Timing[], string[], Group[]] = [[], [], []];
  for (const [span, { onset, duration, label }] of events.entries()) {
    const [cue, last] = [Math.round(onset * rate), Math.round((onset + duration) * rate)];
    const lead = Math.round(TRIAL_START * rate);
    for (let start = cue + lead; start + length <= last; start += length) {
      timing.push({ start, end: start + length, anchor: start - lead, span });
      labels.push(label);
      groups.push(segments.find(({ end }) => cue < end)!.group);
    }
  }
  const rows = sharedRows(band.rows.length, timing.length * length);
  for (const [channel, row] of rows.entries()) {
    timing.forEach(({ start, end }, index) => row.set(band.rows[channel].subarray(start, end), index * length));
  }
  return createTrials({ rows, rate, channels: band.channels, kinds: band.kinds, length, labels, groups, timing });
}
