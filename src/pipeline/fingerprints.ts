// Lets a model know its own training trials, so that a score on them is never taken for a held-out one.
import type { Data, Trial } from '../data/types';

const SAMPLES = 16;

/** A number for each trial, from a few of its source's values. It is 0 where those are all the same. */
export function fingerprints(source: Data, trials: readonly Trial[]): number[] {
  return trials.map(({ slot, start }) => {
    let values: Float64Array;
    if (source.kind === 'features') {
      values = source.values.data.subarray(slot * source.values.cols, (slot + 1) * source.values.cols);
    } else {
      const [{ rows, kinds }] = source.bands;
      const first = source.kind === 'trials' ? source.starts[slot] : start;
      values = rows[Math.max(0, kinds.indexOf('eeg'))].subarray(first, first + SAMPLES);
    }
    const some = values.subarray(0, SAMPLES);
    const isTelling =
      some.some((value) => value !== some[0]) && (some.length === SAMPLES || !some.every(Number.isInteger));
    return isTelling ? some.reduce((print, value) => print / Math.PI + value / 2, 0) : 0;
  });
}
