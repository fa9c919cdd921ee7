// Sums of Gaussians in linear time, by the fast Gauss transform. About a middle c, with u = point − c and d = centre − c,
// exp(−½(u − d)²) = exp(−½u²) × exp(−½d²) × Σ (ud)ᵏ / k!, so the centres are summed once for each power.
import { decay, fillTable, logarithm } from './exponential';
import { addProduct, at, total } from './vectors';

/** In widths: the most that one series spans, and how far beyond it a Gaussian has fallen under 1e-17. */
const SPAN = 12.0;
const REACH = 9.0;
const MOMENTS = memory.data(8 * 128, 16);

/** exp(−½z²) */
function bell(z: v128, half: v128): v128 {
  return inline.always(decay(f64x2.mul(f64x2.mul(z, half), z)));
}

/** `offsets` holds each d, and `terms` is room for as many, and one more. The count of powers is even. */
function fillMoments(offsets: usize, count: i32, terms: usize, powers: i32, weight: f64): void {
  const half = f64x2.splat(0.5);
  store<f64>(at(offsets, count), 0);
  for (let index = 0; index < count; index += 2)
    v128.store(at(terms, index), inline.always(bell(v128.load(at(offsets, index)), half)));
  store<f64>(at(terms, count), 0);
  for (let power = 0; power < powers; power += 2, weight /= power * (power - 1)) {
    let even = f64x2.splat(0);
    let odd = even;
    for (let index = 0; index < count; index += 2) {
      const d = v128.load(at(offsets, index));
      const term = v128.load(at(terms, index));
      const next = f64x2.mul(term, d);
      even = f64x2.add(even, term);
      odd = f64x2.add(odd, next);
      v128.store(at(terms, index), f64x2.mul(next, d));
    }
    store<f64>(at(MOMENTS, power), total(even) * weight);
    store<f64>(at(MOMENTS, power + 1), (total(odd) * weight) / (power + 1));
  }
}

/** Horner's rule in u², for the even and the odd powers side by side, on eight points at a time. */
function sumSeries(us: usize, count: i32, powers: i32, out: usize): void {
  for (const end = at(us, count); us < end; us += 64, out += 64) {
    const q0 = f64x2.mul(v128.load(us), v128.load(us));
    const q1 = f64x2.mul(v128.load(us, 16), v128.load(us, 16));
    const q2 = f64x2.mul(v128.load(us, 32), v128.load(us, 32));
    const q3 = f64x2.mul(v128.load(us, 48), v128.load(us, 48));
    const zero = f64x2.splat(0);
    let s0 = zero,
      s1 = zero,
      s2 = zero,
      s3 = zero;
    let t0 = zero,
      t1 = zero,
      t2 = zero,
      t3 = zero;
    for (let power = powers - 2; power >= 0; power -= 2) {
      let moment = v128.load64_splat(at(MOMENTS, power));
      s0 = addProduct(moment, s0, q0);
      s1 = addProduct(moment, s1, q1);
      s2 = addProduct(moment, s2, q2);
      s3 = addProduct(moment, s3, q3);
      moment = v128.load64_splat(at(MOMENTS, power), 8);
      t0 = addProduct(moment, t0, q0);
      t1 = addProduct(moment, t1, q1);
      t2 = addProduct(moment, t2, q2);
      t3 = addProduct(moment, t3, q3);
    }
    v128.store(out, addProduct(s0, t0, v128.load(us)));
    v128.store(out, addProduct(s1, t1, v128.load(us, 16)), 16);
    v128.store(out, addProduct(s2, t2, v128.load(us, 32)), 32);
    v128.store(out, addProduct(s3, t3, v128.load(us, 48)), 48);
  }
}

/** Adds one series to each point's density. `work` has room for two numbers a point. */
function addSeries(
  points: usize,
  room: i32,
  middle: f64,
  width: f64,
  most: f64,
  powers: i32,
  work: usize,
  out: usize,
): void {
  const half = f64x2.splat(0.5);
  for (let index = 0; index < room; index += 2) {
    const u = f64x2.mul(f64x2.sub(v128.load(at(points, index)), f64x2.splat(middle)), f64x2.splat(1 / width));
    v128.store(at(work, index), f64x2.pmax(f64x2.pmin(u, f64x2.splat(most)), f64x2.splat(-most)));
  }
  sumSeries(work, room, powers, at(work, room));
  for (let index = 0; index < room; index += 2) {
    const gaussian = inline.always(bell(v128.load(at(work, index)), half));
    v128.store(at(out, index), addProduct(v128.load(at(out, index)), gaussian, v128.load(at(work, room + index))));
  }
}

/** Each point's sum over the centres of exp(−½((point − centre) / width)²), over the width. */
function density(points: usize, room: i32, centres: usize, size: i32, width: f64, work: usize, out: usize): void {
  memory.fill(out, 0, room << 3);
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
    const powers = ((radius * radius + 10.5 * radius + 14) as i32) & ~1;
    fillMoments(work, taken, at(work, size + 2), powers, 1 / width);
    addSeries(points, room, middle, width, radius + REACH, powers, work, out);
  }
}

/**
 * `classes` holds each one's size and width. With the count of points rounded up to eight, `points` has room for that
 * many, `work` for twice as many and four more, and `densities` for that many for each class.
 */
export function entropy(
  points: usize,
  count: i32,
  classes: usize,
  classCount: i32,
  work: usize,
  densities: usize,
): f64 {
  fillTable();
  const room = (count + 7) & ~7;
  memory.fill(at(points, count), 0, (room - count) << 3);
  for (let k = 0, first = 0; k < classCount; k++) {
    const size = load<f64>(at(classes, 2 * k)) as i32;
    density(points, room, at(points, first), size, load<f64>(at(classes, 2 * k + 1)), work, at(densities, k * room));
    first += size;
  }
  const least = f64x2.splat(1e-300);
  let result = 0.0;
  for (let index = 0; index < count; index += 2) {
    let sum = f64x2.splat(0);
    let own = sum;
    for (let k = 0; k < classCount; k++) sum = f64x2.add(sum, v128.load(at(densities, k * room + index)));
    for (let k = 0; k < classCount; k++) {
      const posterior = f64x2.pmax(least, f64x2.div(v128.load(at(densities, k * room + index)), sum));
      own = addProduct(own, posterior, inline.always(logarithm(posterior)));
    }
    result -= index + 1 < count ? total(own) : f64x2.extract_lane(own, 0);
  }
  return result / count;
}
