// FastICA's sums in single precision, which is twice as wide. Each block's sums go on in double precision.
import { at } from './vectors';

/** `ICA_BLOCK` of types.ts. A block fits the first cache with its sources. */
const BLOCK = 128;
const ROW = 4 * BLOCK;
const TERMS = memory.data(16 * 12, 16);

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

function total(sum: v128): f64 {
  const halves = f32x4.add(sum, v128.shuffle<f32>(sum, sum, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

function add(target: usize, sum: v128): void {
  store<f64>(target, load<f64>(target) + total(sum));
}

/** Two partial sums of each, in turn. */
function fold(a: v128, b: v128): v128 {
  return f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
}

/** Adds four totals to as many doubles. */
function addTotals(target: usize, a: v128, b: v128, c: v128, d: v128): void {
  const first = fold(a, b);
  const second = fold(c, d);
  const totals = f32x4.add(v128.shuffle<f64>(first, second, 0, 2), v128.shuffle<f64>(first, second, 1, 3));
  const upper = v128.shuffle<f64>(totals, totals, 1, 1);
  v128.store(target, f64x2.add(v128.load(target), f64x2.promote_low_f32x4(totals)));
  v128.store(target, f64x2.add(v128.load(target, 16), f64x2.promote_low_f32x4(upper)), 16);
}

function fillTerms(): void {
  for (let power = 0, term = 1.0; power < 7; power++, term *= Math.LN2 / power) {
    v128.store(TERMS + 16 * power, f32x4.splat(term as f32));
  }
  v128.store(TERMS, f32x4.splat(12582912), 112);
  v128.store(TERMS, f32x4.splat(40), 128);
  v128.store(TERMS, f32x4.splat(-40), 144);
  v128.store(TERMS, f32x4.splat((2 * Math.LOG2E) as f32), 160);
}

/** (e²ˣ − 1) / (e²ˣ + 1), with the power made as in exponential.ts. */
function tanh(value: v128): v128 {
  const power = f32x4.pmax(
    f32x4.pmin(f32x4.mul(value, v128.load(TERMS, 160)), v128.load(TERMS, 128)),
    v128.load(TERMS, 144),
  );
  const whole = f32x4.add(power, v128.load(TERMS, 112));
  const x = f32x4.sub(power, f32x4.sub(whole, v128.load(TERMS, 112)));
  const x2 = f32x4.mul(x, x);
  const one = v128.load(TERMS);
  let sum = addProduct(addProduct(v128.load(TERMS, 64), x, v128.load(TERMS, 80)), x2, v128.load(TERMS, 96));
  sum = addProduct(addProduct(v128.load(TERMS, 32), x, v128.load(TERMS, 48)), x2, sum);
  sum = addProduct(addProduct(one, x, v128.load(TERMS, 16)), x2, sum);
  const grown = i32x4.add(sum, i32x4.shl(whole, 23));
  return f32x4.div(f32x4.sub(grown, one), f32x4.add(grown, one));
}

/** Sixteen samples of two sources. */
function unmix(weights: usize, n: i32, samples: usize, sources: usize): void {
  const zero = f32x4.splat(0);
  let s0 = zero,
    s1 = zero,
    s2 = zero,
    s3 = zero;
  let t0 = zero,
    t1 = zero,
    t2 = zero,
    t3 = zero;
  const next = (n as usize) << 2;
  for (const end = weights + next; weights < end; weights += 4, samples += ROW) {
    const u = v128.load32_splat(weights);
    const v = v128.load32_splat(weights + next);
    let x = v128.load(samples);
    s0 = addProduct(s0, u, x);
    t0 = addProduct(t0, v, x);
    x = v128.load(samples, 16);
    s1 = addProduct(s1, u, x);
    t1 = addProduct(t1, v, x);
    x = v128.load(samples, 32);
    s2 = addProduct(s2, u, x);
    t2 = addProduct(t2, v, x);
    x = v128.load(samples, 48);
    s3 = addProduct(s3, u, x);
    t3 = addProduct(t3, v, x);
  }
  v128.store(sources, s0);
  v128.store(sources, s1, 16);
  v128.store(sources, s2, 32);
  v128.store(sources, s3, 48);
  v128.store(sources, t0, ROW);
  v128.store(sources, t1, ROW + 16);
  v128.store(sources, t2, ROW + 32);
  v128.store(sources, t3, ROW + 48);
}

/** Two sources against four rows of the block. */
function correlate(sources: usize, samples: usize, out: usize, n: i32): void {
  const zero = f32x4.splat(0);
  let s0 = zero,
    s1 = zero,
    s2 = zero,
    s3 = zero;
  let t0 = zero,
    t1 = zero,
    t2 = zero,
    t3 = zero;
  for (const end = sources + ROW; sources < end; sources += 16, samples += 16) {
    const u = v128.load(sources);
    const v = v128.load(sources, ROW);
    let x = v128.load(samples);
    s0 = addProduct(s0, u, x);
    t0 = addProduct(t0, v, x);
    x = v128.load(samples, ROW);
    s1 = addProduct(s1, u, x);
    t1 = addProduct(t1, v, x);
    x = v128.load(samples, 2 * ROW);
    s2 = addProduct(s2, u, x);
    t2 = addProduct(t2, v, x);
    x = v128.load(samples, 3 * ROW);
    s3 = addProduct(s3, u, x);
    t3 = addProduct(t3, v, x);
  }
  inline.always(addTotals(out, s0, s1, s2, s3));
  inline.always(addTotals(at(out, n), t0, t1, t2, t3));
}

/** For a block, with g = tanh(weights × data): adds g dataᵀ to `products` and each row's sum of g² to `squares`. 4 divides n. */
export function icaStep(data: usize, n: i32, weights: usize, sources: usize, products: usize, squares: usize): void {
  fillTerms();
  for (let row = 0; row < n; row += 2) {
    for (let offset = 0; offset < ROW; offset += 64) unmix(weights + 4 * row * n, n, data + offset, sources + offset);
    for (let which = 0; which < 2; which++) {
      let sum = f32x4.splat(0);
      for (let source = sources + which * ROW, end = source + ROW; source < end; source += 16) {
        const g = inline.always(tanh(v128.load(source)));
        v128.store(source, g);
        sum = addProduct(sum, g, g);
      }
      add(at(squares, row + which), sum);
    }
    for (let col = 0; col < n; col += 4) correlate(sources, data + col * ROW, at(products, row * n + col), n);
  }
}
