// Flat matrices. ml-matrix takes 50 times NumPy's time for these products, so they go to the kernels.
import { kernels } from '../kernels';
import { rowsOf, zeros, type Matrix, type Rows } from '../kernels/types';

export { rowsOf, zeros, type Matrix };

/** [row][column]: how a matrix is kept in a stage's parameters. */
export type Table = readonly (readonly number[])[];

export function range(count: number): number[] {
  const indices: number[] = [];
  for (let index = 0; index < count; index++) indices.push(index);
  return indices;
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
}

/** target += factor × source */
export function addScaled(target: Float64Array, source: Float64Array, factor: number): Float64Array {
  for (let at = 0; at < target.length; at++) target[at] += factor * source[at];
  return target;
}

/** The first of the largest. */
export function argmax(values: ArrayLike<number>): number {
  let best = 0;
  for (let at = 1; at < values.length; at++) if (values[at] > values[best]) best = at;
  return best;
}

/** Several times as fast as `Array.from`. */
export function toNumbers(row: Float64Array): number[] {
  const numbers = new Array<number>(row.length);
  for (let at = 0; at < row.length; at++) numbers[at] = row[at];
  return numbers;
}

export function checkSize(found: number, expected: number): void {
  if (found !== expected) throw new Error(`The sizes do not agree: found ${found} where ${expected} is needed.`);
}

export function checkFinite(...lists: Float64Array[]): void {
  for (const list of lists) {
    if (!Number.isFinite(dot(list, list)))
      throw new Error('The values are too large to calculate with. Give signals in microvolts.');
  }
}

export function fromRows(rows: readonly ArrayLike<number>[], cols = rows[0]?.length ?? 0): Matrix {
  const matrix = zeros(rows.length, cols);
  rows.forEach((row, index) => {
    checkSize(row.length, cols);
    matrix.data.set(row, index * cols);
  });
  return matrix;
}

export function toTable(matrix: Matrix): number[][] {
  return rowsOf(matrix).map(toNumbers);
}

const converted = new WeakMap<Table, Matrix>();

/** A parameter as a matrix, converted once however many windows it is applied to. Do not write to it. */
export function matrixOf(table: Table): Matrix {
  if (!converted.has(table)) converted.set(table, fromRows(table));
  return converted.get(table)!;
}

export function identity(size: number): Matrix {
  return addToDiagonal(zeros(size, size), 1);
}

/** In place. */
export function addToDiagonal(matrix: Matrix, amount: number): Matrix {
  for (let at = 0; at < matrix.data.length; at += matrix.cols + 1) matrix.data[at] += amount;
  return matrix;
}

export function trace({ cols, data }: Matrix): number {
  let total = 0;
  for (let at = 0; at < data.length; at += cols + 1) total += data[at];
  return total;
}

export function transpose({ rows, cols, data }: Matrix): Matrix {
  const result = zeros(cols, rows);
  for (let row = 0; row < rows; row++)
    for (let col = 0; col < cols; col++) result.data[col * rows + row] = data[row * cols + col];
  return result;
}

export function scaled(matrix: Matrix, factor: number): Matrix {
  return scaleRows(matrix, () => factor);
}

/** a + factor × b */
export function plus(a: Matrix, b: Matrix, factor = 1): Matrix {
  checkSize(b.data.length, a.data.length);
  return { rows: a.rows, cols: a.cols, data: addScaled(a.data.slice(), b.data, factor) };
}

export function scaleRows({ rows, cols, data }: Matrix, factor: (row: number) => number): Matrix {
  const result = zeros(rows, cols);
  for (let row = 0; row < rows; row++) {
    const by = factor(row);
    for (let at = row * cols; at < (row + 1) * cols; at++) result.data[at] = data[at] * by;
  }
  return result;
}

export function pickRows({ cols, data }: Matrix, rows: readonly number[]): Matrix {
  const result = zeros(rows.length, cols);
  rows.forEach((row, index) => result.data.set(data.subarray(row * cols, (row + 1) * cols), index * cols));
  return result;
}

export function pickColumns({ rows, cols, data }: Matrix, picked: readonly number[]): Matrix {
  const result = zeros(rows, picked.length);
  for (let row = 0, at = 0; row < rows; row++) for (const col of picked) result.data[at++] = data[row * cols + col];
  return result;
}

export function joinColumns(parts: readonly Matrix[]): Matrix {
  const result = zeros(parts[0].rows, sum(parts.map((part) => part.cols)));
  for (let row = 0, at = 0; row < result.rows; row++) {
    for (const { cols, data } of parts) for (let col = 0; col < cols; col++) result.data[at++] = data[row * cols + col];
  }
  return result;
}

export function columnMeans(matrix: Matrix): Float64Array {
  const total = new Float64Array(matrix.cols);
  for (const row of rowsOf(matrix)) addScaled(total, row, 1);
  return total.map((value) => value / matrix.rows);
}

/** Takes `means` off every row. */
export function centred(matrix: Matrix, means = columnMeans(matrix)): Matrix {
  checkSize(means.length, matrix.cols);
  const result = { ...matrix, data: matrix.data.slice() };
  for (const row of rowsOf(result)) addScaled(row, means, -1);
  return result;
}

/** a bᵀ */
export function dots(a: Rows, b: Matrix): Matrix {
  checkSize('data' in a ? a.cols : (a[0]?.length ?? b.cols), b.cols);
  return kernels.dots(a, b);
}

export function multiply(a: Matrix, b: Matrix): Matrix {
  return dots(a, transpose(b));
}

/** a aᵀ */
export function gram(a: Matrix): Matrix {
  return dots(a, a);
}

/** w s wᵀ, for a symmetric s. */
export function congruence(w: Matrix, s: Matrix): Matrix {
  return dots(dots(w, s), w);
}
