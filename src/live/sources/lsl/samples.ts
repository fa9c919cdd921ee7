// Samples on the wire, in protocol 1.10: a tag, a time stamp unless it is to be deduced, and a value for each channel.
import { StreamError } from './error';

export const PROTOCOL = 110;
/** A string has its own length before it. */
export const VALUE_BYTES = { float32: 4, double64: 8, int8: 1, int16: 2, int32: 4, int64: 8, string: 0 };
export type Format = keyof typeof VALUE_BYTES;
export const LONGEST_MARKER_BYTES = 65536;

export interface Sample<Value = number | string> {
  /** On the sender's clock. NaN until the first stamp, where the connection opened in mid-chunk. */
  readonly time: number;
  /** False where the time is deduced: one period after the sample before. */
  readonly stamped: boolean;
  readonly values: readonly Value[];
}

interface Shape {
  readonly format: Format;
  readonly channelCount: number;
  readonly rate: number;
}

const DEDUCED = 1;
const STAMPED = 2;
const READERS: Record<Exclude<Format, 'string'>, (view: DataView, at: number, little: boolean) => number> = {
  float32: (view, at, little) => view.getFloat32(at, little),
  double64: (view, at, little) => view.getFloat64(at, little),
  int8: (view, at) => view.getInt8(at),
  int16: (view, at, little) => view.getInt16(at, little),
  int32: (view, at, little) => view.getInt32(at, little),
  int64: (view, at, little) => Number(view.getBigInt64(at, little)),
};
const PATTERN_STARTS = { float32: 0, double64: 2 ** 24 + 1, int8: 1, int16: 257, int32: 65537, int64: 2 ** 31 + 1 };

/** The two samples that open every feed, by which each side knows that it reads the other rightly. */
export function testPatterns(format: Format, channelCount: number): Sample[] {
  const wrap = format === 'int8' ? 127 : Infinity;
  return [4, 2].map((offset) => ({
    time: 123456.789,
    stamped: true,
    values: Array.from({ length: channelCount }, (_, channel) => {
      const sign = channel % 2 === 0 ? 1 : -1;
      return format === 'string'
        ? String(sign * (channel + 10))
        : sign * ((channel + offset + PATTERN_STARTS[format]) % wrap);
    }),
  }));
}

/** One sample of a stream of one string, little-endian. */
export function encodeMarker(label: string, time: number): Buffer {
  const length = Buffer.byteLength(label);
  const lengthBytes = length <= 0xff ? 1 : 4;
  const bytes = Buffer.alloc(10 + lengthBytes + length);
  bytes[0] = STAMPED;
  bytes.writeDoubleLE(time, 1);
  bytes[9] = lengthBytes;
  bytes.writeUIntLE(length, 10, lengthBytes);
  bytes.write(label, 10 + lengthBytes);
  return bytes;
}

/** Turns bytes, cut anywhere, into samples. */
export class SampleDecoder {
  private bytes: Buffer = Buffer.alloc(0);
  private view = new DataView(this.bytes.buffer);
  private at = 0;
  private time = NaN;

  constructor(
    private readonly shape: Shape,
    private readonly little: boolean,
  ) {}

  add(bytes: Buffer): void {
    this.bytes = this.at < this.bytes.length ? Buffer.concat([this.bytes.subarray(this.at), bytes]) : bytes;
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.at = 0;
  }

  /** So that nothing is deduced from the test patterns' stamp. */
  forgetTime(): void {
    this.time = NaN;
  }

  /** Undefined until all of the next sample has come. */
  next(): Sample | undefined {
    if (this.at >= this.bytes.length) return undefined;
    const tag = this.bytes[this.at];
    if (tag !== DEDUCED && tag !== STAMPED) throw new StreamError(`A sample starts with byte ${tag}, not 1 or 2.`);
    const stamped = tag === STAMPED;
    const { format, rate } = this.shape;
    const stampAt = this.at + 1;
    const start = stampAt + (stamped ? 8 : 0);
    const values = format === 'string' ? this.strings(start) : this.numbers(start, format);
    if (!values) return undefined;
    this.time = stamped ? this.view.getFloat64(stampAt, this.little) : this.time + (rate > 0 ? 1 / rate : 0);
    if (stamped && !Number.isFinite(this.time)) throw new StreamError(`A sample has the time stamp ${this.time}.`);
    return { time: this.time, stamped, values };
  }

  private numbers(start: number, format: keyof typeof READERS): number[] | undefined {
    const size = VALUE_BYTES[format];
    const end = start + size * this.shape.channelCount;
    if (end > this.bytes.length) return undefined;
    const read = READERS[format];
    const values: number[] = [];
    for (let at = start; at < end; at += size) values.push(read(this.view, at, this.little));
    this.at = end;
    return values;
  }

  private strings(start: number): string[] | undefined {
    const { bytes } = this;
    const spans: [number, number][] = [];
    let at = start;
    let total = 0;
    while (spans.length < this.shape.channelCount) {
      if (at >= bytes.length) return undefined;
      const size = bytes[at++];
      if (![1, 2, 4, 8].includes(size)) throw new StreamError(`A string's length has ${size} bytes, not 1, 2, 4 or 8.`);
      if (at + size > bytes.length) return undefined;
      let length = 0;
      for (let byte = 0; byte < size; byte++)
        length = length * 256 + bytes[at + (this.little ? size - 1 - byte : byte)];
      total += length;
      if (total > LONGEST_MARKER_BYTES)
        throw new StreamError(`A marker has ${total} bytes, where at most ${LONGEST_MARKER_BYTES} are taken.`);
      spans.push([at + size, (at += size + length)]);
    }
    if (at > bytes.length) return undefined;
    this.at = at;
    return spans.map(([from, to]) => bytes.toString('utf8', from, to));
  }
}
