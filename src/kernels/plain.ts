// The kernels in plain TypeScript, for processors without SIMD. They also say what `simd.ts` must compute.
import { EigenvalueDecomposition, Matrix as Dense } from 'ml-matrix';
import { filter } from './plain-filter';
import {
  ICA_BLOCK,
  packedSize,
  rowsOf,
  unpack,
  unpackedSize,
  zeros,
  type Filter,
  type Kernels,
  type Matrix,
  type Rows,
  type Window,
} from './types';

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

function dots(a: Rows, b: Matrix, into?: Float64Array): Matrix {
  const [left, right] = [rowsOf(a), rowsOf(b)];
  const result = { rows: left.length, cols: b.rows, data: into ?? new Float64Array(left.length * b.rows) };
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

/** Views of a packed triangle's rows, each up to the diagonal. */
const triangleRows = (packed: Float64Array): Float64Array[] =>
  Array.from({ length: unpackedSize(packed.length) }, (_, row) =>
    packed.subarray(packedSize(row), packedSize(row + 1)),
  );

/** The first `count` entries of x become those of L⁻¹ x. */
function forwards(factor: readonly Float64Array[], x: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) x[i] = (x[i] - dot(x.subarray(0, i), factor[i])) / factor[i][i];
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
    Float64Array.from(mix ? rowsOf(mix) : window.rows, (row) => {
      const { start, length } = window;
      const channel = filterAndCentre(mix ? mixed(row, window) : row.slice(start, start + length), filters);
      return dot(channel, channel) / window.length;
    }),

  energies(block, filters, edges, less) {
    const result = zeros(block.rows, edges.length - 1);
    rowsOf(block).forEach((row, index) => {
      const data = less ? row.map((value, at) => value - less.data[index * block.cols + at]) : row.slice();
      filter({ rows: 1, cols: data.length, data }, filters);
      for (let span = 0; span < result.cols; span++) {
        const part = data.subarray(edges[span], edges[span + 1]);
        result.data[index * result.cols + span] = dot(part, part);
      }
    });
    return result;
  },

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

  lowerDots(a, b, out) {
    const [left, right] = [rowsOf(a), rowsOf(b)];
    for (let i = 0, at = 0; i < a.rows; i++) for (let j = 0; j <= i; j++) out[at++] = dot(left[i], right[j]);
  },

  withRoom: (count, use) => use(new Float64Array(count)),

  cholesky: (packed) =>
    triangleRows(packed).every((row, i, rows) => {
      forwards(rows, row, i);
      row[i] = Math.sqrt(row[i] - dot(row.subarray(0, i), row));
      return row[i] > 0;
    }),

  substitute(factor, sides) {
    const [rows, result] = [triangleRows(factor), { ...sides, data: sides.data.slice() }];
    for (const x of rowsOf(result)) {
      forwards(rows, x, x.length);
      for (let i = x.length - 1; i >= 0; i--) {
        const [row, value] = [rows[i], (x[i] /= rows[i][i])];
        for (let j = 0; j < i; j++) x[j] -= value * row[j];
      }
    }
    return result;
  },

  symmetricTimes(packed, vectors) {
    const [rows, result] = [triangleRows(packed), zeros(vectors.rows, vectors.cols)];
    const outs = rowsOf(result);
    rowsOf(vectors).forEach((x, index) =>
      rows.forEach((row, i) => {
        const out = outs[index];
        out[i] = dot(row, x);
        for (let j = 0; j < i; j++) out[j] += x[i] * row[j];
      }),
    );
    return result;
  },

  decay(values, rate) {
    for (let at = 0; at < values.length; at++) values[at] = Math.exp(-rate * Math.max(values[at], 0));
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

  icaSums(blocks, weights, out) {
    const n = Math.sqrt(weights.length);
    const unmixing = rowsOf({ rows: n, cols: n, data: new Float64Array(weights) });
    const rows = rowsOf(zeros(n, blocks.length / n));
    for (let first = 0, at = 0; at < blocks.length; first += ICA_BLOCK)
      for (const row of rows) row.set(blocks.subarray(at, (at += ICA_BLOCK)), first);
    unmixing.forEach((own, index) => {
      const source = mixed(own, { rows, start: 0, length: rows[0].length }).map(Math.tanh);
      rows.forEach((row, col) => (out[index * n + col] = dot(source, row)));
      out[n * n + index] = dot(source, source);
    });
  },
};
