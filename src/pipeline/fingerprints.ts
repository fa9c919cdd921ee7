// Lets a model know its own training data, so that neither a score on it nor data in other units passes unremarked.
import type { Data, Signal, Trial } from '../data/types';
import { range } from '../linalg/matrix';

const SAMPLES = 16;
const ROWS = 4;
const SIZED_TRIALS = 9;
/** No two sessions differ by this much. Millivolts and microvolts do. */
const MOST_RATIO = 100;

const spread = <T>(items: readonly T[], most: number): T[] =>
  range(Math.min(most, items.length)).map(
    (index) => items[Math.floor((index * items.length) / Math.min(most, items.length))],
  );

function rowsAt(source: Signal, channels: ReadonlySet<number>): Float64Array[] {
  const rows = source.bands.flatMap((band) => band.rows);
  return [...channels].map((channel) => rows[channel]);
}

export const startOf = (source: Signal, { slot, start }: Trial): number =>
  source.kind === 'trials' ? source.starts[slot] : start;

/** 0 where the values are too alike, or too few, to tell one trial from another. */
function fingerprint(runs: readonly Float64Array[]): number {
  const values = runs.flatMap((run) => [...run.subarray(0, SAMPLES)]);
  const varies = runs.some((run) => run.subarray(0, SAMPLES).some((value) => value !== run[0]));
  const isTelling = varies && (values.length >= SAMPLES || !values.every(Number.isInteger));
  return isTelling ? values.reduce((print, value) => 0.9 * print + value / 16, 0) : 0;
}

/** A number for each trial, from a few values of the source's `channels`: at its start, or at its cue. */
export function fingerprints(
  source: Data,
  trials: readonly Trial[],
  channels: ReadonlySet<number>,
  at: 'start' | 'cue' = 'start',
): number[] {
  if (source.kind === 'features') {
    const { data, cols } = source.values;
    return trials.map(({ slot }) => fingerprint([data.subarray(slot * cols, (slot + 1) * cols)]));
  }
  const rows = spread(rowsAt(source, channels), ROWS);
  return trials.map((trial) =>
    fingerprint(rows.map((row) => row.subarray(at === 'cue' ? trial.anchor : startOf(source, trial)))),
  );
}

/** The typical step from one sample to the next, which drift and offsets leave alone. */
export function roughness(rows: readonly Float64Array[], starts: readonly number[], length: number): number {
  const steps = starts.flatMap((start) =>
    spread(rows, 2 * ROWS).map((row) => {
      let total = 0;
      for (let at = start + 1; at < start + length; at++) total += Math.abs(row[at] - row[at - 1]);
      return total / (length - 1);
    }),
  );
  return steps.sort((a, b) => a - b)[steps.length >> 1];
}

export function roughnessOf(source: Signal, trials: readonly Trial[], channels: ReadonlySet<number>): number {
  const length = source.kind === 'trials' ? source.length : trials[0].end - trials[0].start;
  return roughness(
    rowsAt(source, channels),
    spread(trials, SIZED_TRIALS).map((trial) => startOf(source, trial)),
    length,
  );
}

export function unitWarnings(trained: number | undefined, found: number): string[] {
  const ratio = Math.max(found / trained!, trained! / found);
  if (!(ratio > MOST_RATIO && ratio < Infinity)) return [];
  return [
    `The signal is about ${Number(ratio.toPrecision(1))} times ${found > trained! ? 'larger' : 'smaller'} than in training. Give both in microvolts.`,
  ];
}
