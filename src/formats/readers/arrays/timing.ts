// Trials that overlapped in their recording must stay on one side of a split, also after each lost its own baseline.
import type { Timing } from '../../../data/types';
import { kindOf } from '../../../data/channel-kinds';
import type { RawChannel } from '../../reader';

const LEAST_OVERLAP = 8;
const MOST_PAIRS = 200;
const LEAST_LIKENESS = 0.8;

/** The correlation of two rows of one length. NaN where one is flat. */
export function correlation(a: Float64Array, b: Float64Array): number {
  const [meanA, meanB] = [a, b].map((row) => row.reduce((sum, value) => sum + value, 0) / row.length);
  let [ab, aa, bb] = [0, 0, 0];
  for (let at = 0; at < a.length; at++) {
    const [x, y] = [a[at] - meanA, b[at] - meanB];
    ab += x * y;
    aa += x * x;
    bb += y * y;
  }
  return ab / Math.sqrt(aa * bb);
}

/**
 * The timing of trials that say where each starts, if some overlap and their samples bear that out. Trials that were
 * made from an array are often just numbered 0, 1, 2, …, and would all seem to overlap.
 */
export function verifiedTiming(
  channels: readonly RawChannel[],
  length: number,
  starts: readonly number[],
): Timing[] | undefined {
  if (!starts.every(Number.isSafeInteger)) return undefined;
  const order = starts.map((_, trial) => trial).sort((a, b) => starts[a] - starts[b]);
  const pairs = order
    .slice(1)
    .map((later, at) => ({ earlier: order[at], later, lag: starts[later] - starts[order[at]] }))
    .filter(({ lag }) => lag <= length - LEAST_OVERLAP)
    .slice(0, MOST_PAIRS);
  const eeg = channels.filter(({ name, kind = kindOf(name) }) => kind === 'eeg');
  const likeness = pairs
    .flatMap(({ earlier, later, lag }) =>
      eeg.map(({ samples }) =>
        correlation(
          samples.subarray(earlier * length + lag, (earlier + 1) * length),
          samples.subarray(later * length, (later + 1) * length - lag),
        ),
      ),
    )
    .filter(Number.isFinite);
  if (!(Float64Array.from(likeness).sort()[likeness.length >> 1] > LEAST_LIKENESS)) return undefined;
  return starts.map((stated) => {
    const start = stated - starts[order[0]];
    return { start, end: start + length, anchor: start, span: start };
  });
}
