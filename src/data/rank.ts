// How many dimensions of a signal hold more than rounding noise.
// Saving data in 16 bits fills the dimensions that an average reference or ICA emptied, far above any numerical
// tolerance. But the size of that noise can be read from the steps between the stored values.
import type { Filter } from '../kernels/types';
import {
  congruence,
  dot,
  fromRows,
  gram,
  identity,
  multiply,
  plus,
  range,
  rowsOf,
  sum,
  transpose,
  type Matrix,
} from '../linalg/matrix';
import { eigen, RANK_TOLERANCE, type Eigen } from '../linalg/symmetric';
import { response } from '../signal/design';
import { eegMixes } from './mixing';
import type { Band } from './types';

const [RUNS, RUN] = [128, 32];
const FREQUENCIES = 2048;
/** A dimension with no more than this many times the rounding noise's variance is empty. */
const MARGIN = 1.5;

/** Short runs from all along a row, since shared memory is slow to read a sample at a time. */
function sampleOf(row: Float64Array): Float64Array {
  if (row.length <= RUNS * RUN) return row.slice();
  const values = new Float64Array(RUNS * RUN);
  for (let run = 0; run < RUNS; run++) {
    const start = Math.floor((run * row.length) / RUNS);
    values.set(row.subarray(start, start + RUN), run * RUN);
  }
  return values;
}

/** The step that a row's values are multiples of, or 0 where they are not rounded. */
function stepOf(row: Float64Array): number {
  const values = sampleOf(row).sort();
  const gaps: number[] = [];
  let least = Infinity;
  for (let at = 1; at < values.length; at++) {
    const gap = values[at] - values[at - 1];
    if (gap > 0) gaps.push(gap);
    if (gap > 0 && gap < least) least = gap;
  }
  let onGrid = 0;
  for (const gap of gaps) if (gap < 1000 * least && Math.abs(gap / least - Math.round(gap / least)) < 0.02) onGrid++;
  const isOnGrid = onGrid > 0.9 * gaps.length;
  // A few levels, as of a square wave, are a signal and not a grid.
  return gaps.length >= 16 && isOnGrid ? least : 0;
}

/** The share of white noise that the filters let through. */
function noiseGain(filters: readonly Filter[]): number {
  const gainAt = (index: number): number =>
    filters.reduce((gain, filter) => gain * response(filter, index + 0.5, 2 * FREQUENCIES) ** 2, 1);
  return sum(range(FREQUENCIES).map(gainAt)) / FREQUENCIES;
}

/** The eigenpairs of the covariance of a band's EEG channels, and how many of them hold signal. */
export function signalSpace(covariance: Matrix, band: Band): Eigen & { rank: number } {
  const size = covariance.rows;
  const mix = eegMixes(band)?.[0];
  const gain = noiseGain([...band.before, ...band.after]);
  const deviations = band.rows.map((row) => stepOf(row) * Math.sqrt(gain / 12));
  const noiseIn = (directions: Matrix): Float64Array[] =>
    rowsOf(mix ? multiply(directions, mix) : directions).map((row) =>
      row.map((weight, at) => Math.abs(weight) * deviations[at]),
    );

  // The sum of the channels is among the loudest directions of EEG, unless an average reference took it out. What is
  // left there is rounding error, which is the same on every channel where they were on one grid before.
  const common = fromRows([range(size).fill(size ** -0.5)]);
  const left = congruence(common, covariance).data[0];
  let found = eigen(covariance);
  const isWeakest =
    Math.abs(dot(rowsOf(found.vectors)[size - 1], common.data)) > 0.99 && left < 0.1 * found.values[size >> 1];
  if (size > 2 && !band.scalp && (isWeakest || left < MARGIN * sum(noiseIn(common)[0]) ** 2)) {
    found = eigen(congruence(plus(identity(size), gram(transpose(common)), -1), covariance));
  }

  const { values, vectors } = found;
  let rank = values.filter((value) => value > 0 && value > RANK_TOLERANCE * values[0]).length;
  if (rank === 0) throw new Error('Every EEG channel is flat.');
  const noise = noiseIn(vectors);
  while (rank > 1 && values[rank - 1] < MARGIN * dot(noise[rank - 1], noise[rank - 1])) rank--;
  return { values, vectors, rank };
}
