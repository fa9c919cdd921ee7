// A FIF file is a chain of big-endian tags, which marks of start and end gather into nested blocks.
import { decodeText } from '../../open/decode-text';
import { endOfContent } from '../../open/input-file';
import type { InputFile } from '../../reader';
import { SAMPLE_TYPES, type SampleType } from '../sample-types';

export interface Tag {
  readonly kind: number;
  readonly type: number;
  /** Where its content starts. */
  readonly at: number;
  readonly size: number;
}

const HEADER_BYTES = 16;
const [FILE_ID, BLOCK_START, BLOCK_END] = [100, 104, 105];
const MOST_TAGS = 2_000_000;
/** A last tag may end in this many zeros of its own. */
const OWN_ZEROS = 16;
const MOST_DEPTH = 64;
/** Of a tag that holds no samples. */
const MOST_BYTES = 2 ** 26;
const COMPLEX_TYPES = [20, 21];
const TYPES = new Map([
  [2, SAMPLE_TYPES.int16],
  [3, SAMPLE_TYPES.int32],
  [4, SAMPLE_TYPES.float32],
  [5, SAMPLE_TYPES.float64],
  [16, SAMPLE_TYPES.int16],
]);

export const damaged = (what: string): Error => new Error(`The file is damaged: ${what}. Copy or save it again.`);

export function isFif(head: Buffer): boolean {
  return head.length >= HEADER_BYTES && head.readInt32BE(0) === FILE_ID && head.readInt32BE(4) === 31;
}

/** The upper half of a type says whether the numbers form a matrix. */
export function typeOf({ type }: Tag): SampleType {
  if (COMPLEX_TYPES.includes(type & 0xffff)) throw new Error('Its samples are complex numbers. Save real ones.');
  const found = TYPES.get(type & 0xffff);
  if (!found) throw damaged(`it has numbers of the unknown type ${type}`);
  return found;
}

/** `count` numbers from byte `at`, turned little-endian. */
export function viewOf(file: InputFile, at: number, count: number, { bytes }: SampleType): DataView {
  return new DataView(
    file.bytes(at, count * bytes)[bytes === 2 ? 'swap16' : bytes === 4 ? 'swap32' : 'swap64']().buffer,
  );
}

export class Block {
  readonly tags: Tag[] = [];
  readonly children: Block[] = [];
  /** Its end mark was found. */
  isClosed = false;

  constructor(
    readonly file: InputFile,
    readonly kind: number,
  ) {}

  /** The blocks of these kinds, at any depth. */
  find(...kinds: number[]): Block[] {
    return this.children.flatMap((child) => (kinds.includes(child.kind) ? [child] : child.find(...kinds)));
  }

  tag(kind: number): Tag | undefined {
    return this.tags.find((tag) => tag.kind === kind);
  }

  content({ at, size }: Tag): Buffer {
    if (size > MOST_BYTES) throw damaged(`the tag at byte ${at} is too long`);
    return this.file.bytes(at, size);
  }

  text(kind: number): string | undefined {
    const tag = this.tag(kind);
    return tag && decodeText(this.content(tag));
  }

  /** Empty where there is no such tag. */
  numbers(kind: number | Tag): Float64Array {
    const tag = typeof kind === 'number' ? this.tag(kind) : kind;
    if (!tag?.size) return new Float64Array(0);
    if (tag.size > MOST_BYTES) throw damaged(`the tag at byte ${tag.at} is too long`);
    const type = typeOf(tag);
    const values = new Float64Array(Math.floor(tag.size / type.bytes));
    type.decode(viewOf(this.file, tag.at, values.length, type), 0, type.bytes, values, 0, values.length);
    return values;
  }

  number(kind: number): number | undefined {
    return this.numbers(kind)[0];
  }

  /** A list with colons between its items. */
  names(kind: number): string[] {
    const text = this.text(kind);
    return text ? text.split(':').map((name) => name.replaceAll('{COLON}', ':')) : [];
  }
}

/** Where the file is cut off, the blocks that were open stay so. */
export function readBlocks(file: InputFile): Block {
  const open = [new Block(file, 0)];
  // A crash may have left zeros in place of a last tag's content.
  const written = Math.min(endOfContent(file) + OWN_ZEROS, file.size);
  const jumps = new Set<number>();
  for (let at = 0, count = 0; at >= 0 && at + HEADER_BYTES <= file.size; count++) {
    const header = file.bytes(at, Math.min(HEADER_BYTES + 4, file.size - at));
    const [kind, type, size, next] = [0, 4, 8, 12].map((field) => header.readInt32BE(field));
    const start = at + HEADER_BYTES;
    if (kind === 0 || start + size > written) break;
    if (size < 0 || jumps.has(next) || count > MOST_TAGS) throw damaged(`the tag at byte ${at} leads nowhere`);
    const block = open.at(-1)!;
    if (kind === BLOCK_START) {
      if (size < 4 || open.length > MOST_DEPTH) throw damaged(`the block at byte ${at} cannot be opened`);
      open.push(new Block(file, header.readInt32BE(HEADER_BYTES)));
      block.children.push(open.at(-1)!);
    } else if (kind !== BLOCK_END) block.tags.push({ kind, type, at: start, size });
    else if (open.length > 1) open.pop()!.isClosed = true;
    if (next > 0) jumps.add(next);
    at = next === 0 ? start + size : next;
  }
  return open[0];
}
