// The kernels know only biquads. This runs any FIR filter for them, and hands on what is left.
import { rowsOf, zeros, type Filter, type Kernels, type Matrix, type Window } from '../kernels/types';
import { Convolver } from './convolve';

const convolvers = new WeakMap<readonly number[], Convolver>();

const hasTaps = (filters: readonly Filter[]): boolean => filters.some(({ taps }) => taps);

function convolve(block: Matrix, taps: readonly number[]): void {
  if (convolvers.get(taps)?.length !== block.cols) convolvers.set(taps, new Convolver(taps, block.cols));
  for (const row of rowsOf(block)) convolvers.get(taps)!.run(row);
}

export function withFir(kernels: Kernels): Kernels {
  const filter: Kernels['filter'] = (block, filters) => {
    if (!hasTaps(filters)) return kernels.filter(block, filters);
    for (const one of filters) {
      if (one.taps) convolve(block, one.taps);
      else kernels.filter(block, [one]);
    }
  };
  const filtered = ({ rows, start, length }: Window, filters: readonly Filter[]): Window => {
    const block = zeros(rows.length, length);
    rows.forEach((row, index) => block.data.set(row.subarray(start, start + length), index * length));
    filter(block, filters);
    return { rows: rowsOf(block), start: 0, length };
  };
  return {
    ...kernels,
    filter,
    covariance: (window, filters, lag, out) =>
      hasTaps(filters)
        ? kernels.covariance(filtered(window, filters), [], lag, out)
        : kernels.covariance(window, filters, lag, out),
    powers: (window, mix, filters) =>
      hasTaps(filters) ? kernels.powers(filtered(window, filters), mix, []) : kernels.powers(window, mix, filters),
  };
}
