import { kernels } from '../kernels';
import { centred, checkFinite, columnMeans, dots, squaredNorms, zeros, type Matrix } from './matrix';
import { packedSize, unpackedSize } from './symmetric';

/** So many of the values show roughly where their median lies. */
const SAMPLE = 4096;

/**
 * Rows whose dot products are squared distances: (−2a, |a|², 1) on the left, and (b, 1, |b|²) on the right.
 * Centring first keeps the digits that this would lose.
 */
function expanded(points: Matrix, centre: Float64Array, isLeft: boolean): Matrix {
  const { rows, cols, data } = centred(points, centre);
  const norms = squaredNorms({ rows, cols, data });
  checkFinite(norms);
  const result = zeros(rows, cols + 2);
  for (let row = 0, from = 0, to = 0; row < rows; row++) {
    for (let col = 0; col < cols; col++) result.data[to++] = (isLeft ? -2 : 1) * data[from++];
    result.data[to++] = isLeft ? norms[row] : 1;
    result.data[to++] = isLeft ? 1 : norms[row];
  }
  return result;
}

/** exp(−gamma × the squared distance) between each row of `a` and each of `b`. */
export function radialBasis(a: Matrix, b: Matrix, gamma: number, into?: Float64Array): Matrix {
  const centre = columnMeans(b);
  const result = dots(expanded(a, centre, true), expanded(b, centre, false), into);
  kernels.decay(result.data, gamma);
  return result;
}

/** Gives a function that writes the squared distances among the rows, packed. */
export function distancesAmong(points: Matrix): (packed: Float64Array) => void {
  const centre = columnMeans(points);
  const [left, right] = [expanded(points, centre, true), expanded(points, centre, false)];
  return (packed) => {
    kernels.lowerDots(left, right, packed);
    for (let row = 1; row <= points.rows; row++) packed[packedSize(row) - 1] = 0;
  };
}

/** The value that sorting would put at `place`, by Hoare's selection. It reorders `values`. */
function select(values: Float64Array, place: number): number {
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = values[place];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const swapped = values[i];
      values[i++] = values[j];
      values[j--] = swapped;
    }
    if (j < place) low = i;
    if (place < i) high = j;
  }
  return values[place];
}

/** Copies the values from `low` to `high` into `out`, as far as it reaches, and counts them and the lesser ones. */
function gatherBetween(values: Float64Array, low: number, high: number, out: Float64Array): [number, number] {
  let below = 0;
  let within = 0;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    // Sums, since a branch on the side of the median would be guessed wrong half of the time.
    if (within < out.length) out[within] = value;
    below += Number(value < low);
    within += Number(value >= low) & Number(value <= high);
  }
  return [below, within];
}

/** The values that sorting would put at two neighbouring places. It copies only those near them, if it can. */
function selectPair(values: Float64Array, places: readonly [number, number]): number[] {
  const sample = new Float64Array(Math.min(SAMPLE, values.length >> 4));
  for (let at = 0; at < sample.length; at++) sample[at] = values[Math.floor(((at * 0.618034) % 1) * values.length)];
  sample.sort();
  const [middle, margin] = [(places[0] / values.length) * sample.length, 2 * Math.sqrt(sample.length)];
  const [low, high] = [middle - margin, middle + margin].map((place) => sample[Math.round(place)]);
  const near = new Float64Array(Math.ceil(values.length * Math.min(1, (3 * margin + 1) / sample.length)));
  const [below, within] = gatherBetween(values, low ?? -Infinity, high ?? Infinity, near);
  const isCaught = within <= near.length && below <= places[0] && places[1] < below + within;
  const [some, skipped] = isCaught ? [near.subarray(0, within), below] : [values.slice(), 0];
  return places.map((place) => select(some, place - skipped));
}

/** Of those that `distancesAmong` wrote. The diagonal's zeros come first in order, and are skipped. */
export function medianDistance(packed: Float64Array): number {
  const rows = unpackedSize(packed.length);
  const pairs = packed.length - rows;
  const [a, b] = selectPair(packed, [rows + ((pairs - 1) >> 1), rows + (pairs >> 1)]);
  return (Math.sqrt(Math.max(a, 0)) + Math.sqrt(Math.max(b, 0))) / 2;
}
