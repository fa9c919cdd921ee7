import { sum } from './matrix';
import { RANK_TOLERANCE, type Eigen } from './symmetric';

/** A floor of rounding noise lies this far under the smallest dimension of signal, and is about level itself. */
const CLIFF = 20;
const LEVEL = 3;

/**
 * The dimensions of a covariance that hold signal. Saving data in 16 bits fills the dimensions that an average
 * reference or ICA emptied with rounding noise, far above any numerical tolerance, so those are told by their shape.
 */
export function effectiveRank({ values, vectors }: Eigen): number {
  const rank = values.filter((value) => value > 0 && value > RANK_TOLERANCE * values[0]).length;
  if (rank === 0) throw new Error('Every EEG channel is flat.');
  const median = values[(rank - 1) >> 1];
  for (let kept = Math.max(2, Math.ceil(rank / 2)); kept < rank; kept++) {
    const isFloor = values[kept] < LEVEL * values[rank - 1] && values[kept] < 1e-3 * median;
    if (isFloor && values[kept - 1] > CLIFF * values[kept]) return kept;
  }
  // The sum of the channels is among the loudest directions of EEG, unless an average reference took it out.
  const weakest = vectors.data.subarray((rank - 1) * vectors.cols, rank * vectors.cols);
  const isCommonMode = Math.abs(sum(weakest)) > 0.95 * Math.sqrt(vectors.cols);
  return rank > 2 && isCommonMode && values[rank - 1] < 0.1 * median ? rank - 1 : rank;
}
