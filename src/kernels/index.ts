import { createRequire } from 'node:module';
import { withFir } from '../signal/fir-kernels';
import { hasSimd } from './machine';
import { simd } from './simd';
import type { Kernels } from './types';

/** `BCI_KERNELS=plain` turns WebAssembly off, as a processor without SIMD does. */
export const kernelPath = process.env.BCI_KERNELS !== 'plain' && hasSimd() ? 'simd' : 'plain';

// The plain path brings ml-matrix with it, so it is loaded only where it is needed.
export const kernels: Kernels = withFir(
  kernelPath === 'simd' ? simd : (createRequire(__filename)('./plain') as typeof import('./plain')).plain,
);
