// Which gate a model gets, and what it says of a batch of trials.
import { listed, tally } from '../data/describe';
import type { Predictions, Quality, Signal, Trial } from '../data/types';
import { windowQuality } from '../data/window-quality';
import { SettlingGate, trainedGate, type Gate } from '../gate';
import type { Learning } from '../gate/limits';
import { passband, type Chain } from './chain';
import { compile } from './compile';
import { rowsAt, windowOf } from './fingerprints';

/** The gate measures from the model's lowest frequency, within these. */
const [LOWEST, HIGHEST] = [2, 8];
/** A few trials of any session are odd. More than this share is a fault. */
const MOST_UNUSUAL = 0.15;

export function learningOf(chain: Chain): Learning {
  const { template } = compile(chain);
  return {
    low: Math.min(HIGHEST, Math.max(LOWEST, passband(chain.steps).low)),
    // Hum rings only where it meets a window's edges.
    skipped: template.kind === 'trials' && template.bands.some(({ before }) => before.length === 0) ? [] : ['hum'],
  };
}

export function watchedNames(chain: Chain): string[] {
  return [...compile(chain).needed].map((index) => chain.input.names[index]);
}

/** A prior is from another day or person, so its own limits would stop everything. */
export function gateOf(chain: Chain, isPrior: boolean): Gate {
  const [rate, names] = [chain.input.rate!, watchedNames(chain)];
  if (chain.gate && !isPrior) return trainedGate(chain.gate, rate, names);
  return new SettlingGate(learningOf(chain), rate, names, chain.starter ? undefined : chain.roughness);
}

export interface Fault {
  readonly quality: Quality;
  readonly cause: string;
}
export const NO_FAULT: Fault = { quality: 'ok', cause: '' };
/** Nothing is wrong, but a starter has not yet found the signal's mean and range. */
export const SETTLING: Fault = { quality: 'unusual', cause: 'settling' };

/** The first of the rows that is flat or railed. */
export function stuckFault(
  rows: readonly Float64Array[],
  names: readonly string[],
  judge: (row: Float64Array) => Quality,
): Fault | undefined {
  for (const [index, row] of rows.entries()) {
    const quality = judge(row);
    if (quality !== 'ok') return { quality, cause: `${names[index]} is ${quality}` };
  }
  return undefined;
}

/** `source` has the chain's own channels and rate. */
export function trialFaults(chain: Chain, source: Signal, trials: readonly Trial[], gate: Gate | undefined): Fault[] {
  const [rows, names] = [rowsAt(source, compile(chain).needed), watchedNames(chain)];
  return trials.map((trial) => {
    const { start, length } = windowOf(source, trial);
    // Resampling leaves rounding error on a constant, and a batch may be in any units.
    const stuck = stuckFault(rows, names, (row) =>
      windowQuality(row, start, length, source.rate, 1e-12 * Math.abs(row[start])),
    );
    const cause = stuck ? '' : gate?.cause({ rows, start, length }, 0);
    return stuck ?? (cause ? { quality: 'unusual', cause } : NO_FAULT);
  });
}

/** A model takes a dead electrode for a strong sign of one class, and is sure of it. */
export function faultWarnings({ quality = [], causes = [] }: Predictions, noun: 'trial' | 'window'): string[] {
  const counted = (...kinds: Quality[]): [string, number][] =>
    [...tally(causes.filter((_, index) => kinds.includes(quality[index]) && causes[index] !== SETTLING.cause))].sort(
      (a, b) => b[1] - a[1],
    );
  const stuck = counted('flat', 'railed').map(
    ([cause, count]) => `${cause.replace(/ is \w+$/, '')} (${count} of ${quality.length} ${noun}s)`,
  );
  const unusual = quality.filter((one, index) => one === 'unusual' && causes[index] !== SETTLING.cause).length;
  return [
    ...(stuck.length > 0
      ? [`Channels that the model uses are flat or railed, so those predictions mean little: ${listed(stuck, 6)}.`]
      : []),
    ...(unusual > MOST_UNUSUAL * quality.length
      ? [
          `${unusual} of ${quality.length} ${noun}s are unlike those that the model knows, so their predictions mean little. ` +
            `The commonest cause: ${counted('unusual')[0][0]}.`,
        ]
      : []),
  ];
}
