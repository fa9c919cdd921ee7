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
  /** A zero-phase FIR filter has these, and no sections. `withFir` runs it. */
  readonly taps?: readonly number[];
}

/** Rows of equal length, in one array or in several. */
export type Rows = Matrix | readonly Float64Array[];

/** `length` samples of each row, from `start`. */
export interface Window {
  readonly rows: readonly Float64Array[];
  readonly start: number;
  readonly length: number;
}

/** Eigenvalues, and the unit eigenvector of each as a row. */
export interface Eigen {
  readonly values: Float64Array;
  readonly vectors: Matrix;
}

/** FastICA's samples come in blocks, each with this many of every row in turn. Zeros fill the last. */
export const ICA_BLOCK = 128;

/** The hot loops. `plain.ts` has them in TypeScript; `simd.ts` does the same in WebAssembly. */
export interface Kernels {
  /** Filters each row in place. */
  filter(block: Matrix, filters: readonly Filter[]): void;
  /**
   * Filters a window, and writes its covariance about its mean to `out`: the lower triangle, row by row.
   * With a lag, it is the symmetric part of the lagged covariance.
   */
  covariance(window: Window, filters: readonly Filter[], lag: number, out: Float64Array): void;
  /** The variance of each channel of `mix` × a window, or with no `mix` of each row, once filtered. */
  powers(window: Window, mix: Matrix | undefined, filters: readonly Filter[]): Float64Array;
  /** rows × spans: the sums of squares of `block` − `less` between each two edges, once filtered. Biquads only. */
  energies(block: Matrix, filters: readonly Filter[], edges: readonly number[], less?: Matrix): Matrix;
  /** a bᵀ: the dot product of every row of `a` with every row of `b`. */
  dots(a: Rows, b: Matrix, into?: Float64Array): Matrix;
  /** Writes the lower triangle of a bᵀ to `out`, packed as above. */
  lowerDots(a: Matrix, b: Matrix, out: Float64Array): void;
  /** Lends `count` numbers of any value, for a large matrix that would otherwise be copied and left as garbage. */
  withRoom<T>(count: number, use: (room: Float64Array) => T): T;
  /** Of a symmetric matrix whose largest entry is about 1, in any order. */
  eigen(matrix: Matrix): Eigen;
  /**
   * For each row, a covariance C packed as above, writes log(W C Wᵀ) to `out`: the upper triangle, row by row, with the
   * entries off the diagonal times √2. False where the values are too large, or a C is not positive definite.
   */
  logMaps(covariances: Matrix, whitener: Matrix, out: Float64Array): boolean;
  /** Turns a packed matrix into its factor. False where it is not positive definite. */
  cholesky(packed: Float64Array): boolean;
  /** Solves A x = b for each row b, given A's factor. */
  substitute(factor: Float64Array, sides: Matrix): Matrix;
  /** A x for each row x, where A is packed. */
  symmetricTimes(packed: Float64Array, vectors: Matrix): Matrix;
  /** Turns each value into exp(−rate × value). One that rounding has left negative counts as zero. */
  decay(values: Float64Array, rate: number): void;
  /** H(class | point) in nats, from Gaussian Parzen windows. The points come class by class. */
  entropy(points: Float64Array, classes: readonly { size: number; width: number }[]): number;
  /** For square weights W and g = tanh(WX), writes g Xᵀ to `out`, and then each row's sum of g². */
  icaSums(blocks: Float32Array, weights: Float32Array, out: Float64Array): void;
}

export function zeros(rows: number, cols: number): Matrix {
  return { rows, cols, data: new Float64Array(rows * cols) };
}

/** Views, not copies. */
export function rowsOf(rows: Rows): readonly Float64Array[] {
  if (!('data' in rows)) return rows;
  return Array.from({ length: rows.rows }, (_, row) => rows.data.subarray(row * rows.cols, (row + 1) * rows.cols));
}

export const packedSize = (size: number): number => (size * (size + 1)) / 2;
export const unpackedSize = (length: number): number => Math.floor(Math.sqrt(2 * length));

/** A symmetric matrix from its lower triangle, row by row. */
export function unpack(packed: Float64Array): Matrix {
  const size = unpackedSize(packed.length);
  const matrix = zeros(size, size);
  for (let i = 0, at = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) matrix.data[i * size + j] = matrix.data[j * size + i] = packed[at++];
  }
  return matrix;
}

/** A filter's response to a constant. */
export function dcGain({ sections, gain }: Filter): number {
  let result = gain;
  for (let at = 0; at < sections.length; at += 4) {
    result *= (1 + sections[at] + sections[at + 1]) / (1 + sections[at + 2] + sections[at + 3]);
  }
  return result;
}
