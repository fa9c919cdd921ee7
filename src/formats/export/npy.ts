// NumPy's .npy arrays (format version 1.0), in a .npz archive. Text is fixed-width Unicode, so nothing needs pickle.
import { Zip, ZipPassThrough } from 'fflate';
import { sizeText } from '../limits';

export interface NpyArray {
  /** As in `<f8`. */
  readonly type: string;
  readonly shape: readonly number[];
  readonly size: number;
  /** In C order. */
  readonly pieces: Iterable<Uint8Array>;
}

const MAGIC = '\x93NUMPY\x01\x00';
const ALIGNMENT = 64;
/** A zip file's offsets have 32 bits. */
const MOST_BYTES = 4.29e9;

const product = (shape: readonly number[]): number => shape.reduce((all, length) => all * length, 1);

function held(type: string, shape: readonly number[], { buffer }: { buffer: ArrayBufferLike }): NpyArray {
  return { type, shape, size: buffer.byteLength, pieces: [new Uint8Array(buffer)] };
}

/** Each row is copied as its turn comes, so the caller may reuse it. */
export function streamed(shape: readonly number[], rows: Iterable<Float64Array>): NpyArray {
  function* pieces(): Generator<Uint8Array> {
    for (const row of rows) yield new Uint8Array(row.slice().buffer);
  }
  return { type: '<f8', shape, size: 8 * product(shape), pieces: pieces() };
}

export function floats(values: readonly number[], shape = [values.length]): NpyArray {
  return held('<f8', shape, Float64Array.from(values));
}

/** Any value that is not whole makes them floats. */
export function integers(values: readonly number[], shape = [values.length]): NpyArray {
  return values.every(Number.isSafeInteger)
    ? held('<i8', shape, BigInt64Array.from(values, BigInt))
    : floats(values, shape);
}

export function texts(values: readonly string[], shape = [values.length]): NpyArray {
  const letters = values.map((text) => Array.from(text, (letter) => letter.codePointAt(0)!));
  const width = letters.reduce((most, { length }) => Math.max(most, length), 1);
  const codes = new Uint32Array(values.length * width);
  letters.forEach((own, at) => codes.set(own, at * width));
  return held(`<U${width}`, shape, codes);
}

function header({ type, shape }: NpyArray): Buffer {
  const fields = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), }`;
  const start = MAGIC.length + 2;
  const length = ALIGNMENT * Math.ceil((start + fields.length + 1) / ALIGNMENT) - start;
  const bytes = Buffer.from(`${MAGIC}\0\0${fields.padEnd(length - 1)}\n`, 'latin1');
  bytes.writeUInt16LE(length, MAGIC.length);
  return bytes;
}

/** Uncompressed, as `numpy.savez` writes it. */
export function* archive(arrays: Readonly<Record<string, NpyArray | undefined>>): Generator<Uint8Array> {
  const size = Object.values(arrays).reduce((sum, array) => sum + (array?.size ?? 0), 0);
  if (size > MOST_BYTES) {
    throw new Error(
      `The arrays take ${sizeText(size)}, and the limit is ${sizeText(MOST_BYTES)}. Use the binary form.`,
    );
  }
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    ready.push(bytes);
  });
  for (const [name, array] of Object.entries(arrays)) {
    if (!array) continue;
    const entry = new ZipPassThrough(`${name}.npy`);
    // The same arrays give the same bytes, also on a board whose clock starts before zip's dates do.
    entry.mtime = new Date(2000, 0);
    zip.add(entry);
    entry.push(header(array));
    for (const piece of array.pieces) {
      entry.push(piece);
      yield* ready.splice(0);
    }
    entry.push(new Uint8Array(), true);
  }
  zip.end();
  yield* ready;
}
