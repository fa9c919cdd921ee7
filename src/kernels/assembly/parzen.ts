// Sums of Gaussians in linear time, by the fast Gauss transform. About a middle c, with u = point − c and d = centre − c,
// exp(−½(u − d)²) = exp(−½u²) × exp(−½d²) × Σ (ud)ᵏ / k!, so the centres are summed once for each power.
import { addProduct, at, total } from './vectors';

/** Constants are loaded from memory, because V8 rebuilds a vector literal on every use. */
const TERMS = memory.data(16 * 12, 16);
/** In widths: the most that one series spans, and how far beyond it a Gaussian has fallen under 1e-17. */
const SPAN = 12.0;
const REACH = 9.0;
const MOMENTS = memory.data(8 * 128, 16);

function fillTerms(): void {
  for (let power = 0, term = 1.0; power < 10; power++, term *= Math.LN2 / power) {
    v128.store(TERMS + 16 * power, f64x2.splat(term));
  }
  // Adding this rounds to a whole number, and leaves it in the low bits.
  v128.store(TERMS, f64x2.splat(6755399441055744), 160);
  v128.store(TERMS, f64x2.splat(Math.LOG2E / 2), 176);
}

/** exp(−½z²), to 1e-11. */
function bell(z: v128): v128 {
  const square = f64x2.mul(f64x2.mul(z, z), v128.load(TERMS, 176));
  const whole = f64x2.sub(v128.load(TERMS, 160), square);
  const x = f64x2.sub(f64x2.sub(v128.load(TERMS, 160), whole), square);
  const x2 = f64x2.mul(x, x);
  let sum = addProduct(v128.load(TERMS, 128), x, v128.load(TERMS, 144));
  sum = addProduct(addProduct(v128.load(TERMS, 96), x, v128.load(TERMS, 112)), x2, sum);
  sum = addProduct(addProduct(v128.load(TERMS, 64), x, v128.load(TERMS, 80)), x2, sum);
  sum = addProduct(addProduct(v128.load(TERMS, 32), x, v128.load(TERMS, 48)), x2, sum);
  sum = addProduct(addProduct(v128.load(TERMS), x, v128.load(TERMS, 16)), x2, sum);
  return i64x2.add(sum, i64x2.shl(whole, 52));
}

/** `offsets` holds each d, and `terms` is room for as many, and one more. */
function fillMoments(offsets: usize, count: i32, terms: usize, powers: i32): void {
  store<f64>(at(offsets, count), 0);
  for (let index = 0; index < count; index += 2) v128.store(at(terms, index), bell(v128.load(at(offsets, index))));
  store<f64>(at(terms, count), 0);
  for (let power = 0, factor = 1.0; power < powers; power++, factor /= power) {
    let sum = f64x2.splat(0);
    for (let index = 0; index < count; index += 2) {
      const term = v128.load(at(terms, index));
      sum = f64x2.add(sum, term);
      v128.store(at(terms, index), f64x2.mul(term, v128.load(at(offsets, index))));
    }
    store<f64>(at(MOMENTS, power), total(sum) * factor);
  }
}

function offset(point: usize, middle: f64, width: f64, most: f64): v128 {
  const u = f64x2.div(f64x2.sub(v128.load(point), f64x2.splat(middle)), f64x2.splat(width));
  return f64x2.pmax(f64x2.pmin(u, f64x2.splat(most)), f64x2.splat(-most));
}

function addBell(out: usize, u: v128, series: v128): void {
  v128.store(out, addProduct(v128.load(out), inline.always(bell(u)), series));
}

/** Horner's rule, on eight points at a time. */
function addSeries(points: usize, count: i32, middle: f64, width: f64, most: f64, powers: i32, out: usize): void {
  for (const end = at(points, count); points < end; points += 64, out += 64) {
    const u0 = inline.always(offset(points, middle, width, most));
    const u1 = inline.always(offset(points + 16, middle, width, most));
    const u2 = inline.always(offset(points + 32, middle, width, most));
    const u3 = inline.always(offset(points + 48, middle, width, most));
    const zero = f64x2.splat(0);
    let s0 = zero,
      s1 = zero,
      s2 = zero,
      s3 = zero;
    for (let power = powers - 1; power >= 0; power--) {
      const moment = v128.load64_splat(at(MOMENTS, power));
      s0 = addProduct(moment, s0, u0);
      s1 = addProduct(moment, s1, u1);
      s2 = addProduct(moment, s2, u2);
      s3 = addProduct(moment, s3, u3);
    }
    inline.always(addBell(out, u0, s0));
    inline.always(addBell(out + 16, u1, s1));
    inline.always(addBell(out + 32, u2, s2));
    inline.always(addBell(out + 48, u3, s3));
  }
}

/** `points` and `out` have room for a multiple of eight, and `work` for 2 × (size + 2). */
export function parzen(
  points: usize,
  count: i32,
  centres: usize,
  size: i32,
  width: f64,
  work: usize,
  out: usize,
): void {
  fillTerms();
  memory.fill(out, 0, count << 3);
  for (let done = -Infinity, left = size; left > 0;) {
    let low = Infinity;
    for (let index = 0; index < size; index++) {
      const centre = load<f64>(at(centres, index));
      if (centre > done && centre < low) low = centre;
    }
    let taken = 0;
    done = low;
    for (let index = 0; index < size; index++) {
      const centre = load<f64>(at(centres, index));
      if (!(centre >= low && centre - low <= SPAN * width)) continue;
      store<f64>(at(work, taken++), centre);
      if (centre > done) done = centre;
    }
    if (taken === 0) return;
    left -= taken;
    const middle = (low + done) / 2;
    const radius = min(SPAN / 2, (done - middle) / width);
    for (let index = 0; index < taken; index++)
      store<f64>(at(work, index), (load<f64>(at(work, index)) - middle) / width);
    // A term is at most the root of a Poisson probability with mean radius², and is under 1e-12 from here on.
    const powers = (radius * radius + 10.5 * radius + 13) as i32;
    fillMoments(work, taken, at(work, size + 2), powers);
    addSeries(points, count, middle, width, radius + REACH, powers, out);
  }
}
