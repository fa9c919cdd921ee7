/** Row-major and flat. */
export interface Matrix {
  readonly rows: number;
  readonly cols: number;
  readonly data: Float64Array;
}

/** A cascade of biquads. It starts from the steady state of its first sample. */
export interface Filter {
  /** b1, b2, a1, a2 of each section in turn; b0 and a0 are 1. */
  readonly sections: readonly number[];
  readonly gain: number;
  /** Samples of odd padding for a forward and backward pass, or 0 for one causal pass. */
  readonly pad: number;
}

/** The hot loops. `plain.ts` says what each one means; `simd.ts` does the same in WebAssembly. */
export interface Kernels {
  /** Filters each row in place. */
  filter(block: Matrix, filters: readonly Filter[]): void;
}

/** A filter's response to a constant. */
export function dcGain({ sections, gain }: Filter): number {
  let result = gain;
  for (let at = 0; at < sections.length; at += 4) {
    result *= (1 + sections[at] + sections[at + 1]) / (1 + sections[at + 2] + sections[at + 3]);
  }
  return result;
}
