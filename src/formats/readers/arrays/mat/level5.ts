// MAT versions 5 to 7, after MathWorks' "MAT-File Format". The packages for it read one byte order or cap nothing.
import { constants, inflateSync } from 'node:zlib';
import { inflate } from '../../../limits';
import type { Allowance } from './allowance';
import { numbersIn, type NumberType } from './numbers';
import { EMPTY, sizeOf, textFrom, type NumberArray, type Value, type Variables } from './value';

const HEADER = 128;
const MATRIX = 14;
const COMPRESSED = 15;
const UTF8 = 16;
const NUMBER_TYPES: Readonly<Record<number, NumberType | undefined>> = {
  ...{ 1: 'i1', 2: 'u1', 3: 'i2', 4: 'u2', 5: 'i4', 6: 'u4', 7: 'f4', 9: 'f8', 12: 'i8', 13: 'u8' },
  // UTF-16 and UTF-32.
  ...{ 17: 'u2', 18: 'u4' },
};
const CLASS = { cell: 1, struct: 2, object: 3, char: 4, sparse: 5, double: 6, uint64: 15, opaque: 17 };
const COMPLEX = 0x800;
const MOST_AXES = 32;

function damaged(cause: string): Error {
  return new Error(`The MAT file is damaged or cut short: ${cause}. Copy or save it again.`);
}

/** A run of data elements, each a tag with its type and size, and then its bytes. */
class Elements {
  private at = 0;

  constructor(
    private readonly bytes: Buffer,
    readonly bigEndian: boolean,
  ) {}

  get left(): number {
    return this.bytes.length - this.at;
  }

  word(offset: number): number {
    return this.bigEndian ? this.bytes.readUInt32BE(this.at + offset) : this.bytes.readUInt32LE(this.at + offset);
  }

  next(): { type: number; bytes: Buffer } {
    if (this.left < 8) throw damaged('a variable ends early');
    // Up to four bytes share eight with their tag, and then the size is the upper half of the first word.
    const small = this.word(0) >>> 16;
    const type = this.word(0) & 0xffff;
    const size = small || this.word(4);
    const room = small ? 4 : this.left - 8;
    if (size > room) throw damaged(`a part claims ${size} bytes where ${room} are left`);
    const start = this.at + (small ? 4 : 8);
    this.at += small ? 8 : 8 + (type === COMPRESSED ? size : 8 * Math.ceil(size / 8));
    return { type, bytes: this.bytes.subarray(start, start + size) };
  }

  numbers({ type, bytes } = this.next()): NumberArray {
    const numberType = NUMBER_TYPES[type];
    if (!numberType) throw damaged(`a part has type ${type} where numbers belong`);
    return numbersIn(bytes, numberType, this.bigEndian);
  }
}

function nameIn(bytes: Buffer): string {
  const end = bytes.indexOf(0);
  return bytes.toString('utf8', 0, Math.min(end < 0 ? bytes.length : end, 256));
}

function readText(parts: Elements, shape: readonly number[], allowance: Allowance): Value {
  const element = parts.next();
  if (element.bytes.length === 0 || sizeOf(shape) === 0) return textFrom([], 0);
  if (element.bytes.length > 2 ** 26) return { type: 'unread', what: 'a very long text' };
  const codes =
    element.type === UTF8
      ? numbersIn(Buffer.from(element.bytes.toString('utf8'), 'utf16le'), 'u2', false)
      : parts.numbers(element);
  // Writers disagree on whether the width of one row counts bytes, codes or characters.
  if (shape[0] > 1 && codes.length !== sizeOf(shape)) return { type: 'unread', what: 'text in an unknown encoding' };
  allowance.takeParts(shape[0]);
  return textFrom(codes, shape[0]);
}

function readItems(parts: Elements, count: number, allowance: Allowance, depth: number): Value[] {
  if (count > 0 && 8 * count > parts.left) throw damaged(`${count} cells or fields do not fit in ${parts.left} bytes`);
  allowance.takeParts(count, depth);
  return Array.from({ length: count }, () => readMatrix(parts.next(), parts.bigEndian, allowance, depth + 1).value);
}

function readStruct(parts: Elements, count: number, allowance: Allowance, depth: number): Value {
  const [width] = parts.numbers();
  const packed = parts.next().bytes;
  const length = width >= 1 ? Math.floor(packed.length / width) : 0;
  allowance.takeParts(length);
  const items = readItems(parts, count * length, allowance, depth);
  const fields = Array.from({ length }, (_, field): [string, Value[]] => [
    nameIn(packed.subarray(field * width, (field + 1) * width)),
    Array.from({ length: count }, (_, index) => items[index * length + field]),
  ]);
  return { type: 'struct', fields: new Map(fields) };
}

function readContent(parts: Elements, flags: number, shape: number[], allowance: Allowance, depth: number): Value {
  const kind = flags & 0xff;
  const count = sizeOf(shape);
  if (kind === CLASS.cell) return { type: 'cells', items: readItems(parts, count, allowance, depth) };
  // An old-style object is a struct after its class's name.
  if (kind === CLASS.object) parts.next();
  if (kind === CLASS.struct || kind === CLASS.object) return readStruct(parts, count, allowance, depth);
  if (kind === CLASS.char) return readText(parts, shape, allowance);
  if (kind === CLASS.sparse) return { type: 'unread', what: 'a sparse matrix' };
  if (kind < CLASS.double || kind > CLASS.uint64) return { type: 'unread', what: 'a MATLAB object' };
  if (flags & COMPLEX) return { type: 'unread', what: 'complex numbers' };
  // MATLAB stores numbers in the smallest type that holds them, whatever their class.
  const values = parts.numbers();
  if (values.length !== count) throw damaged(`a ${shape.join(' × ')} array has ${values.length} values`);
  return count === 0 ? EMPTY : { type: 'numbers', shape, values };
}

function readMatrix(
  { type, bytes }: { type: number; bytes: Buffer },
  bigEndian: boolean,
  allowance: Allowance,
  depth: number,
): { name: string; value: Value } {
  if (type !== MATRIX) throw damaged(`a part has type ${type} where an array belongs`);
  if (bytes.length === 0) return { name: '', value: EMPTY };
  const parts = new Elements(bytes, bigEndian);
  const [flags] = parts.numbers();
  if ((flags & 0xff) === CLASS.opaque) {
    const [name, , className] = [0, 1, 2].map(() => nameIn(parts.next().bytes));
    return { name, value: { type: 'unread', what: `a MATLAB ${className} object` } };
  }
  const lengths = parts.numbers();
  const isShape = lengths.length > 0 && lengths.length <= MOST_AXES;
  if (!isShape || !lengths.every((length) => Number.isInteger(length) && length >= 0 && length < 2 ** 31)) {
    throw damaged('an array has no valid shape');
  }
  const name = nameIn(parts.next().bytes);
  return { name, value: readContent(parts, flags, [...lengths], allowance, depth) };
}

/** The size is in the first eight bytes of what the stream holds. */
function claimedSize(packed: Buffer, bigEndian: boolean): number {
  try {
    const start = inflateSync(packed.subarray(0, 512), { finishFlush: constants.Z_SYNC_FLUSH });
    return 8 + 8 * Math.ceil(new Elements(start, bigEndian).word(4) / 8);
  } catch {
    throw damaged('a compressed variable does not unpack');
  }
}

function unpack(packed: Buffer, bigEndian: boolean, allowance: Allowance): Elements {
  const size = claimedSize(packed, bigEndian);
  allowance.takeBytes(size);
  return new Elements(inflate(packed, { size }), bigEndian);
}

export function parseLevel5(file: Buffer, allowance: Allowance): Variables {
  const bigEndian = file.toString('latin1', HEADER - 2, HEADER) === 'MI';
  const elements = new Elements(file.subarray(HEADER), bigEndian);
  const variables = new Map<string, Value>();
  while (elements.left > 0) {
    allowance.takeParts(1);
    const element = elements.next();
    const matrix = element.type === COMPRESSED ? unpack(element.bytes, bigEndian, allowance).next() : element;
    const { name, value } = readMatrix(matrix, bigEndian, allowance, 0);
    // The variable with no name is MATLAB's own store of objects.
    if (name) variables.set(name, value);
  }
  return variables;
}
