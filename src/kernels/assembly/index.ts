// The WebAssembly kernels, in AssemblyScript. Every argument of type usize is an address that `simd.ts` chose.
export { covariance } from './covariance';
export { cholesky, eigen } from './decompose';
export { filterRows } from './filter';
export { icaStep } from './ica';
export { parzen } from './parzen';
export { dots } from './products';

export function heapBase(): usize {
  return __heap_base;
}
