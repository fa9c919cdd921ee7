// Decompositions and functions of symmetric matrices. Vectors are rows throughout.
import { kernels } from '../kernels';
import { packedSize, unpack, unpackedSize, type Eigen } from '../kernels/types';
import {
  argmax,
  checkFinite,
  checkSize,
  congruence,
  dots,
  gram,
  multiply,
  pickColumns,
  pickRows,
  range,
  scaled,
  scaleRows,
  sum,
  transpose,
  zeros,
  type Matrix,
} from './matrix';

export { packedSize, unpack, unpackedSize, type Eigen };

/** An eigenvalue under this share of the largest is rounding error. */
export const RANK_TOLERANCE = 1e-10;

function largestIn(values: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < values.length; at++) largest = Math.max(largest, Math.abs(values[at]));
  return largest;
}

/** Largest first. */
export function eigen(matrix: Matrix): Eigen {
  const largest = largestIn(matrix.data);
  checkFinite(Float64Array.of(largest));
  const scale = largest || 1;
  const { values, vectors } = kernels.eigen(scaled(matrix, 1 / scale));
  const order = range(values.length).sort((a, b) => values[b] - values[a]);
  return { values: new Float64Array(order.map((index) => values[index] * scale)), vectors: pickRows(vectors, order) };
}

export function leading({ values, vectors }: Eigen, count: number): Eigen {
  return { values: values.subarray(0, count), vectors: pickRows(vectors, range(Math.min(count, values.length))) };
}

/** The eigenpairs that span a covariance's range. */
export function eigenInRange(matrix: Matrix, tolerance = RANK_TOLERANCE): Eigen {
  const all = eigen(matrix);
  return leading(all, all.values.filter((value) => value > 0 && value > tolerance * all.values[0]).length);
}

/** Rows w with w C wᵀ = I. */
export function whitening({ values, vectors }: Eigen): Matrix {
  return scaleRows(vectors, (row) => 1 / Math.sqrt(values[row]));
}

/** Maximisers of wNwᵀ / wDwᵀ, best first, scaled to wDwᵀ = 1. `whiten` is the denominator's whitening. */
export function rayleigh(numerator: Matrix, whiten: Matrix): Eigen {
  const { values, vectors } = eigen(congruence(whiten, numerator));
  return { values, vectors: multiply(vectors, whiten) };
}

/** The matrix with the same eigenvectors, and `change` applied to its eigenvalues. */
export function rebuild({ values, vectors }: Eigen, change: (value: number) => number): Matrix {
  return dots(transpose(scaleRows(vectors, (row) => change(values[row]))), transpose(vectors));
}

export function power(matrix: Matrix, exponent: number): Matrix {
  return rebuild(eigen(matrix), (value) => value ** exponent);
}

/** For a matrix of full row rank, the columns of its pseudo-inverse, as rows. */
export function dualRows(matrix: Matrix): Matrix {
  return multiply(power(gram(matrix), -1), matrix);
}

/** The sign of an eigenvector is arbitrary. This one makes its largest entry positive, on every machine. */
export function signOf(vector: Float64Array): number {
  return vector.reduce((best, value) => (Math.abs(value) > Math.abs(best) * (1 + 1e-9) ? value : best), 0) < 0 ? -1 : 1;
}

/** Solves `matrix` x = b for each row b. Undefined where the matrix is not positive definite. */
export function solver(matrix: Matrix): ((sides: Matrix) => Matrix) | undefined {
  return packedSolver(pack(matrix));
}

/** The same for a packed matrix, which is overwritten by its factor. */
export function packedSolver(packed: Float64Array): ((sides: Matrix) => Matrix) | undefined {
  if (!kernels.cholesky(packed)) return undefined;
  return (sides) => {
    checkSize(sides.cols, unpackedSize(packed.length));
    return kernels.substitute(packed, sides);
  };
}

/**
 * matrix = factor × factorᵀ, with a column for each dimension of its range, largest first. Column k is zero in the
 * rows of the pivots before k.
 */
export function pivotedCholesky({ rows: n, data }: Matrix, tolerance: number): { factor: Matrix; pivots: number[] } {
  const factor = zeros(n, n);
  const rests = Float64Array.from(range(n), (row) => data[row * (n + 1)]);
  checkFinite(rests);
  const least = tolerance * sum(rests);
  const pivots: number[] = [];
  for (let pivot = argmax(rests); rests[pivot] > least; pivot = argmax(rests)) {
    fillColumn(factor.data, data, rests, pivot, pivots.length);
    pivots.push(pivot);
  }
  return { factor: pickColumns(factor, range(pivots.length)), pivots };
}

/** `rests` is what the columns so far leave of the diagonal, and −∞ at their pivots. */
function fillColumn(factor: Float64Array, matrix: Float64Array, rests: Float64Array, pivot: number, col: number): void {
  const n = rests.length;
  const root = (factor[pivot * n + col] = Math.sqrt(rests[pivot]));
  rests[pivot] = -Infinity;
  for (let row = 0; row < n; row++) {
    if (rests[row] === -Infinity) continue;
    // Two sums, since one would wait on itself. An odd count reaches this column, which is still zero.
    let even = 0;
    let odd = 0;
    for (let own = row * n, other = pivot * n, end = own + col; own < end; own += 2, other += 2) {
      even += factor[own] * factor[other];
      odd += factor[own + 1] * factor[other + 1];
    }
    const entry = (factor[row * n + col] = (matrix[pivot * n + row] - even - odd) / root);
    rests[row] -= entry * entry;
  }
}

/** The lower triangle row by row, with the entries off the diagonal times `weight`. */
export function pack({ rows, data }: Matrix, weight = 1): Float64Array {
  const packed = new Float64Array(packedSize(rows));
  for (let i = 0, at = 0; i < rows; i++)
    for (let j = 0; j <= i; j++) packed[at++] = data[i * rows + j] * (i === j ? 1 : weight);
  return packed;
}

export function packedTrace(packed: Float64Array): number {
  let total = 0;
  for (let at = 0, step = 2; at < packed.length; at += step++) total += packed[at];
  return total;
}

/** For each row w, what gives w C wᵀ by a dot product with a packed C. */
export function quadraticForms({ rows, cols, data }: Matrix): Matrix {
  const forms = zeros(rows, packedSize(cols));
  for (let row = 0, at = 0; row < rows; row++) {
    for (let i = 0, first = row * cols; i < cols; i++) {
      const weight = data[first + i];
      for (let j = 0; j < i; j++) forms.data[at++] = 2 * weight * data[first + j];
      forms.data[at++] = weight * weight;
    }
  }
  return forms;
}
