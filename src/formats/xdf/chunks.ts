// An XDF file is a row of chunks, each a length, a tag and content (github.com/sccn/xdf/wiki/Specifications).
import { cutOff } from '../limits';
import type { InputFile } from '../reader';

export const TAGS = { header: 2, samples: 3, clockOffset: 4, footer: 6 };

export interface Chunk {
  readonly tag: number;
  readonly stream: number;
  readonly content: Cursor;
}

const MAGIC_BYTES = 4;
const WINDOW_BYTES = 2 ** 22;
/** A length of up to 9 bytes, and a tag. */
const LONGEST_PREFIX = 11;

/** Reads through a chunk's content, and never past its end. */
export class Cursor {
  at = 0;

  constructor(
    readonly bytes: Buffer,
    private readonly position: number,
  ) {}

  damaged(): Error {
    return new Error(`The file is damaged near byte ${this.position + this.at}. Copy it again.`);
  }

  /** Steps over `count` bytes, and returns where they start. */
  take(count: number): number {
    if (this.at + count > this.bytes.length) throw this.damaged();
    return (this.at += count) - count;
  }

  byte(): number {
    return this.bytes[this.take(1)];
  }

  double(): number {
    return this.bytes.readDoubleLE(this.take(8));
  }

  /** A whole number, after a byte that says how wide it is. */
  count(): number {
    const width = this.byte();
    if (width === 8) return Number(this.bytes.readBigUInt64LE(this.take(8)));
    if (width !== 1 && width !== 4) throw this.damaged();
    return this.bytes.readUIntLE(this.take(width), width);
  }

  text(length = this.bytes.length - this.at): string {
    return this.bytes.toString('utf8', this.take(length), this.at);
  }
}

/** The chunks that belong to a stream. There may be one for each sample, so the file is read in larger windows. */
export function* chunksOf(file: InputFile): Generator<Chunk> {
  let window = { start: 0, bytes: Buffer.alloc(0) as Buffer };
  const slice = (start: number, length: number): Buffer => {
    if (start + length > file.size) throw cutOff('its last chunk', start + length, file.size);
    if (start < window.start || start + length > window.start + window.bytes.length) {
      window = { start, bytes: file.bytes(start, Math.min(Math.max(length, WINDOW_BYTES), file.size - start)) };
    }
    return window.bytes.subarray(start - window.start, start - window.start + length);
  };
  for (let at = MAGIC_BYTES; at < file.size;) {
    const start = slice(at, Math.min(LONGEST_PREFIX, file.size - at));
    if ([1, 4, 8].includes(start[0]) && start.length <= start[0])
      throw cutOff('its last chunk', at + start[0] + 1, file.size);
    const prefix = new Cursor(start, at);
    const length = prefix.count();
    const content = new Cursor(slice(at + prefix.at, length), at + prefix.at);
    const tag = content.bytes.readUInt16LE(content.take(2));
    at += prefix.at + length;
    if (Object.values(TAGS).includes(tag)) yield { tag, stream: content.bytes.readUInt32LE(content.take(4)), content };
  }
}
