// NumPy's .npy, after numpy.lib.format. The packages for it read neither text nor both byte orders.
import { cutOff } from '../../limits';
import type { Allowance } from './mat/allowance';
import { isNumberType, numbersIn } from './mat/numbers';
import { sizeOf, type Value } from './mat/value';

const MAGIC = '\x93NUMPY';

export function isNpy(head: Buffer): boolean {
  return head.toString('latin1', 0, MAGIC.length) === MAGIC;
}

function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const size =
    exponent === 31 ? (fraction ? NaN : Infinity) : (fraction + +(exponent > 0)) * 2 ** ((exponent || 1) - 15);
  return bits & 0x8000 ? -size : size;
}

/** Each has a fixed width, and is padded with zeros. */
function stringsIn(data: Buffer, count: number, isUnicode: boolean, bigEndian: boolean): string[] {
  const width = data.length / count;
  return Array.from({ length: count }, (_, at) => {
    const bytes = data.subarray(at * width, at * width + Math.min(width, 4096));
    if (!isUnicode) return bytes.toString('utf8').split('\0')[0];
    const points = Array.from(numbersIn(bytes, 'u4', bigEndian), (point) => (point > 0x10ffff ? 0xfffd : point));
    return String.fromCodePoint(...points).split('\0')[0];
  });
}

export function parseNpy(bytes: Buffer, allowance: Allowance): Value {
  if (bytes.length < 12) throw cutOff('its header', 12, bytes.length);
  const [from, length] = bytes[6] === 1 ? [10, bytes.readUInt16LE(8)] : [12, bytes.readUInt32LE(8)];
  const start = from + length;
  if (start > bytes.length) throw cutOff('its header', start, bytes.length);
  // The header is a Python literal. It is matched, never run.
  const header = bytes.toString('latin1', from, Math.min(start, 2 ** 16));
  if (/'descr': ?\[/.test(header)) return { type: 'unread', what: 'a structured array' };
  const [, order, kind, width] = /'descr': ?'([<>|=]?)([a-zA-Z])(\d*)/.exec(header) ?? [];
  const lengths = /'shape': ?\(((?:\d{1,15}L?(?:, ?|(?=\)))){0,32})\)/.exec(header)?.[1];
  const fortran = /'fortran_order': ?(True|False)/.exec(header)?.[1];
  if (!isNpy(bytes) || !kind || lengths === undefined || !fortran) {
    throw new Error('Its NumPy header is damaged. Copy or save it again.');
  }
  if (kind === 'O') return { type: 'unread', what: 'pickled Python objects, which are never loaded' };

  const shape = (lengths.match(/\d+/g) ?? []).map(Number);
  const count = sizeOf(shape);
  const end = start + count * Number(width) * (kind === 'U' ? 4 : 1);
  if (!(end <= bytes.length)) throw cutOff(`a ${shape.join(' × ')} array`, end, bytes.length);
  const data = bytes.subarray(start, end);
  if (kind === 'U' || kind === 'S') {
    allowance.takeParts(count);
    return { type: 'text', rows: stringsIn(data, count, kind === 'U', order === '>') };
  }
  const code = kind === 'b' ? 'u1' : kind + width === 'f2' ? 'u2' : kind + width;
  if (!isNumberType(code) || code[1] !== width) return { type: 'unread', what: `values of type ${kind}${width}` };
  const stored = numbersIn(data, code, order === '>');
  const values = kind + width === 'f2' ? new Float32Array(stored).map(fromHalf) : stored;
  return { type: 'numbers', shape, values, rowMajor: fortran === 'False' };
}
