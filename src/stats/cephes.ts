// The C library behind SciPy's distributions. It is loaded at first use, so a flow that only predicts never pays for it.
import { createRequire } from 'node:module';
import type * as Cephes from 'cephes';

let loaded: typeof Cephes | undefined;

export const cephes = (): typeof Cephes => (loaded ??= createRequire(__filename)('cephes') as typeof Cephes);
