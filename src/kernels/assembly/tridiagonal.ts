// Householder steps I − uuᵀ on a symmetric matrix (Golub and Van Loan, section 8.3). Each step is a − vwᵀ − wvᵀ, and
// one pass over the matrix both takes it and multiplies by the next step's u.
// The matrix is padded with zeros to an even `size`. Only its 2 × 2 blocks on and above the diagonal are used.
import { addProduct, at, dot, subtractProduct, total, totals } from './vectors';

/** The four vectors lie in `lanes`, two numbers of each in turn, so that one pointer reaches them all. */
const V = 0;
const W = 16;
const U = 32;
const P = 48;
const LANE = 64;

function laneOf(lanes: usize, index: i32): usize {
  return lanes + (index >> 1) * LANE + ((index & 1) << 3);
}

/** Two entries of the row whose own v and w are given, after the step. */
function stepped(entries: usize, lane: usize, v: v128, w: v128): v128 {
  return f64x2.sub(v128.load(entries), addProduct(f64x2.mul(v, v128.load(lane, W)), w, v128.load(lane, V)));
}

/** On the rows and columns from `first`: takes the step, and adds a u to p. */
function sweep(a: usize, size: i32, first: i32, lanes: usize): void {
  const end = laneOf(lanes, size);
  for (let row = first; row < size; row += 2) {
    const own = laneOf(lanes, row);
    const v0 = v128.load64_splat(own, V),
      v1 = v128.load64_splat(own, V + 8);
    const w0 = v128.load64_splat(own, W),
      w1 = v128.load64_splat(own, W + 8);
    const u0 = v128.load64_splat(own, U),
      u1 = v128.load64_splat(own, U + 8);
    let upper = at(a, row * size + row);
    let lower = at(upper, size);
    let s0 = inline.always(stepped(upper, own, v0, w0));
    let s1 = inline.always(stepped(lower, own, v1, w1));
    v128.store(upper, s0);
    v128.store(lower, s1);
    s0 = f64x2.mul(s0, v128.load(own, U));
    s1 = f64x2.mul(s1, v128.load(own, U));
    for (let lane = own + LANE; lane < end; lane += LANE) {
      const v = v128.load(lane, V);
      const w = v128.load(lane, W);
      const x = f64x2.sub(v128.load((upper += 16)), addProduct(f64x2.mul(v0, w), w0, v));
      const y = f64x2.sub(v128.load((lower += 16)), addProduct(f64x2.mul(v1, w), w1, v));
      v128.store(upper, x);
      v128.store(lower, y);
      const u = v128.load(lane, U);
      s0 = addProduct(s0, x, u);
      s1 = addProduct(s1, y, u);
      v128.store(lane, addProduct(addProduct(v128.load(lane, P), u0, x), u1, y), P);
    }
    v128.store(own, f64x2.add(v128.load(own, P), totals(s0, s1)), P);
  }
}

/** The same for the rows before `first`, in which v and u are zero. */
function sweepAbove(a: usize, size: i32, first: i32, lanes: usize): void {
  const end = laneOf(lanes, size);
  for (let row = 0; row < first; row += 2) {
    const own = laneOf(lanes, row);
    const w0 = v128.load64_splat(own, W),
      w1 = v128.load64_splat(own, W + 8);
    let upper = at(a, row * size + first);
    let lower = at(upper, size);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    for (let lane = laneOf(lanes, first); lane < end; lane += LANE, upper += 16, lower += 16) {
      const v = v128.load(lane, V);
      const u = v128.load(lane, U);
      const x = subtractProduct(v128.load(upper), w0, v);
      const y = subtractProduct(v128.load(lower), w1, v);
      v128.store(upper, x);
      v128.store(lower, y);
      s0 = addProduct(s0, x, u);
      s1 = addProduct(s1, y, u);
    }
    v128.store(own, totals(s0, s1), P);
  }
}

/** From u and p = a u, the next step: v = u, and w = p − ½(u·p)u. It clears p. */
function advance(lanes: usize, first: i32, size: i32): void {
  const start = laneOf(lanes, first);
  const end = laneOf(lanes, size);
  const zero = f64x2.splat(0);
  let sum = zero;
  for (let lane = start; lane < end; lane += LANE) sum = addProduct(sum, v128.load(lane, U), v128.load(lane, P));
  const half = f64x2.splat(total(sum) / 2);
  for (let lane = start; lane < end; lane += LANE) {
    const u = v128.load(lane, U);
    v128.store(lane, u, V);
    v128.store(lane, subtractProduct(v128.load(lane, P), half, u), W);
    v128.store(lane, zero, P);
  }
}

/**
 * For a matrix whose largest entry is about 1, which is destroyed. Step k's u is left in row k of `steps`, to the right
 * of the diagonal. `lanes` is room for four vectors.
 */
export function tridiagonalise(a: usize, size: i32, diagonal: usize, beside: usize, steps: usize, lanes: usize): void {
  memory.fill(lanes, 0, size << 5);
  for (let k = 0; k < size; k++) {
    const u = at(steps, k * size);
    const v = v128.load64_splat(laneOf(lanes, k), V);
    const w = v128.load64_splat(laneOf(lanes, k), W);
    for (let col = k & ~1; col < size; col += 2)
      v128.store(at(u, col), inline.always(stepped(at(a, k * size + col), laneOf(lanes, col), v, w)));
    store<f64>(at(diagonal, k), load<f64>(at(u, k)));
    store<f64>(at(u, k), 0);
    store<f64>(at(beside, k), 0);
    if (k === size - 1) return;
    const norm = sqrt(dot(at(u, k + 1), at(u, k + 1), size - k - 1));
    const lead = load<f64>(at(u, k + 1));
    const scale = f64x2.splat(norm < 1e-140 ? 0 : 1 / sqrt(norm * (norm + abs(lead))));
    store<f64>(at(beside, k), -copysign(norm, lead));
    store<f64>(at(u, k + 1), lead + copysign(norm, lead));
    const first = (k + 1) & ~1;
    for (let col = first; col < size; col += 2) {
      const pair = f64x2.mul(v128.load(at(u, col)), scale);
      v128.store(at(u, col), pair);
      v128.store(laneOf(lanes, col), pair, U);
    }
    sweep(a, size, first, lanes);
    advance(lanes, first, size);
  }
}

/** Undoes `tridiagonalise`'s steps, on any symmetric matrix. */
export function turnBack(a: usize, size: i32, steps: usize, lanes: usize): void {
  memory.fill(lanes, 0, size << 5);
  // The last turn only takes the step that is still due.
  for (let k = size - 2; k >= -1; k--) {
    const first = (k + 1) & ~1;
    for (let col = first; col < size && k >= 0; col += 2)
      v128.store(laneOf(lanes, col), v128.load(at(steps, k * size + col)), U);
    sweep(a, size, first, lanes);
    sweepAbove(a, size, first, lanes);
    advance(lanes, 0, size);
  }
}
