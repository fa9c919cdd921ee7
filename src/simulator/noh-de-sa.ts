// The simulation in section III of Noh and de Sa's paper on CCACSP: four noisy sinusoids, mixed at random.
import { createTrials } from '../data/create';
import { sharedRows } from '../data/memory';
import type { TrialsData } from '../data/types';
import type { SimulatorOptions } from './options';
import { checkSize } from './session';
import { streams } from './streams';

const RATE = 200;
const LENGTH = 5 * RATE;
const FREQUENCIES = [12, 10, 11.5, 13];
/** A row a class. The paper's text gives sources 2 and 3 the larger amplitude in class 1, but its results need this. */
const AMPLITUDES = [
  [1.3, 1, 0.7, 4],
  [1, 1.3, 1, 4],
];

export interface GroundTruth {
  /** [channel][source] */
  readonly mixing: number[][];
  /** Without noise: [class][source][sample]. The first three tell the classes apart. */
  readonly sources: number[][][];
}

export function groundTruth(subject: number): GroundTruth {
  const random = streams('subject', subject)('mixing');
  const sinusoid = (amplitude: number, source: number): number[] =>
    Array.from({ length: LENGTH }, (_, at) => amplitude * Math.sin((2 * Math.PI * FREQUENCIES[source] * at) / RATE));
  return {
    mixing: FREQUENCIES.map(() => FREQUENCIES.map(() => random.uniform())),
    sources: AMPLITUDES.map((amplitudes) => amplitudes.map(sinusoid)),
  };
}

/** Trials of class `1` and class `2` in turn. The paper trains on one of each, which is too few for a score. */
export function mixSinusoids({ seed, subject, noise, runs, trials = 40 }: SimulatorOptions): TrialsData {
  const { mixing, sources } = groundTruth(subject);
  const random = streams('noise', seed, subject)('sinusoids');
  const count = runs * trials;
  checkSize(mixing.length, count * LENGTH);
  const rows = sharedRows(mixing.length, count * LENGTH);
  for (let trial = 0; trial < count; trial++) {
    for (const [source, clean] of sources[trial % 2].entries()) {
      for (let at = 0; at < LENGTH; at++) {
        const value = clean[at] + noise * random.normal();
        for (let row = 0; row < rows.length; row++) rows[row][trial * LENGTH + at] += mixing[row][source] * value;
      }
    }
  }
  const labels = Array.from({ length: count }, (_, trial) => String(1 + (trial % 2)));
  const groups = labels.map((_, trial) => Math.floor(trial / trials));
  return createTrials({ rows, rate: RATE, length: LENGTH, labels, groups });
}
