// Copies each kernel's arguments into WebAssembly memory, and its result out.
import { withMachine, type Machine } from './machine';
import { triangles } from './simd-triangle';
import { dcGain, ICA_BLOCK, zeros, type Filter, type Kernels } from './types';

/** Rows of a product are taken in runs of about this many numbers, which stay in the processor's cache. */
const RUN = 2 ** 15;

const even = (count: number): number => count + (count % 2);

/** Makes room for a block, for `sets` of frames and for a result, and writes the filters as assembly/filter.ts reads them. */
function prepare(
  machine: Machine,
  rows: number,
  cols: number,
  filters: readonly Filter[],
  sets: number,
  resultSize: number,
): Record<'block' | 'table' | 'frames' | 'stride' | 'result', number> {
  let [margin, tableSize] = [1, 0];
  for (const { pad, sections } of filters) {
    margin = Math.max(margin, pad + 1);
    tableSize += 4 + sections.length;
  }
  const frameCount = cols + 2 * margin;
  const [block, result, table, frames] = machine.reserve(rows * cols, resultSize, tableSize, 8 * frameCount * sets);
  const { numbers } = machine;
  let at = table >> 3;
  for (const filter of filters) {
    numbers[at++] = filter.sections.length / 4;
    numbers[at++] = filter.pad;
    numbers[at++] = filter.gain;
    numbers[at++] = dcGain(filter);
    for (const coefficient of filter.sections) numbers[at++] = coefficient;
  }
  return { block, table, frames: frames + 64 * margin, stride: 64 * frameCount, result };
}

export const simd: Kernels = {
  ...triangles,

  filter(block, filters) {
    if (filters.length === 0) return;
    const samples = block.data.subarray(0, block.rows * block.cols);
    withMachine((machine) => {
      const { block: address, table, frames } = prepare(machine, block.rows, block.cols, filters, 1, 0);
      machine.write(address, samples);
      machine.call.filterRows(address, block.rows, block.cols, table, filters.length, frames);
      samples.set(machine.view(address, samples.length));
    });
  },

  covariance: ({ rows, start, length }, filters, lag, out) =>
    withMachine((machine) => {
      const n = Math.ceil(rows.length / 4) * 4;
      const { block, table, frames, stride, result } = prepare(
        machine,
        rows.length,
        length,
        filters,
        Math.ceil(n / 8),
        n * n,
      );
      machine.writeWindow(block, { rows, start, length });
      machine.call.covariance(block, rows.length, length, table, filters.length, frames, stride, lag, result);
      const sums = machine.view(result, n * n);
      for (let i = 0, at = 0; i < rows.length; i++) {
        for (let j = 0; j <= i; j++)
          out[at++] = (lag ? (sums[i * n + j] + sums[j * n + i]) / 2 : sums[i * n + j]) / length;
      }
    }),

  powers: ({ rows, start, length }, mix, filters) =>
    withMachine((machine) => {
      const channels = mix?.rows ?? rows.length;
      const [sums, weights] = [channels + 8, 8 * rows.length];
      const { block, table, frames, result } = prepare(
        machine,
        rows.length,
        length,
        filters,
        1,
        sums + weights + (mix?.data.length ?? 0),
      );
      const [work, matrix] = [result + 8 * sums, mix ? result + 8 * (sums + weights) : 0];
      machine.writeWindow(block, { rows, start, length });
      if (mix) machine.write(matrix, mix.data);
      machine.call.powers(block, rows.length, length, matrix, channels, table, filters.length, frames, work, result);
      return machine.view(result, channels).map((sum) => sum / length);
    }),

  energies: ({ rows, cols, data }, filters, edges, less) =>
    withMachine((machine) => {
      const found = zeros(rows, edges.length - 1);
      const spans = found.cols;
      const { block, table, frames, result } = prepare(machine, 16, cols, filters, 1, 8 * spans + edges.length);
      const [other, marks] = [less ? block + 64 * cols : 0, result + 64 * spans];
      const sums = machine.view(result, 8 * spans);
      machine.write(marks, edges);
      for (let first = 0; first < rows; first += 8) {
        const count = Math.min(8, rows - first);
        machine.write(block, data.subarray(first * cols, (first + count) * cols));
        if (less) machine.write(other, less.data.subarray(first * cols, (first + count) * cols));
        machine.call.energies(block, other, count, cols, table, filters.length, frames, marks, spans, result);
        for (let row = 0; row < count; row++)
          for (let span = 0; span < spans; span++) found.data[(first + row) * spans + span] = sums[8 * span + row];
      }
      return found;
    }),

  dots: (a, b, into) =>
    withMachine((machine) => {
      const [count, length] = ['data' in a ? a.rows : a.length, b.cols];
      const run = Math.min(count, 2 * Math.max(4, Math.ceil(RUN / 2 / length)));
      const [left, right, out] = machine.reserve(run * length, b.rows * length, run * b.rows);
      const result = { rows: count, cols: b.rows, data: into ?? new Float64Array(count * b.rows) };
      machine.write(right, b.data);
      for (let first = 0; first < count; first += run) {
        const size = Math.min(run, count - first);
        if ('data' in a) machine.write(left, a.data.subarray(first * length, (first + size) * length));
        else for (let row = 0; row < size; row++) machine.write(left + 8 * row * length, a[first + row]);
        machine.call.dots(left, size, right, b.rows, length, out);
        result.data.set(machine.view(out, size * b.rows), first * b.rows);
      }
      return result;
    }),

  eigen: (matrix) =>
    withMachine((machine) => {
      const [n, size] = [matrix.rows, even(matrix.rows)];
      const [address, values, vectors, work] = machine.reserve(size * size, size, n * n, size * (size + 5));
      machine.writePadded(address, matrix, size);
      if (!machine.call.eigen(address, n, values, vectors, work)) throw new Error('An eigenproblem did not converge.');
      return {
        values: machine.view(values, n).slice(),
        vectors: { rows: n, cols: n, data: machine.view(vectors, n * n).slice() },
      };
    }),

  logMaps: ({ rows, cols, data }, whitener, out) =>
    withMachine((machine) => {
      const size = even(whitener.rows);
      const [address, map, work] = machine.reserve(cols, size * size, size * (2 * size + 18));
      const packed = machine.view(address, cols);
      machine.writePadded(map, whitener, size);
      for (let row = 0; row < rows; row++) {
        packed.set(data.subarray(row * cols, (row + 1) * cols));
        if (!machine.call.logMap(address, map, whitener.rows, work)) return false;
        out.set(packed, row * cols);
      }
      return true;
    }),

  decay: (values, rate) =>
    withMachine((machine) => {
      const [address] = machine.reserve(RUN);
      for (let first = 0; first < values.length; first += RUN) {
        const run = values.subarray(first, first + RUN);
        machine.write(address, run);
        machine.call.decays(address, run.length, rate);
        run.set(machine.view(address, run.length));
      }
    }),

  entropy: (points, classes) =>
    withMachine((machine) => {
      const room = Math.ceil(points.length / 8) * 8;
      const [address, table, work, densities] = machine.reserve(
        room,
        2 * classes.length,
        2 * room + 4,
        classes.length * room,
      );
      machine.write(address, points);
      classes.forEach(({ size, width }, index) => machine.write(table + 16 * index, [size, width]));
      return machine.call.entropy(address, points.length, table, classes.length, work, densities);
    }),

  icaSums: (blocks, weights, out) =>
    withMachine((machine) => {
      // Padding with zeros adds nothing to a sum.
      const rows = Math.sqrt(weights.length);
      const n = Math.ceil(rows / 4) * 4;
      const [block, map, sums, sources] = machine.reserve((n * ICA_BLOCK) / 2, (n * n) / 2, n * n + n, ICA_BLOCK);
      const singles = new Float32Array(machine.numbers.buffer);
      singles.fill(0, block >> 2, sources >> 2);
      for (let row = 0; row < rows; row++)
        singles.set(weights.subarray(row * rows, (row + 1) * rows), (map >> 2) + row * n);
      for (let first = 0; first < blocks.length; first += rows * ICA_BLOCK) {
        singles.set(blocks.subarray(first, first + rows * ICA_BLOCK), block >> 2);
        machine.call.icaStep(block, n, map, sources, sums, sums + 8 * n * n);
      }
      for (let row = 0; row < rows; row++) out.set(machine.view(sums + 8 * row * n, rows), row * rows);
      out.set(machine.view(sums + 8 * n * n, rows), rows * rows);
    }),
};
