// Lets a model know its own training data, so that neither a score on it nor data in other units passes unremarked.
import type { Data, Signal, Trial } from '../data/types';
import { roughness } from '../gate/plausible';
import { range, toNumbers } from '../linalg/matrix';
import type { Chain } from './chain';
import { compile } from './compile';

const SAMPLES = 16;
const ROWS = 4;
const SIZED_TRIALS = 9;
/** No two sessions differ by this much. Millivolts and microvolts do. */
const MOST_RATIO = 100;

export const evenly = <T>(items: readonly T[], most: number): T[] =>
  range(Math.min(most, items.length)).map(
    (index) => items[Math.floor((index * items.length) / Math.min(most, items.length))],
  );

export function rowsAt(source: Signal, channels: Iterable<number>): Float64Array[] {
  const rows = source.bands.flatMap((band) => band.rows);
  return [...channels].map((channel) => rows[channel]);
}

/** Where a trial lies in the source's rows. */
export function windowOf(source: Signal, { slot, start, end }: Trial): { start: number; length: number } {
  return source.kind === 'trials'
    ? { start: source.starts[slot], length: source.length }
    : { start, length: end - start };
}

/** 0 where the values are too alike, or too few, to tell one trial from another. */
function fingerprint(runs: readonly Float64Array[]): number {
  const heads = runs.map((run) => toNumbers(run.slice(0, SAMPLES)));
  const values = ([] as number[]).concat(...heads);
  const varies = heads.some((head) => head.some((value) => value !== head[0]));
  const isTelling = varies && (values.length >= SAMPLES || !values.every(Number.isInteger));
  return isTelling ? values.reduce((print, value) => 0.9 * print + value / 16, 0) : 0;
}

/** A number for each trial, from a few values of the source's `channels`: at its start, or at its cue. */
export function fingerprints(
  source: Data,
  trials: readonly Trial[],
  channels: Iterable<number>,
  at: 'start' | 'anchor' | 'span' = 'start',
): number[] {
  if (source.kind === 'features') {
    const { data, cols } = source.values;
    return trials.map(({ slot }) => fingerprint([data.subarray(slot * cols, (slot + 1) * cols)]));
  }
  const rows = evenly(rowsAt(source, channels), ROWS);
  return trials.map((trial) =>
    fingerprint(rows.map((row) => row.subarray(at === 'start' ? windowOf(source, trial).start : trial[at]))),
  );
}

const knownPrints = new WeakMap<Chain, Set<number>>();

/** How many of the trials a model was trained on. `places` says where its channels are in the source. */
export function countSeen(chain: Chain, source: Data, trials: readonly Trial[], places?: readonly number[]): number {
  if (!knownPrints.has(chain))
    knownPrints.set(chain, new Set([...chain.fingerprints, ...(chain.cues ?? [])].filter(Boolean)));
  const known = knownPrints.get(chain)!;
  const channels = [...compile(chain).needed].map((index) => places?.[index] ?? index);
  const kinds = source.kind === 'recording' ? (['start', 'anchor', 'span'] as const) : (['start'] as const);
  const prints = kinds.map((at) => fingerprints(source, trials, channels, at));
  return trials.filter((_, index) => prints.some((list) => known.has(list[index]))).length;
}

/** The median over a few windows and channels. */
export function roughnessIn(
  rows: readonly Float64Array[],
  windows: readonly { start: number; length: number }[],
): number {
  const steps = windows.flatMap(({ start, length }) =>
    evenly(rows, 2 * ROWS).map((row) => roughness(row, start, length)),
  );
  return steps.sort((a, b) => a - b)[steps.length >> 1];
}

export function roughnessOf(source: Signal, trials: readonly Trial[], channels: Iterable<number>): number {
  return roughnessIn(
    rowsAt(source, channels),
    evenly(trials, SIZED_TRIALS).map((trial) => windowOf(source, trial)),
  );
}

export function unitWarnings(trained: number | undefined, found: number): string[] {
  const ratio = Math.max(found / trained!, trained! / found);
  if (!(ratio > MOST_RATIO && ratio < Infinity)) return [];
  return [
    `The signal is about ${Number(ratio.toPrecision(1))} times ${found > trained! ? 'larger' : 'smaller'} than in training. Give both in microvolts.`,
  ];
}
