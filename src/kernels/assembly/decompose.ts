import { tridiagonalise } from './tridiagonal';
import { addProduct, addScaled, at, dot } from './vectors';

/** The product of `tridiagonalise`'s steps. */
function accumulate(steps: usize, size: i32, n: i32, vectors: usize): void {
  memory.fill(vectors, 0, (n * n) << 3);
  for (let k = n - 1; k >= 0; k--) {
    const u = at(steps, k * size + k + 1);
    store<f64>(at(vectors, k * n + k), 1);
    for (let i = k + 1; i < n; i++) {
      const row = at(vectors, i * n + k + 1);
      addScaled(row, u, -dot(row, u, n - k - 1), n - k - 1);
    }
  }
}

/** Turns a row and the next. */
function rotate(upper: usize, n: i32, cos: f64, sin: f64): void {
  const lower = at(upper, n);
  const c = f64x2.splat(cos);
  const s = f64x2.splat(sin);
  let col = 0;
  for (; col + 2 <= n; col += 2) {
    const x = v128.load(at(upper, col));
    const y = v128.load(at(lower, col));
    v128.store(at(upper, col), addProduct(f64x2.mul(c, x), s, y));
    v128.store(at(lower, col), f64x2.sub(f64x2.mul(c, y), f64x2.mul(s, x)));
  }
  if (col < n) {
    const x = load<f64>(at(upper, col));
    const y = load<f64>(at(lower, col));
    store<f64>(at(upper, col), cos * x + sin * y);
    store<f64>(at(lower, col), cos * y - sin * x);
  }
}

/** One implicit QR step with Wilkinson's shift, which chases a bulge from `first` down to `last`. */
function chase(d: usize, e: usize, first: i32, last: i32, vectors: usize, n: i32): void {
  const corner = load<f64>(at(e, last - 1));
  const half = (load<f64>(at(d, last - 1)) - load<f64>(at(d, last))) / 2;
  const shift =
    load<f64>(at(d, last)) - (corner * corner) / (half + copysign(sqrt(half * half + corner * corner), half));
  let x = load<f64>(at(d, first)) - shift;
  let bulge = load<f64>(at(e, first));
  for (let k = first; k < last; k++) {
    const radius = sqrt(x * x + bulge * bulge);
    const cos = radius > 0 ? x / radius : 1;
    const sin = radius > 0 ? bulge / radius : 0;
    if (k > first) store<f64>(at(e, k - 1), radius);
    const upper = load<f64>(at(d, k));
    const lower = load<f64>(at(d, k + 1));
    const between = load<f64>(at(e, k));
    const turn = sin * (lower - upper) + 2 * cos * between;
    store<f64>(at(d, k), upper + sin * turn);
    store<f64>(at(d, k + 1), lower - sin * turn);
    x = cos * turn - between;
    store<f64>(at(e, k), x);
    if (k + 1 < last) {
      bulge = sin * load<f64>(at(e, k + 1));
      store<f64>(at(e, k + 1), cos * load<f64>(at(e, k + 1)));
    }
    rotate(at(vectors, k * n), n, cos, sin);
  }
}

/**
 * The symmetric eigenproblem (Golub and Van Loan, section 8.3), for a matrix whose largest entry is about 1.
 * With n rounded up to an even size, `a` is padded with zeros to size², `values` has room for size numbers, and `work`
 * for size² + 5 size. `a` is destroyed, and the vectors are rows. False where it does not converge.
 */
export function eigen(a: usize, n: i32, values: usize, vectors: usize, work: usize): bool {
  const size = (n + 1) & ~1;
  tridiagonalise(a, size, values, work, at(work, 5 * size), at(work, size));
  accumulate(at(work, 5 * size), size, n, vectors);
  for (let last = n - 1, steps = 0; last > 0;) {
    let first = last;
    for (; first > 0; first--) {
      const near = abs(load<f64>(at(values, first))) + abs(load<f64>(at(values, first - 1)));
      if (abs(load<f64>(at(work, first - 1))) <= f64.EPSILON * (near + 1e-3)) break;
    }
    if (first === last) last--;
    else if (++steps > 50 * n) return false;
    else chase(values, work, first, last, vectors, n);
  }
  return true;
}
