import { logTridiagonal } from './log-tridiagonal';
import { dots, upperDots } from './products';
import { tridiagonalise, turnBack } from './tridiagonal';
import { at } from './vectors';

function unpack(packed: usize, n: i32, size: i32, matrix: usize): void {
  if (size > n) memory.fill(matrix, 0, (size * size) << 3);
  for (let row = 0; row < n; row++) {
    for (let col = 0; col <= row; col++, packed += 8) {
      store<f64>(at(matrix, row * size + col), load<f64>(packed));
      store<f64>(at(matrix, col * size + row), load<f64>(packed));
    }
  }
}

/**
 * Turns a packed C into the weighted upper triangle of log(W C Wᵀ), in place. With n rounded up to an even size,
 * `whitener` is padded with zeros to size², and `work` holds 2 size² + 18 size numbers. False where there is no logarithm.
 */
export function logMap(packed: usize, whitener: usize, n: i32, work: usize): bool {
  const size = (n + 1) & ~1;
  const matrix = at(work, size * size);
  const diagonal = at(matrix, size * size);
  const beside = at(diagonal, size);
  const vectors = at(beside, size);
  unpack(packed, n, size, matrix);
  dots(whitener, size, matrix, size, size, work);
  upperDots(work, whitener, size, size, matrix);
  let largest = 0.0;
  for (let k = 0; k < n; k++) largest = max(largest, load<f64>(at(matrix, k * size + k)));
  if (!(largest > 0 && largest < Infinity)) return false;
  if (size > n) store<f64>(at(matrix, size * size - 1), largest);
  const scale = f64x2.splat(1 / largest);
  for (let row = 0; row < size; row++) {
    for (let pair = at(matrix, row * size + (row & ~1)), end = at(matrix, (row + 1) * size); pair < end; pair += 16)
      v128.store(pair, f64x2.mul(v128.load(pair), scale));
  }
  tridiagonalise(matrix, size, diagonal, beside, work, vectors);
  if (!logTridiagonal(diagonal, beside, size, largest, vectors, matrix)) return false;
  turnBack(matrix, size, work, vectors);
  for (let row = 0; row < n; row++) {
    store<f64>(packed, load<f64>(at(matrix, row * size + row)));
    packed += 8;
    for (let col = row + 1; col < n; col++, packed += 8)
      store<f64>(packed, Math.SQRT2 * load<f64>(at(matrix, row * size + col)));
  }
  return true;
}
