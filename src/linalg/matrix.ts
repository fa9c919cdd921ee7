// Flat matrices. ml-matrix takes 50 times NumPy's time for these products, so they go to the kernels.
// Hot loops are small functions over bare arrays, because each worker compiles them anew, with all that surrounds them.
import { kernels } from '../kernels';
import { packedSize, rowsOf, unpack, zeros, type Matrix, type Rows } from '../kernels/types';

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

/** target += Σ factor × source, four at a time, since storing the target is most of the cost. */
export function addWeighted(
  target: Float64Array,
  sources: readonly Float64Array[],
  factors: Float64Array,
): Float64Array {
  let next = 0;
  for (; next + 4 <= sources.length; next += 4) addFour(target, sources, factors, next);
  for (; next < sources.length; next++) addScaled(target, sources[next], factors[next]);
  return target;
}

function addFour(target: Float64Array, sources: readonly Float64Array[], factors: Float64Array, first: number): void {
  const a = sources[first],
    b = sources[first + 1],
    c = sources[first + 2],
    d = sources[first + 3];
  const p = factors[first],
    q = factors[first + 1],
    r = factors[first + 2],
    s = factors[first + 3];
  for (let at = 0; at < target.length; at++) target[at] += p * a[at] + q * b[at] + (r * c[at] + s * d[at]);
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

export const TOO_LARGE = 'The values are too large to calculate with. Give signals in microvolts.';

export function checkFinite(...lists: Float64Array[]): void {
  for (const list of lists) {
    if (!Number.isFinite(dot(list, list))) throw new Error(TOO_LARGE);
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

export function transpose(matrix: Matrix): Matrix {
  return columnsOf(matrix, 0, matrix.cols);
}

/** `count` columns as rows: every `step`th from `first`. */
export function columnsOf(matrix: Matrix, first: number, count: number, step = 1, into?: Float64Array): Matrix {
  const { rows, cols, data } = matrix;
  const out = into?.subarray(0, count * rows) ?? new Float64Array(count * rows);
  // A few rows at a time, so that both sides move through memory in whole lines.
  for (let top = 0; top < rows; top += 8) {
    const end = Math.min(top + 8, rows);
    for (let col = 0; col < count; col++)
      for (let row = top, at = top * cols + first + col * step; row < end; row++, at += cols)
        out[col * rows + row] = data[at];
  }
  return { rows: count, cols: rows, data: out };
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
  let first = 0;
  for (const { cols, data } of parts) {
    spread(data, cols, result.data, first, result.cols);
    first += cols;
  }
  return result;
}

function spread(source: Float64Array, cols: number, target: Float64Array, first: number, stride: number): void {
  for (let at = 0; at < source.length; first += stride) {
    if (cols >= 64) target.set(source.subarray(at, (at += cols)), first);
    else for (let col = 0; col < cols; col++) target[first + col] = source[at++];
  }
}

export function columnMeans({ rows, cols, data }: Matrix): Float64Array {
  const total = new Float64Array(cols);
  for (let at = 0; at < data.length;) for (let col = 0; col < cols; col++) total[col] += data[at++];
  for (let col = 0; col < cols; col++) total[col] /= rows;
  return total;
}

/** Takes `means` off every row. */
export function centred(matrix: Matrix, means = columnMeans(matrix)): Matrix {
  const { rows, cols, data } = matrix;
  checkSize(means.length, cols);
  const result = zeros(rows, cols);
  for (let at = 0; at < data.length;)
    for (let col = 0; col < cols; col++, at++) result.data[at] = data[at] - means[col];
  return result;
}

/** Each row's sum of squares. */
export function squaredNorms({ rows, cols, data }: Matrix): Float64Array {
  const norms = new Float64Array(rows);
  for (let row = 0, at = 0; row < rows; row++)
    for (let col = 0; col < cols; col++, at++) norms[row] += data[at] * data[at];
  return norms;
}

/** a bᵀ */
export function dots(a: Rows, b: Matrix, into?: Float64Array): Matrix {
  checkSize('data' in a ? a.cols : (a[0]?.length ?? b.cols), b.cols);
  return kernels.dots(a, b, into);
}

/** Columns of a wide product that are taken at once, so that they stay in the cache. */
const RUN = 256;

export function multiply(a: Matrix, b: Matrix, into?: Float64Array): Matrix {
  if (b.cols <= RUN) return dots(a, transpose(b), into);
  const data = into ?? new Float64Array(a.rows * b.cols);
  const [columns, part] = [b.rows, a.rows].map((rows) => new Float64Array(rows * RUN));
  for (let first = 0; first < b.cols; first += RUN) {
    const count = Math.min(RUN, b.cols - first);
    const product = dots(a, columnsOf(b, first, count, 1, columns), part.subarray(0, a.rows * count));
    spread(product.data, count, data, first, b.cols);
  }
  return { rows: a.rows, cols: b.cols, data };
}

/** a aᵀ */
export function gram(a: Matrix): Matrix {
  const packed = new Float64Array(packedSize(a.rows));
  kernels.lowerDots(a, a, packed);
  return unpack(packed);
}

/** w s wᵀ, for a symmetric s. */
export function congruence(w: Matrix, s: Matrix): Matrix {
  return dots(dots(w, s), w);
}
