// The kernels in plain TypeScript, for processors without SIMD. They also say what `simd.ts` must compute.
import { CholeskyDecomposition, EigenvalueDecomposition, Matrix as Dense } from 'ml-matrix';
import { filter } from './plain-filter';
import { rowsOf, zeros, type Kernels, type Matrix, type Rows } from './types';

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

export const plain: Kernels = {
  filter,
  dots,

  covariance({ rows, start, length }, filters, lag, out) {
    let at = 0;
    const centred = rows.map((row) => {
      const data = row.slice(start, start + length);
      filter({ rows: 1, cols: length, data }, filters);
      const mean = data[0] + data.reduce((sum, value) => sum + (value - data[0]), 0) / length;
      return data.map((value) => value - mean);
    });
    centred.forEach((row, index) => {
      for (const other of centred.slice(0, index + 1)) {
        out[at++] = (lag ? (dot(row, other, lag) + dot(other, row, lag)) / 2 : dot(row, other)) / length;
      }
    });
  },

  eigen(matrix) {
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(toDense(matrix), {
      assumeSymmetric: true,
    });
    return { values: Float64Array.from(realEigenvalues), vectors: fromDense(eigenvectorMatrix.transpose()) };
  },

  cholesky(matrix) {
    // ml-matrix refuses a matrix that rounding has left a little unsymmetric.
    const dense = toDense(matrix);
    const factor = new CholeskyDecomposition(Dense.add(dense, dense.transpose()).div(2));
    return factor.isPositiveDefinite() ? fromDense(factor.lowerTriangularMatrix) : undefined;
  },

  parzen(points, centres, width) {
    return points.map((point) => {
      let sum = 0;
      for (const centre of centres) sum += Math.exp(-0.5 * ((point - centre) / width) ** 2);
      return sum;
    });
  },

  ica(data) {
    const rows = rowsOf(data);
    return (weights) => {
      const sources = rowsOf(weights).map((filter) => {
        const source = new Float64Array(data.cols);
        rows.forEach((row, index) => {
          for (let at = 0; at < source.length; at++) source[at] += filter[index] * row[at];
        });
        return source.map(Math.tanh);
      });
      const products = dots(sources, data);
      return {
        products: { ...products, data: products.data.map((sum) => sum / data.cols) },
        slopes: Float64Array.from(sources, (source) => 1 - dot(source, source) / data.cols),
      };
    };
  },
};
