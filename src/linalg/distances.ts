import { kernels } from '../kernels';
import { addMargins, centred, checkFinite, columnMeans, dots, squaredNorms, type Matrix } from './matrix';

/** Between each row of `a` and each of `b`. Centring first keeps the digits that the expansion would lose. */
export function squaredDistances(a: Matrix, b: Matrix): Matrix {
  const centre = columnMeans(b);
  const [left, right] = [centred(a, centre), centred(b, centre)];
  const [first, second] = [left, right].map(squaredNorms);
  checkFinite(first, second);
  const result = dots(left, right);
  addMargins(result.data, -2, first, second, 0);
  return result;
}

/** Turns squared distances into the RBF kernel, in place. */
export function radialBasis(distances: Matrix, gamma: number): Matrix {
  kernels.decay(distances.data, gamma);
  return distances;
}

/** The value that sorting would put at `place`, by Hoare's selection. It reorders `values`. */
export function select(values: Float64Array, place: number): number {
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

export function medianDistance({ rows, data }: Matrix): number {
  const pairs = new Float64Array((rows * (rows - 1)) / 2);
  for (let i = 1; i < rows; i++) pairs.set(data.subarray(i * rows, i * rows + i), (i * (i - 1)) / 2);
  return (Math.sqrt(select(pairs, (pairs.length - 1) >> 1)) + Math.sqrt(select(pairs, pairs.length >> 1))) / 2;
}
