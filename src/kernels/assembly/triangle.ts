// Symmetric matrices and their factors, held as the lower triangle, row by row.
import { tile, TILE } from './products';
import { addScaled, at, dot } from './vectors';

function rowOf(packed: usize, row: i32): usize {
  return at(packed, (row * (row + 1)) >> 1);
}

/** Adds the lower triangle of a bᵀ to `out`, from row `first`, which 4 divides, up to row n. */
export function addLowerDots(a: usize, b: usize, first: i32, n: i32, length: i32, out: usize): void {
  for (let col = 0; col < n; col += 4) {
    const b0 = at(b, col * length);
    const b1 = at(b, min(col + 1, n - 1) * length);
    const b2 = at(b, min(col + 2, n - 1) * length);
    const b3 = at(b, min(col + 3, n - 1) * length);
    for (let row = max(first, col); row < n; row += 2) {
      const a1 = at(a, min(row + 1, n - 1) * length);
      inline.always(tile(at(a, row * length), a1, b0, b1, b2, b3, length, TILE, TILE + 32));
      addSums(at(rowOf(out, row), col), TILE, row - col + 1);
      if (row + 1 < n) addSums(at(rowOf(out, row + 1), col), TILE + 32, row - col + 2);
    }
  }
}

/** Four of them, or as many as there is room for. */
function addSums(target: usize, sums: usize, room: i32): void {
  if (room < 4) return addScaled(target, sums, 1, room);
  v128.store(target, f64x2.add(v128.load(target), v128.load(sums)));
  v128.store(target, f64x2.add(v128.load(target, 16), v128.load(sums, 16)), 16);
}

/** Four entries of the factor's row, given their sums over the columns before `first`. */
function finish(a: usize, row: i32, first: i32, sums: usize): bool {
  const own = rowOf(a, row);
  for (let col = first; col < first + 4 && col <= row; col++) {
    const other = rowOf(a, col);
    let rest = load<f64>(at(own, col)) - load<f64>(at(sums, col - first));
    for (let k = first; k < col; k++) rest -= load<f64>(at(own, k)) * load<f64>(at(other, k));
    if (col === row && !(rest > 0)) return false;
    store<f64>(at(own, col), col < row ? rest / load<f64>(at(other, col)) : sqrt(rest));
  }
  return true;
}

/** In place, from row `first`, which 4 divides, up to row n. False where the matrix is not positive definite. */
export function cholesky(a: usize, first: i32, n: i32): bool {
  for (let col = 0; col < n; col += 4) {
    const b0 = rowOf(a, col);
    const b1 = rowOf(a, min(col + 1, n - 1));
    const b2 = rowOf(a, min(col + 2, n - 1));
    const b3 = rowOf(a, min(col + 3, n - 1));
    for (let row = max(first, col); row < n; row += 2) {
      inline.always(tile(rowOf(a, row), rowOf(a, min(row + 1, n - 1)), b0, b1, b2, b3, col, TILE, TILE + 32));
      if (!finish(a, row, col, TILE) || (row + 1 < n && !finish(a, row + 1, col, TILE + 32))) return false;
    }
  }
  return true;
}

/** For each of `count` vectors, in place: forwards through a Cholesky factor, and back through its transpose. */
export function substitute(factor: usize, n: i32, vectors: usize, count: i32): void {
  const end = at(vectors, count * n);
  for (let i = 0; i < n; i++) {
    const row = rowOf(factor, i);
    for (let x = vectors; x < end; x = at(x, n))
      store<f64>(at(x, i), (load<f64>(at(x, i)) - dot(row, x, i)) / load<f64>(at(row, i)));
  }
  for (let i = n - 1; i >= 0; i--) {
    const row = rowOf(factor, i);
    for (let x = vectors; x < end; x = at(x, n)) {
      const value = load<f64>(at(x, i)) / load<f64>(at(row, i));
      store<f64>(at(x, i), value);
      addScaled(x, row, -value, i);
    }
  }
}

/** Each of `count` vectors becomes a × itself. There is room for as many again after them. */
export function symmetricTimes(a: usize, n: i32, vectors: usize, count: i32): void {
  const end = at(vectors, count * n);
  for (let i = 0; i < n; i++) {
    const row = rowOf(a, i);
    for (let x = vectors; x < end; x = at(x, n)) {
      const value = load<f64>(at(x, i));
      store<f64>(at(x, count * n + i), dot(row, x, i + 1));
      addScaled(at(x, count * n), row, value, i);
    }
  }
  memory.copy(vectors, end, end - vectors);
}
