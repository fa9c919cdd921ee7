import { problem, type Item } from './items';

const FORMATS = {
  float32: { size: 4, read: 'readFloatLE' },
  float64: { size: 8, read: 'readDoubleLE' },
  float32be: { size: 4, read: 'readFloatBE' },
  float64be: { size: 8, read: 'readDoubleBE' },
} as const;

/** Reads frames of raw floats, a sample each, and keeps a frame's first part until the rest comes. */
export class FloatFrames {
  private rest = Buffer.alloc(0);

  constructor(
    private readonly format: keyof typeof FORMATS,
    private readonly width: number,
  ) {}

  reset(): void {
    this.rest = Buffer.alloc(0);
  }

  /** A message that is `whole` must hold whole frames. */
  *read(message: Buffer, whole: boolean): Generator<Item> {
    const { size, read } = FORMATS[this.format];
    const frame = size * this.width;
    const bytes = this.rest.length > 0 ? Buffer.concat([this.rest, message]) : message;
    const end = bytes.length - (bytes.length % frame);
    if (whole && end < bytes.length) {
      const needed = `whole samples of ${this.width} × ${size} bytes`;
      return yield problem(`A message has ${bytes.length} bytes, which is not ${needed}. Check Channels and Format.`);
    }
    this.rest = Buffer.from(bytes.subarray(end));
    for (let at = 0; at < end; at += frame) {
      const row = new Array<number>(this.width);
      for (let column = 0; column < row.length; column++) row[column] = bytes[read](at + column * size);
      yield { type: 'samples', rows: [row] };
    }
  }
}
