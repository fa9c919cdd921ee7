// Reads the pack's own binary form. It holds JSON and numbers only, and nothing in it is ever run.
import { createHash } from 'node:crypto';
import { isObject } from '../../../data/from-plain';
import { sharedRows } from '../../../data/memory';
import { openTask, revive } from '../../../pipeline/model-file';
import { begin } from '../../../pipeline/payloads';
import { describeContent, type Content, type DataContent } from '../content';
import { checkMemory, inflate, sizeText } from '../../limits';
import type { InputFile, Reader } from '../../reader';
import { checkResult } from '../results';
import { blocksOf, CHECKSUM, END, MAGIC, MOST_HEADER_BYTES, PREFIX_BYTES, TRAILER_BYTES, VERSION } from './layout';
import { assemble, checkOutline, sizeOf, type Outline } from './outline';

/** A model is checked on the worker, and crosses to the main thread as plain data. */
type Unpacked = Exclude<Content, { kind: 'model' }> | { kind: 'model'; model: Parameters<typeof revive>[0] };

const HASH_AT_ONCE = 2 ** 20;
const READ_AHEAD = 2 ** 20;

/** Walks what lies between the magic and the trailer. */
class Cursor {
  private at = MAGIC.length;
  private ahead: Buffer = Buffer.alloc(0);

  constructor(private readonly file: InputFile) {}

  get left(): number {
    return this.file.size - TRAILER_BYTES - this.at;
  }

  need(length: number): void {
    if (length > this.left) throw new Error('It holds less than its header says.');
  }

  take(length: number): Buffer {
    this.need(length);
    if (length > this.ahead.length) this.ahead = this.file.bytes(this.at, Math.min(length + READ_AHEAD, this.left));
    const taken = this.ahead.subarray(0, length);
    this.ahead = this.ahead.subarray(length);
    this.at += length;
    return taken;
  }
}

/** The version comes first, since a later one may end in another way. */
function checkWhole(file: InputFile): void {
  const version = file.size >= PREFIX_BYTES ? file.bytes(MAGIC.length, 4).readUInt32LE() : 0;
  if (version > VERSION) {
    throw new Error(`It is in version ${version} of the binary form, and this pack reads ${VERSION}. Update the pack.`);
  }
  const end = file.size - TRAILER_BYTES;
  if (end < PREFIX_BYTES || !file.bytes(file.size - END.length).equals(END)) {
    throw new Error(`It is cut off: its ${file.size} bytes do not finish with the end mark. Send or export it again.`);
  }
  const hash = createHash(CHECKSUM);
  for (let at = 0; at < end; at += HASH_AT_ONCE) hash.update(file.bytes(at, Math.min(HASH_AT_ONCE, end - at)));
  if (!hash.digest().equals(file.bytes(end, TRAILER_BYTES - END.length))) {
    throw new Error('It has been altered: its checksum does not match. Send or export it again.');
  }
}

function readBlock(cursor: Cursor, block: Float64Array): void {
  const [width] = cursor.take(1);
  if (width !== 4 && width !== 8) throw new Error(`A block has numbers of ${width} bytes, not of 4 or 8.`);
  const { buffer } = new Uint8Array(cursor.take(width * block.length));
  block.set(width === 4 ? new Float32Array(buffer) : new Float64Array(buffer));
  for (let at = 0; at < block.length; at++) {
    if (!Number.isFinite(block[at])) throw new Error(`It holds ${block[at]} where it needs a finite number.`);
  }
}

/** Where each stored row belongs. */
function* storedRows(outline: Outline, rows: readonly Float64Array[]): Generator<Float64Array> {
  if (outline.kind !== 'trials') return yield* rows;
  let first = 0;
  for (const { channels } of outline.bands) {
    const own = rows.slice(first, (first += channels.length));
    for (let at = 0; at < rows[0].length; at += outline.samples) {
      for (const row of own) yield row.subarray(at, at + outline.samples);
    }
  }
}

function readData(header: unknown, cursor: Cursor): DataContent {
  const outline = checkOutline(header);
  const [count, length] = sizeOf(outline);
  cursor.need(4 * count * length);
  checkMemory(8 * count * length);
  const rows = sharedRows(count, length);
  for (const row of storedRows(outline, rows)) for (const block of blocksOf(row)) readBlock(cursor, block);
  return { kind: 'data', data: assemble(outline, rows), origin: outline.origin, trail: outline.trail };
}

function readContent(cursor: Cursor): Content {
  const [version, stored, size] = [0, 1, 2].map(() => cursor.take(4).readUInt32LE());
  if (version !== VERSION) throw new Error(`There is no version ${version}.`);
  if (size > MOST_HEADER_BYTES) throw new Error(`Its header claims ${sizeText(size)}, which is past the limit.`);
  const header: unknown = JSON.parse(inflate(cursor.take(stored), { size, raw: true }).toString());
  if (!isObject(header)) throw new Error('Its header is not an object.');
  const { kind } = header;
  if (kind === 'model') return { kind, json: JSON.stringify(header.model ?? null) };
  return kind === 'score' || kind === 'predictions' || kind === 'study'
    ? checkResult(kind, header[kind])
    : readData(header, cursor);
}

function readConsistent(cursor: Cursor): Content {
  try {
    const content = readContent(cursor);
    if (cursor.left > 0) throw new Error('It holds more than its header says.');
    return content;
  } catch (error) {
    throw new Error(`It is inconsistent. ${(error as Error).message}`, { cause: error });
  }
}

export const binary: Reader = {
  name: "bci-export's binary form",
  extensions: ['.bci'],
  recognises: (head) => head.subarray(0, MAGIC.length).equals(MAGIC.subarray(0, head.length)),
  async read(file, context) {
    checkWhole(file);
    checkMemory(file.size);
    const content = readConsistent(new Cursor(file));
    context.note(describeContent(content));
    if (content.kind !== 'model') return { kind: 'packed', content };
    const model = await openTask.run({ text: content.json, name: 'its model' }, context.note);
    return { kind: 'packed', content: { kind: 'model', model } satisfies Unpacked };
  },
  revive(packed) {
    const content = packed as Unpacked;
    if (content.kind === 'data') return begin(content.data, content.origin, content.trail);
    if (content.kind === 'model') return revive(content.model);
    if (content.kind === 'study') return content.study;
    return content.kind === 'score' ? content.score : content.predictions;
  },
};
