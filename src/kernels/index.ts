import { filter } from './plain-filter';
import type { Kernels } from './types';

export const kernels: Kernels = { filter };
