// Copies each kernel's arguments into WebAssembly memory, and its result out.
import { Machine } from './machine';
import { dcGain, zeros, type Filter, type IcaStep, type Kernels, type Matrix } from './types';

/** WebAssembly memory never shrinks, so a machine that grew past this is let go. */
const MOST_KEPT_BYTES = 2 ** 24;
/** Rows of a product are taken in runs of about this many numbers, which stay in the processor's cache. */
const RUN = 2 ** 15;
/** As in assembly/ica.ts. */
const ICA_BLOCK = 128;

let kept: Machine | undefined;

function withMachine<T>(work: (machine: Machine) => T): T {
  const machine = (kept ??= new Machine());
  const result = work(machine);
  if (machine.numbers.byteLength > MOST_KEPT_BYTES) kept = undefined;
  return result;
}

/** Makes room for a block and a result, lets `load` fill the block, and filters it. */
function filterBlock(
  machine: Machine,
  { rows, cols }: Pick<Matrix, 'rows' | 'cols'>,
  filters: readonly Filter[],
  resultSize: number,
  load: (block: number) => void,
): [block: number, result: number] {
  let [size, margin] = [0, 1];
  for (const { sections, pad } of filters) [size, margin] = [size + 4 + sections.length, Math.max(margin, pad + 1)];
  const frameCount = filters.length && cols + 2 * margin;
  const [block, result, table, frames] = machine.reserve(rows * cols, resultSize, size, 8 * frameCount);
  load(block);
  let at = table;
  for (const filter of filters) {
    machine.write(at, [filter.sections.length / 4, filter.pad, filter.gain, dcGain(filter)]);
    machine.write(at + 32, filter.sections);
    at += 32 + 8 * filter.sections.length;
  }
  if (filters.length > 0) machine.call.filterRows(block, rows, cols, table, filters.length, frames + 64 * margin);
  return [block, result];
}

function ica({ rows, cols, data }: Matrix): IcaStep {
  // A machine of its own, since the data stays while other kernels run. Padding with zeros adds nothing to a sum.
  const machine = new Machine();
  const [n, blocks] = [Math.ceil(rows / 4) * 4, Math.ceil(cols / ICA_BLOCK)];
  const [samples, weights, sources, sums, squares] = machine.reserve(
    (blocks * n * ICA_BLOCK) / 2,
    n * n,
    ICA_BLOCK,
    n * n,
    n,
  );
  const singles = new Float32Array(machine.numbers.buffer);
  for (let block = 0; block < blocks; block++) {
    const [start, end] = [block * ICA_BLOCK, Math.min(cols, (block + 1) * ICA_BLOCK)];
    for (let row = 0; row < rows; row++) {
      singles.set(data.subarray(row * cols + start, row * cols + end), samples / 4 + (block * n + row) * ICA_BLOCK);
    }
  }
  return (unmixing) => {
    for (let row = 0; row < rows; row++)
      singles.set(unmixing.data.subarray(row * rows, (row + 1) * rows), weights / 4 + row * n);
    machine.view(sums, n * n).fill(0);
    machine.view(squares, n).fill(0);
    machine.call.icaStep(samples, blocks, n, weights, sources, sums, squares);
    const products = zeros(rows, rows);
    for (let row = 0; row < rows; row++) {
      products.data.set(
        machine.view(sums + 8 * row * n, rows).map((sum) => sum / cols),
        row * rows,
      );
    }
    return { products, slopes: machine.view(squares, rows).map((sum) => 1 - sum / cols) };
  };
}

export const simd: Kernels = {
  ica,

  filter(block, filters) {
    if (filters.length === 0) return;
    const samples = block.data.subarray(0, block.rows * block.cols);
    withMachine((machine) => {
      const [address] = filterBlock(machine, block, filters, 0, (at) => machine.write(at, samples));
      samples.set(machine.view(address, samples.length));
    });
  },

  covariance: ({ rows, start, length }, filters, lag, out) =>
    withMachine((machine) => {
      const n = rows.length;
      const [block, result] = filterBlock(machine, { rows: n, cols: length }, filters, n * n, (at) =>
        rows.forEach((row, index) => machine.write(at + 8 * index * length, row.subarray(start, start + length))),
      );
      machine.call.centreRows(block, n, length);
      machine.call.dots(block, n, block + 8 * lag, n, length - lag, length, Number(lag === 0), result);
      const sums = machine.view(result, n * n);
      for (let i = 0, at = 0; i < n; i++) {
        for (let j = 0; j <= i; j++)
          out[at++] = (lag ? (sums[i * n + j] + sums[j * n + i]) / 2 : sums[i * n + j]) / length;
      }
    }),

  dots: (a, b) =>
    withMachine((machine) => {
      const [count, length] = ['data' in a ? a.rows : a.length, b.cols];
      const run = Math.min(count, 2 * Math.max(4, Math.ceil(RUN / 2 / length)));
      const [left, right, out] = machine.reserve(run * length, b.rows * length, run * b.rows);
      const result = zeros(count, b.rows);
      machine.write(right, b.data);
      for (let first = 0; first < count; first += run) {
        const size = Math.min(run, count - first);
        if ('data' in a) machine.write(left, a.data.subarray(first * length, (first + size) * length));
        else for (let row = 0; row < size; row++) machine.write(left + 8 * row * length, a[first + row]);
        machine.call.dots(left, size, right, b.rows, length, length, 0, out);
        result.data.set(machine.view(out, size * b.rows), first * b.rows);
      }
      return result;
    }),

  eigen: ({ rows: n, data }) =>
    withMachine((machine) => {
      const [matrix, values, vectors, work] = machine.reserve(n * n, n, n * n, 2 * n);
      machine.write(matrix, data);
      if (!machine.call.eigen(matrix, n, values, vectors, work)) throw new Error('An eigenproblem did not converge.');
      return {
        values: machine.view(values, n).slice(),
        vectors: { rows: n, cols: n, data: machine.view(vectors, n * n).slice() },
      };
    }),

  cholesky: ({ rows: n, data }) =>
    withMachine((machine) => {
      const [matrix] = machine.reserve(n * n);
      machine.write(matrix, data);
      return machine.call.cholesky(matrix, n)
        ? { rows: n, cols: n, data: machine.view(matrix, n * n).slice() }
        : undefined;
    }),

  parzen: (points, centres, width) =>
    withMachine((machine) => {
      const [first, second, work, out] = machine.reserve(
        points.length,
        centres.length,
        2 * centres.length + 4,
        points.length,
      );
      machine.write(first, points);
      machine.write(second, centres);
      machine.call.parzen(first, points.length, second, centres.length, width, work, out);
      return machine.view(out, points.length).slice();
    }),
};
