import { addProduct, at, total } from './vectors';

/** Constants are loaded from memory, because V8 rebuilds a vector literal on every use. */
const TERMS = memory.data(16 * 12, 16);

function fillTerms(): void {
  for (let power = 0, term = 1.0; power < 10; power++, term *= Math.LN2 / power) {
    v128.store(TERMS + 16 * power, f64x2.splat(term));
  }
  // Adding this rounds to a whole number, and leaves it in the low bits.
  v128.store(TERMS, f64x2.splat(6755399441055744), 160);
  v128.store(TERMS, f64x2.splat(1000), 176);
}

/** 2 to the power of −z², to 1e-11, and never under 2⁻¹⁰⁰⁰. */
function bell(z: v128): v128 {
  const square = f64x2.pmin(f64x2.mul(z, z), v128.load(TERMS, 176));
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

/** For each point, the sum over the centres of exp(−½((point − centre) / width)²). Both lists have room for one more. */
export function parzen(points: usize, count: i32, centres: usize, size: i32, width: f64, out: usize): void {
  fillTerms();
  const scale = f64x2.splat(sqrt(Math.LOG2E / 2) / width);
  store<f64>(at(centres, size), Infinity);
  for (let index = 0; index < count; index++) {
    const point = v128.load64_splat(at(points, index));
    let sum = f64x2.splat(0);
    for (let centre = centres, end = at(centres, size); centre < end; centre += 16) {
      sum = f64x2.add(sum, inline.always(bell(f64x2.mul(f64x2.sub(point, v128.load(centre)), scale))));
    }
    store<f64>(at(out, index), total(sum));
  }
}
