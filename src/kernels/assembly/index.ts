// The WebAssembly kernels, in AssemblyScript. Every argument of type usize is an address that `simd.ts` chose.
export { covariance } from './covariance';
export { eigen } from './decompose';
export { decays } from './exponential';
export { filterRows } from './filter';
export { icaStep } from './ica';
export { logMap } from './log-map';
export { entropy } from './parzen';
export { energies, powers } from './powers';
export { dots } from './products';
export { addLowerDots, cholesky, substitute, symmetricTimes } from './triangle';

export function heapBase(): usize {
  return __heap_base;
}
