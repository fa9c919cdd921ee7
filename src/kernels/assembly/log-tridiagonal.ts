// The logarithm of a positive definite tridiagonal matrix T, without its eigenvectors. For x between a and 1,
//   log x = −∫ (1 − x) / (x − a + y(1 − x)) dy, from y = a to 1.
// Gauss and Legendre's rule in log y makes that Σ c (1 − (1 + s) / (x + s)), and each (T + s)⁻¹ takes only n² steps.
import { addProduct, at, totals } from './vectors';

/** Terms come in groups of eight. Sixteen groups reach a ratio of 1e20 between the eigenvalues. */
const MOST_GROUPS = 16;
/** For each count of groups, and each group: eight shifts s, and eight weights c(1 + s). Filled on first use. */
const RULES = memory.data(64 * MOST_GROUPS * (MOST_GROUPS + 1), 16);
/** An entry this small ends its column, long before the numbers turn subnormal and slow. */
const NEGLIGIBLE = 1e-30;

/** The poles lie π from the axis of log y, so the error over this span of it is about exp(−2 × 17). */
function spanOf(groups: i32): f64 {
  return (2 * Math.PI) / Math.sinh(17.0 / (8 * groups));
}

function ruleOf(groups: i32): usize {
  const rule = RULES + 64 * groups * (groups - 1);
  if (load<f64>(rule) !== 0) return rule;
  const count = 8 * groups;
  const span = spanOf(groups);
  for (let index = 0; index < count; index++) {
    // A root of Legendre's polynomial, by Newton's method.
    let x = Math.cos((Math.PI * (index + 0.75)) / (count + 0.5));
    let slope = 0.0;
    for (let turn = 0; turn < 6; turn++) {
      let value = x;
      let earlier = 1.0;
      for (let degree = 2; degree <= count; degree++) {
        const next = ((2 * degree - 1) * x * value - (degree - 1) * earlier) / degree;
        earlier = value;
        value = next;
      }
      slope = (count * (earlier - x * value)) / ((1 - x) * (1 + x));
      x -= value / slope;
    }
    const rest = -Math.expm1((span * (x - 1)) / 2);
    const shift = (Math.exp(-span) * Math.expm1((span * (x + 1)) / 2)) / rest;
    const c = ((span / ((1 - x) * (1 + x) * slope * slope)) * Math.exp((span * (x - 1)) / 2)) / rest;
    const term = at(rule, 16 * (index >> 3) + (index & 7));
    store<f64>(term, shift);
    store<f64>(term, c * (1 + shift), 64);
  }
  return rule;
}

/** Its inverse is under the least eigenvalue. Infinite where T is not positive definite. */
function traceOfInverse(d: usize, e: usize, size: i32): f64 {
  let sum = 0.0;
  for (let k = 0, lost = 0.0, squares = 1.0; k < size; k++) {
    const pivot = load<f64>(at(d, k)) - lost;
    if (!(pivot > 0)) return Infinity;
    const ratio = load<f64>(at(e, k)) / pivot;
    sum += squares / pivot;
    squares = 1 + ratio * ratio * squares;
    lost = ratio * load<f64>(at(e, k));
  }
  return sum;
}

/**
 * For each row k and each of a group's shifts, `table` gets what an entry of the inverse is multiplied by on its way up
 * from row k + 1, and then the weighted entry on the diagonal.
 */
function factorise(d: usize, e: usize, size: i32, group: usize, table: usize): void {
  const one = f64x2.splat(1);
  for (let k = 0; k < size; k++) {
    const own = table + 128 * k;
    for (let lane: usize = 0; lane < 64; lane += 16) {
      let pivot = f64x2.add(v128.load64_splat(at(d, k)), v128.load(group + lane));
      if (k > 0) pivot = addProduct(pivot, v128.load64_splat(at(e, k - 1)), v128.load(own + lane - 128));
      const inverse = f64x2.div(one, pivot);
      v128.store(own + lane, f64x2.neg(f64x2.mul(v128.load64_splat(at(e, k)), inverse)));
      v128.store(own + lane, f64x2.mul(inverse, v128.load(group + lane, 64)), 64);
    }
  }
  for (let k = size - 2; k >= 0; k--) {
    for (let own = table + 128 * k, end = own + 64; own < end; own += 16) {
      const ratio = v128.load(own);
      v128.store(own, addProduct(v128.load(own, 64), f64x2.mul(ratio, ratio), v128.load(own, 192)), 64);
    }
  }
}

function sumOf(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(f64x2.add(a, b), f64x2.add(c, d));
}

/** Takes a group's weighted inverses off columns `col` and `col` + 1, from the diagonal up. */
function subtractColumns(table: usize, size: i32, col: i32, out: usize): void {
  let own = table + 128 * col;
  let x0 = v128.load(own, 64),
    x1 = v128.load(own, 80),
    x2 = v128.load(own, 96),
    x3 = v128.load(own, 112);
  let y0 = v128.load(own, 192),
    y1 = v128.load(own, 208),
    y2 = v128.load(own, 224),
    y3 = v128.load(own, 240);
  const corner = sumOf(y0, y1, y2, y3);
  y0 = f64x2.mul(y0, v128.load(own));
  y1 = f64x2.mul(y1, v128.load(own, 16));
  y2 = f64x2.mul(y2, v128.load(own, 32));
  y3 = f64x2.mul(y3, v128.load(own, 48));
  let entries = at(out, (col + 1) * size + col);
  v128.store(entries, f64x2.sub(v128.load(entries), totals(sumOf(y0, y1, y2, y3), corner)));
  const least = f64x2.splat(NEGLIGIBLE);
  for (;;) {
    const sums = totals(sumOf(x0, x1, x2, x3), sumOf(y0, y1, y2, y3));
    entries -= size << 3;
    v128.store(entries, f64x2.sub(v128.load(entries), sums));
    if (own === table || !v128.any_true(f64x2.gt(f64x2.abs(sums), least))) return;
    own -= 128;
    let ratio = v128.load(own);
    x0 = f64x2.mul(x0, ratio);
    y0 = f64x2.mul(y0, ratio);
    ratio = v128.load(own, 16);
    x1 = f64x2.mul(x1, ratio);
    y1 = f64x2.mul(y1, ratio);
    ratio = v128.load(own, 32);
    x2 = f64x2.mul(x2, ratio);
    y2 = f64x2.mul(y2, ratio);
    ratio = v128.load(own, 48);
    x3 = f64x2.mul(x3, ratio);
    y3 = f64x2.mul(y3, ratio);
  }
}

/**
 * log(scale × T), laid out as in tridiagonal.ts. T has `d` on its diagonal and `e` beside it, and both are destroyed.
 * `table` is room for sixteen vectors. False where T is not positive definite.
 */
export function logTridiagonal(d: usize, e: usize, size: i32, scale: f64, table: usize, out: usize): bool {
  let most = 0.0;
  for (let k = 0; k < size; k++)
    most = max(most, load<f64>(at(d, k)) + abs(load<f64>(at(e, k))) + (k > 0 ? abs(load<f64>(at(e, k - 1))) : 0));
  for (let k = 0; k < size; k++) {
    store<f64>(at(d, k), load<f64>(at(d, k)) / most);
    store<f64>(at(e, k), load<f64>(at(e, k)) / most);
  }
  const needed = ceil(17 / Math.asinh((2 * Math.PI) / Math.log(traceOfInverse(d, e, size))) / 8);
  if (!(needed <= MOST_GROUPS)) return false;
  const groups = max(1, needed as i32);
  memory.fill(out, 0, (size * size) << 3);
  let constant = Math.log(most) + Math.log(scale);
  for (let group = ruleOf(groups), end = group + 128 * groups; group < end; group += 128) {
    for (let term = group; term < group + 64; term += 8) constant += load<f64>(term, 64) / (1 + load<f64>(term));
    factorise(d, e, size, group, table);
    for (let col = 0; col < size; col += 2) subtractColumns(table, size, col, out);
  }
  for (let k = 0; k < size; k++) store<f64>(at(out, k * size + k), load<f64>(at(out, k * size + k)) + constant);
  return true;
}
