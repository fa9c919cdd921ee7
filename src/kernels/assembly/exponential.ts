// exp and log of two doubles at once. Constants are loaded from memory, because V8 rebuilds a literal on every use.
import { addProduct, at } from './vectors';

/** The series of exp and of log, and then the constants below. */
const TABLE = memory.data(16 * 32, 16);
const LOG_SERIES = 16 * 14;
/** Adding this rounds to a whole number, and leaves it in the low bits. */
const ROUNDER = 16 * 24;
const LOG2E = 16 * 25;
const LN2 = 16 * 26;
const MOST = 16 * 27;
const ROOT_HALF = 16 * 28;

export function fillTable(): void {
  for (let power = 0, term = 1.0; power < 14; power++, term *= Math.LN2 / power) {
    v128.store(TABLE + 16 * power, f64x2.splat(term));
  }
  for (let power = 0; power < 10; power++)
    v128.store(TABLE + 16 * power, f64x2.splat(2.0 / (2 * power + 1)), LOG_SERIES);
  v128.store(TABLE, f64x2.splat(6755399441055744), ROUNDER);
  v128.store(TABLE, f64x2.splat(Math.LOG2E), LOG2E);
  v128.store(TABLE, f64x2.splat(Math.LN2), LN2);
  v128.store(TABLE, f64x2.splat(1000), MOST);
  v128.store(TABLE, f64x2.splat(Math.SQRT1_2), ROOT_HALF);
}

/** Two terms of a series in x, added to the later terms' sum. */
function horner(terms: usize, x: v128, square: v128, later: v128): v128 {
  return addProduct(addProduct(v128.load(terms), x, v128.load(terms, 16)), square, later);
}

/** exp(−value), for a value that is not negative. It never falls under 2⁻¹⁰⁰⁰. */
export function decay(value: v128): v128 {
  const power = f64x2.pmin(f64x2.mul(value, v128.load(TABLE, LOG2E)), v128.load(TABLE, MOST));
  const whole = f64x2.sub(v128.load(TABLE, ROUNDER), power);
  const x = f64x2.sub(f64x2.sub(v128.load(TABLE, ROUNDER), whole), power);
  const square = f64x2.mul(x, x);
  let sum = addProduct(v128.load(TABLE, 192), x, v128.load(TABLE, 208));
  sum = inline.always(horner(TABLE + 160, x, square, sum));
  sum = inline.always(horner(TABLE + 128, x, square, sum));
  sum = inline.always(horner(TABLE + 96, x, square, sum));
  sum = inline.always(horner(TABLE + 64, x, square, sum));
  sum = inline.always(horner(TABLE + 32, x, square, sum));
  sum = inline.always(horner(TABLE, x, square, sum));
  return i64x2.add(sum, i64x2.shl(whole, 52));
}

/** Of a positive value m × 2ᵉ, with m between √½ and √2: e ln 2 + 2 artanh((m − 1) / (m + 1)). */
export function logarithm(value: v128): v128 {
  const one = v128.load(TABLE);
  const biased = i64x2.shr_u(i64x2.add(i64x2.sub(value, v128.load(TABLE, ROOT_HALF)), one), 52);
  const exponent = i64x2.sub(biased, i64x2.shr_u(one, 52));
  const m = i64x2.sub(value, i64x2.shl(exponent, 52));
  const ratio = f64x2.div(f64x2.sub(m, one), f64x2.add(m, one));
  const x = f64x2.mul(ratio, ratio);
  const square = f64x2.mul(x, x);
  let sum = addProduct(v128.load(TABLE, LOG_SERIES + 128), x, v128.load(TABLE, LOG_SERIES + 144));
  sum = inline.always(horner(TABLE + LOG_SERIES + 96, x, square, sum));
  sum = inline.always(horner(TABLE + LOG_SERIES + 64, x, square, sum));
  sum = inline.always(horner(TABLE + LOG_SERIES + 32, x, square, sum));
  sum = inline.always(horner(TABLE + LOG_SERIES, x, square, sum));
  const whole = f64x2.sub(i64x2.add(v128.load(TABLE, ROUNDER), exponent), v128.load(TABLE, ROUNDER));
  return addProduct(f64x2.mul(ratio, sum), whole, v128.load(TABLE, LN2));
}

/** In place. An odd count has room for one more. */
export function decays(values: usize, count: i32, rate: f64): void {
  fillTable();
  const zero = f64x2.splat(0);
  const rates = f64x2.splat(rate);
  for (const end = at(values, count); values < end; values += 16) {
    v128.store(values, inline.always(decay(f64x2.mul(f64x2.pmax(v128.load(values), zero), rates))));
  }
}
