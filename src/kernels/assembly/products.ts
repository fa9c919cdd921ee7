import { addProduct, at, totals } from './vectors';

/** Two rows of four sums. */
export const TILE = memory.data(64, 16);

/** Two rows of one matrix against four of another, which keeps eight sums in registers. */
export function tile(
  a0: usize,
  a1: usize,
  b0: usize,
  b1: usize,
  b2: usize,
  b3: usize,
  length: i32,
  upper: usize,
  lower: usize,
): void {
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
  if (length & 1) {
    const x = v128.load64_zero(a0 + end);
    const y = v128.load64_zero(a1 + end);
    s0 = f64x2.mul(x, v128.load64_zero(b0 + end));
    t0 = f64x2.mul(y, v128.load64_zero(b0 + end));
    s1 = f64x2.mul(x, v128.load64_zero(b1 + end));
    t1 = f64x2.mul(y, v128.load64_zero(b1 + end));
    s2 = f64x2.mul(x, v128.load64_zero(b2 + end));
    t2 = f64x2.mul(y, v128.load64_zero(b2 + end));
    s3 = f64x2.mul(x, v128.load64_zero(b3 + end));
    t3 = f64x2.mul(y, v128.load64_zero(b3 + end));
  }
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
  v128.store(upper, totals(s0, s1));
  v128.store(upper, totals(s2, s3), 16);
  v128.store(lower, totals(t0, t1));
  v128.store(lower, totals(t2, t3), 16);
}

/** The first m rows of four columns of a bᵀ. */
function strip(a: usize, m: i32, b: usize, n: i32, col: i32, length: i32, out: usize): void {
  // Tiles at the edges repeat the last row, and their spare sums are dropped.
  const b0 = at(b, col * length);
  const b1 = at(b, min(col + 1, n - 1) * length);
  const b2 = at(b, min(col + 2, n - 1) * length);
  const b3 = at(b, min(col + 3, n - 1) * length);
  for (let row = 0; row < m; row += 2) {
    const isWhole = row + 2 <= m && col + 4 <= n;
    const corner = at(out, row * n + col);
    const upper = isWhole ? corner : TILE;
    const a1 = at(a, min(row + 1, m - 1) * length);
    inline.always(tile(at(a, row * length), a1, b0, b1, b2, b3, length, upper, at(upper, isWhole ? n : 4)));
    if (isWhole) continue;
    for (let i = 0; i < min(2, m - row); i++)
      for (let j = 0; j < min(4, n - col); j++) store<f64>(at(corner, i * n + j), load<f64>(at(TILE, 4 * i + j)));
  }
}

/** out = a bᵀ, for m and n rows of `length`. */
export function dots(a: usize, m: i32, b: usize, n: i32, length: i32, out: usize): void {
  for (let col = 0; col < n; col += 4) strip(a, m, b, n, col, length, out);
}

/** The same for n rows of each, but only the 4 × 4 blocks on and above the diagonal. */
export function upperDots(a: usize, b: usize, n: i32, length: i32, out: usize): void {
  for (let col = 0; col < n; col += 4) strip(a, min(col + 4, n), b, n, col, length, out);
}
