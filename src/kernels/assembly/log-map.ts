import { eigen } from './decompose';
import { dots } from './products';
import { at } from './vectors';

/** Turns `matrix` C into log(W C W). `work` holds 2n² + 3n numbers. False where that cannot be computed. */
export function logMap(matrix: usize, whitener: usize, n: i32, work: usize): bool {
  const vectors = at(work, n * n);
  const values = at(vectors, n * n);
  dots(whitener, n, matrix, n, n, work);
  dots(work, n, whitener, n, n, matrix);
  let largest = 0.0;
  for (let k = 0; k < n; k++) largest = max(largest, load<f64>(at(matrix, k * n + k)));
  if (!(largest > 0 && largest < Infinity)) return false;
  for (let k = 0; k < n * n; k++) store<f64>(at(matrix, k), load<f64>(at(matrix, k)) / largest);
  if (!eigen(matrix, n, values, vectors, at(values, n))) return false;
  for (let k = 0; k < n; k++) {
    const log = Math.log(load<f64>(at(values, k)) * largest);
    for (let i = 0; i < n; i++) {
      const entry = load<f64>(at(vectors, k * n + i));
      store<f64>(at(matrix, i * n + k), entry);
      store<f64>(at(work, i * n + k), entry * log);
    }
  }
  dots(work, n, matrix, n, n, vectors);
  memory.copy(matrix, vectors, (n * n) << 3);
  return true;
}
