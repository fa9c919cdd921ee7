// The kernels in plain TypeScript, for processors without SIMD. They also say what `simd.ts` must compute.
import { CholeskyDecomposition, EigenvalueDecomposition, Matrix as Dense } from 'ml-matrix';
import { filter } from './plain-filter';
import { rowsOf, unpack, zeros, type Filter, type Kernels, type Matrix, type Rows, type Window } from './types';

const toDense = ({ rows, cols, data }: Matrix): Dense => Dense.from1DArray(rows, cols, data);
const fromDense = (dense: Dense): Matrix => ({
  rows: dense.rows,
  cols: dense.columns,
  data: Float64Array.from(dense.to1DArray()),
});

function dot(a: Float64Array, b: Float64Array, lag = 0): number {
  let sum = 0;
  for (let at = lag; at < a.length; at++) sum += a[at - lag] * b[at];
  return sum;
}

function dots(a: Rows, b: Matrix): Matrix {
  const [left, right] = [rowsOf(a), rowsOf(b)];
  const result = zeros(left.length, right.length);
  left.forEach((row, i) => right.forEach((other, j) => (result.data[i * right.length + j] = dot(row, other))));
  return result;
}

function addPair(sum: Float64Array, start: number, a: Float64Array, p: number, b: Float64Array, q: number): void {
  for (let at = 0; at < sum.length; at++) sum[at] += p * a[start + at] + q * b[start + at];
}

function mixed(weights: Float64Array, { rows, start, length }: Window): Float64Array {
  const sum = new Float64Array(length);
  for (let row = rows.length % 2; row < rows.length; row += 2)
    addPair(sum, start, rows[row], weights[row], rows[row + 1], weights[row + 1]);
  if (rows.length % 2) addPair(sum, start, rows[0], weights[0], rows[0], 0);
  return sum;
}

/** In place. The mean is summed about the first sample, so that a flat row becomes exactly zero. */
function filterAndCentre(data: Float64Array, filters: readonly Filter[]): Float64Array {
  filter({ rows: 1, cols: data.length, data }, filters);
  let total = 0;
  for (let at = 0; at < data.length; at++) total += data[at] - data[0];
  const mean = data[0] + total / data.length;
  for (let at = 0; at < data.length; at++) data[at] -= mean;
  return data;
}

export const plain: Kernels = {
  filter,
  dots,

  covariance({ rows, start, length }, filters, lag, out) {
    let at = 0;
    const centred = rows.map((row) => filterAndCentre(row.slice(start, start + length), filters));
    centred.forEach((row, index) => {
      for (const other of centred.slice(0, index + 1)) {
        out[at++] = (lag ? (dot(row, other, lag) + dot(other, row, lag)) / 2 : dot(row, other)) / length;
      }
    });
  },

  powers: (window, mix, filters) =>
    Float64Array.from(rowsOf(mix), (weights) => {
      const channel = filterAndCentre(mixed(weights, window), filters);
      return dot(channel, channel) / window.length;
    }),

  eigen(matrix) {
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(toDense(matrix), {
      assumeSymmetric: true,
    });
    return { values: Float64Array.from(realEigenvalues), vectors: fromDense(eigenvectorMatrix.transpose()) };
  },

  logMaps(covariances, whitener, out) {
    let at = 0;
    return rowsOf(covariances).every((packed) => {
      const whitened = dots(dots(whitener, unpack(packed)), whitener);
      if (!whitened.data.every(Number.isFinite)) return false;
      const { values, vectors } = plain.eigen(whitened);
      const [logs, columns] = [values.map(Math.log), rowsOf(fromDense(toDense(vectors).transpose()))];
      columns.forEach((column, i) => {
        const scaled = column.map((entry, k) => entry * logs[k]);
        for (let j = i; j < columns.length; j++) out[at++] = dot(scaled, columns[j]) * (i === j ? 1 : Math.SQRT2);
      });
      return logs.every(Number.isFinite);
    });
  },

  cholesky(matrix) {
    // ml-matrix refuses a matrix that rounding has left a little unsymmetric.
    const dense = toDense(matrix);
    const factor = new CholeskyDecomposition(Dense.add(dense, dense.transpose()).div(2));
    return factor.isPositiveDefinite() ? fromDense(factor.lowerTriangularMatrix) : undefined;
  },

  decay(values, rate) {
    for (let at = 0; at < values.length; at++) values[at] = Math.exp(-rate * values[at]);
  },

  entropy(points, classes) {
    let result = 0;
    for (const point of points) {
      let at = 0;
      const densities = classes.map(({ size, width }) => {
        let sum = 0;
        for (const end = at + size; at < end; at++) sum += Math.exp(-0.5 * ((point - points[at]) / width) ** 2);
        return sum / width;
      });
      const total = densities.reduce((a, b) => a + b);
      for (const density of densities) if (density / total > 0) result -= (density / total) * Math.log(density / total);
    }
    return result / points.length;
  },

  ica(data) {
    const rows = rowsOf(data);
    return (weights) => {
      const sources = rowsOf(weights).map((own) => mixed(own, { rows, start: 0, length: data.cols }).map(Math.tanh));
      const products = dots(sources, data);
      return {
        products: { ...products, data: products.data.map((sum) => sum / data.cols) },
        slopes: Float64Array.from(sources, (source) => 1 - dot(source, source) / data.cols),
      };
    };
  },
};
