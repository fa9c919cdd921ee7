import { addProduct, at, total } from './vectors';

const TILE = memory.data(64, 16);

/** Two rows of one matrix against four of another, which keeps eight sums in registers. */
function tile(a0: usize, a1: usize, b0: usize, b1: usize, b2: usize, b3: usize, length: i32): void {
  const zero = f64x2.splat(0);
  let s0 = zero,
    s1 = zero,
    s2 = zero,
    s3 = zero;
  let t0 = zero,
    t1 = zero,
    t2 = zero,
    t3 = zero;
  const end = ((length & ~1) as usize) << 3;
  for (let offset: usize = 0; offset < end; offset += 16) {
    const x = v128.load(a0 + offset);
    const y = v128.load(a1 + offset);
    let b = v128.load(b0 + offset);
    s0 = addProduct(s0, x, b);
    t0 = addProduct(t0, y, b);
    b = v128.load(b1 + offset);
    s1 = addProduct(s1, x, b);
    t1 = addProduct(t1, y, b);
    b = v128.load(b2 + offset);
    s2 = addProduct(s2, x, b);
    t2 = addProduct(t2, y, b);
    b = v128.load(b3 + offset);
    s3 = addProduct(s3, x, b);
    t3 = addProduct(t3, y, b);
  }
  store<f64>(TILE, total(s0));
  store<f64>(TILE, total(s1), 8);
  store<f64>(TILE, total(s2), 16);
  store<f64>(TILE, total(s3), 24);
  store<f64>(TILE, total(t0), 32);
  store<f64>(TILE, total(t1), 40);
  store<f64>(TILE, total(t2), 48);
  store<f64>(TILE, total(t3), 56);
}

/** out = a bᵀ, for m and n rows of `length`. */
export function dots(a: usize, m: i32, b: usize, n: i32, length: i32, out: usize): void {
  for (let col = 0; col < n; col += 4) {
    // Tiles at the edges repeat the last row, and their spare sums are dropped.
    const b0 = at(b, col * length);
    const b1 = at(b, min(col + 1, n - 1) * length);
    const b2 = at(b, min(col + 2, n - 1) * length);
    const b3 = at(b, min(col + 3, n - 1) * length);
    for (let row = 0; row < m; row += 2) {
      tile(at(a, row * length), at(a, min(row + 1, m - 1) * length), b0, b1, b2, b3, length);
      for (let i = 0; i < min(2, m - row); i++) {
        const last = length & 1 ? load<f64>(at(a, (row + i) * length + length - 1)) : 0;
        for (let j = 0; j < min(4, n - col); j++) {
          const rest = length & 1 ? last * load<f64>(at(b0, j * length + length - 1)) : 0;
          store<f64>(at(out, (row + i) * n + col + j), load<f64>(at(TILE, 4 * i + j)) + rest);
        }
      }
    }
  }
}
