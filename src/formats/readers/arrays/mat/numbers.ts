import type { NumberArray } from './value';

/** NumPy's codes: a kind, and a size in bytes. */
const ARRAYS = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  i8: BigInt64Array,
  u8: BigUint64Array,
  f4: Float32Array,
  f8: Float64Array,
} as const;

export type NumberType = keyof typeof ARRAYS;

export function isNumberType(code: string): code is NumberType {
  return Object.hasOwn(ARRAYS, code);
}

/** The whole numbers of `type` in `bytes`: a view where it can be, and otherwise a copy. */
export function numbersIn(bytes: Uint8Array, type: NumberType, bigEndian: boolean): NumberArray {
  const size = ARRAYS[type].BYTES_PER_ELEMENT;
  const count = Math.floor(bytes.length / size);
  const swap = bigEndian && size > 1;
  const own = swap || bytes.byteOffset % size !== 0 ? new Uint8Array(bytes.subarray(0, count * size)) : bytes;
  if (swap) Buffer.from(own.buffer)[size === 2 ? 'swap16' : size === 4 ? 'swap32' : 'swap64']();
  const array = new ARRAYS[type](own.buffer as ArrayBuffer, own.byteOffset, count);
  if (!(array instanceof BigInt64Array || array instanceof BigUint64Array)) return array;
  const doubles = new Float64Array(count);
  for (let at = 0; at < count; at++) doubles[at] = Number(array[at]);
  return doubles;
}
