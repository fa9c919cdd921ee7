export function at(array: usize, index: i32): usize {
  return array + ((index as usize) << 3);
}

export function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** The total of each. */
export function totals(a: v128, b: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
}

/** sum + a × b */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function subtractProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(a, b));
}

export function storeFrame(frame: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(frame, a);
  v128.store(frame, b, 16);
  v128.store(frame, c, 32);
  v128.store(frame, d, 48);
}

export function dot(a: usize, b: usize, length: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let index = 0;
  for (; index + 4 <= length; index += 4) {
    even = addProduct(even, v128.load(at(a, index)), v128.load(at(b, index)));
    odd = addProduct(odd, v128.load(at(a, index), 16), v128.load(at(b, index), 16));
  }
  let sum = total(f64x2.add(even, odd));
  for (; index < length; index++) sum += load<f64>(at(a, index)) * load<f64>(at(b, index));
  return sum;
}

/** target += factor × source */
export function addScaled(target: usize, source: usize, factor: f64, length: i32): void {
  const factors = f64x2.splat(factor);
  let index = 0;
  for (; index + 2 <= length; index += 2) {
    v128.store(at(target, index), addProduct(v128.load(at(target, index)), factors, v128.load(at(source, index))));
  }
  if (index < length)
    store<f64>(at(target, index), load<f64>(at(target, index)) + factor * load<f64>(at(source, index)));
}
