// What a variable holds, whichever version of MAT file it came from. NumPy's arrays are given the same form.

export type NumberArray =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

export interface Numbers {
  readonly type: 'numbers';
  readonly shape: readonly number[];
  /** The first index runs fastest, as in MATLAB, unless `rowMajor`. */
  readonly values: NumberArray;
  readonly rowMajor?: boolean;
}

/** A char array: a string for each row. */
export interface Text {
  readonly type: 'text';
  readonly rows: readonly string[];
}

export interface Cells {
  readonly type: 'cells';
  readonly items: readonly Value[];
}

/** A struct array: each field has a value for each element. */
export interface Struct {
  readonly type: 'struct';
  readonly fields: ReadonlyMap<string, readonly Value[]>;
}

/** Something that holds no EEG, or cannot be read: `what` is its name in a message, such as "a sparse matrix". */
export interface Unread {
  readonly type: 'unread';
  readonly what: string;
}

export type Value = Numbers | Text | Cells | Struct | Unread;
export type Variables = ReadonlyMap<string, Value>;

export const EMPTY: Numbers = { type: 'numbers', shape: [0, 0], values: new Uint8Array(0) };

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((size, length) => size * length, 1);
}

/** `struct(index).name` */
export function fieldOf(struct: Value | undefined, name: string, index = 0): Value | undefined {
  return struct?.type === 'struct' ? struct.fields.get(name)?.[index] : undefined;
}

/** `{struct.name}` */
export function fieldsOf(struct: Value | undefined, name: string): readonly Value[] {
  return (struct?.type === 'struct' && struct.fields.get(name)) || [];
}

export function numberOf(value: Value | undefined): number | undefined {
  return value?.type === 'numbers' && value.values.length === 1 ? value.values[0] : undefined;
}

/** One string, or one number written out. */
export function textOf(value: Value | undefined): string | undefined {
  if (value?.type === 'cells' && value.items.length === 1) return textOf(value.items[0]);
  return value?.type === 'text' && value.rows.length <= 1 ? (value.rows[0] ?? '') : numberOf(value)?.toString();
}

/** The rows of a char array without their padding, or a cell array of strings or numbers. */
export function textsOf(value: Value | undefined): string[] | undefined {
  if (value?.type === 'text') return value.rows.map((row) => row.trimEnd());
  if (value?.type !== 'cells') return undefined;
  const texts = value.items.map(textOf);
  return texts.includes(undefined) ? undefined : (texts as string[]);
}

/** Splits a char array's UTF-16 codes, which are stored column by column, into rows. */
export function textFrom(codes: ArrayLike<number>, height: number): Text {
  const width = codes.length / height;
  const row = (_: unknown, index: number): string => {
    const bytes = Buffer.alloc(2 * width);
    for (let at = 0; at < width; at++) bytes.writeUInt16LE(codes[index + at * height] & 0xffff, 2 * at);
    return bytes.toString('utf16le');
  };
  return { type: 'text', rows: Array.from({ length: codes.length === 0 ? 0 : height }, row) };
}
