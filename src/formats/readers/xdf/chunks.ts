// An XDF file is a row of chunks, each a length, a tag and content (github.com/sccn/xdf/wiki/Specifications).
import { endOfContent } from '../../open/input-file';
import type { InputFile } from '../../reader';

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
/** A file's last chunk may end in this many zeros of its own. */
const OWN_ZEROS = 16;
const FOOTER_BYTES = 2 ** 16;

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

const trailingZeros = (bytes: Buffer): number => bytes.length - 1 - bytes.findLastIndex(Boolean);

/**
 * The chunks that belong to a stream. There may be one for each sample, so the file is read in larger windows.
 * A crash leaves part of a chunk, or zeros, at the end: `onRemains` hears how many bytes that is.
 */
export function* chunksOf(file: InputFile, onRemains?: (bytes: number) => void): Generator<Chunk> {
  let window = { start: 0, bytes: Buffer.alloc(0) as Buffer };
  const slice = (start: number, length: number): Buffer => {
    if (start < window.start || start + length > window.start + window.bytes.length) {
      window = { start, bytes: file.bytes(start, Math.min(Math.max(length, WINDOW_BYTES), file.size - start)) };
    }
    return window.bytes.subarray(start - window.start, start - window.start + length);
  };
  const written = endOfContent(file);
  /** For each stream, the most zeros that one of its chunks has ended in. */
  const usualZeros = new Map<number, number>();
  let at = MAGIC_BYTES;
  while (at < written) {
    const prefix = new Cursor(slice(at, Math.min(LONGEST_PREFIX, file.size - at)), at);
    const [width] = prefix.bytes;
    const length = [1, 4, 8].includes(width) && prefix.bytes.length > width ? prefix.count() : NaN;
    const end = at + prefix.at + length;
    if (!(length >= 2 && end <= file.size)) {
      // Where a footer follows, the recorder went on, and the harm is in the middle.
      const from = Math.max(at, written - FOOTER_BYTES);
      if (slice(from, written - from).includes('</info>')) throw prefix.damaged();
      break;
    }
    const content = new Cursor(slice(at + prefix.at, length), at + prefix.at);
    const tag = content.bytes.readUInt16LE(content.take(2));
    if (Object.values(TAGS).includes(tag)) {
      const stream = content.bytes.readUInt32LE(content.take(4));
      const usual = usualZeros.get(stream) ?? 0;
      if (end - written > Math.max(usual, end === file.size ? OWN_ZEROS : 0)) break;
      if (tag === TAGS.samples) usualZeros.set(stream, Math.max(usual, trailingZeros(content.bytes)));
      yield { tag, stream, content };
    }
    at = end;
  }
  if (at < file.size) onRemains?.(file.size - at);
}
