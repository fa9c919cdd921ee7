// The directory of a zip file, after PKWARE's APPNOTE. fflate checks no checksum, so damage would pass for samples.
import { decodeText } from './decode-text';
import { inflate, MOST_FILES } from '../limits';
import type { InputFile } from '../reader';

export interface ZipEntry {
  /** With "/" between its folders. It is only ever a label: nothing is unpacked to disk. */
  readonly path: string;
  /** When unpacked. */
  readonly size: number;
  unpack(): Buffer;
}

type Source = Pick<InputFile, 'size' | 'bytes'>;

const [END, END_64_LOCATOR, ENTRY] = ['PK\x05\x06', 'PK\x06\x07', 'PK\x01\x02'];
const [END_BYTES, LOCATOR_BYTES, ENTRY_BYTES, LOCAL_BYTES] = [22, 20, 46, 30];
/** In place of a number that is in the Zip64 field. */
const TOO_LARGE = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, value) => {
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
  return value;
});

const damaged = (reason: string): Error =>
  new Error(`The archive is damaged or cut off: ${reason}. Copy or save it again.`);
const isAt = (bytes: Buffer, at: number, mark: string): boolean => bytes.toString('latin1', at, at + 4) === mark;

export function isZip(head: Buffer): boolean {
  return isAt(head, 0, 'PK\x03\x04') || isAt(head, 0, END);
}

/** Node.js has its own only from 20.15. */
function checksum(bytes: Buffer): number {
  let sum = -1;
  for (let at = 0; at < bytes.length; at++) sum = (sum >>> 8) ^ CRC_TABLE[(sum ^ bytes[at]) & 0xff];
  return ~sum >>> 0;
}

function readDirectory(file: Source): Buffer {
  const tail = file.bytes(Math.max(file.size - END_BYTES - LOCATOR_BYTES - 0xffff, 0));
  const at = tail.lastIndexOf(END, -END_BYTES, 'latin1');
  if (at < 0) throw damaged('its list of files is missing');
  if (at < LOCATOR_BYTES || !isAt(tail, at - LOCATOR_BYTES, END_64_LOCATOR)) {
    return file.bytes(tail.readUInt32LE(at + 16), tail.readUInt32LE(at + 12));
  }
  const end = file.bytes(Number(tail.readBigUInt64LE(at - 12)), 56);
  return file.bytes(Number(end.readBigUInt64LE(48)), Number(end.readBigUInt64LE(40)));
}

/** Those of the size, the packed size and the place that did not fit in 32 bits follow each other in extra field 1. */
function widened(numbers: readonly number[], extra: Buffer): number[] {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  at += 4;
  return numbers.map((number) =>
    number === TOO_LARGE && at + 8 <= extra.length ? Number(extra.readBigUInt64LE((at += 8) - 8)) : number,
  );
}

function entryOf(file: Source, record: Buffer): ZipEntry & { packed: number } {
  const nameEnd = ENTRY_BYTES + record.readUInt16LE(28);
  const path = decodeText(record.subarray(ENTRY_BYTES, nameEnd)).replaceAll('\\', '/');
  const [size, packed, start] = widened(
    [24, 20, 42].map((at) => record.readUInt32LE(at)),
    record.subarray(nameEnd, nameEnd + record.readUInt16LE(30)),
  );
  const unpack = (): Buffer => {
    const method = record.readUInt16LE(10);
    if (record[8] & 1) throw new Error('It is locked with a password. Unpack it first.');
    if (method !== STORED && method !== DEFLATED) {
      throw new Error(`It is packed by method ${method}, and only Deflate is read. Unpack it first.`);
    }
    const local = file.bytes(start, LOCAL_BYTES);
    const stored = file.bytes(start + LOCAL_BYTES + local.readUInt16LE(26) + local.readUInt16LE(28), packed);
    const bytes = method === STORED ? stored : inflate(stored, { size, raw: true });
    if (bytes.length === size && checksum(bytes) === record.readUInt32LE(16)) return bytes;
    throw damaged(`${path} does not match its checksum`);
  };
  return { path, size, packed, unpack };
}

/** Its files, without the folders. None is unpacked yet. */
export function zipEntries(file: Source): ZipEntry[] {
  const directory = readDirectory(file);
  const entries: ZipEntry[] = [];
  for (let at = 0, packed = 0; at < directory.length;) {
    if (at + ENTRY_BYTES > directory.length || !isAt(directory, at, ENTRY))
      throw damaged('its list of files is broken');
    const length = [28, 30, 32].reduce((sum, field) => sum + directory.readUInt16LE(at + field), ENTRY_BYTES);
    const entry = entryOf(file, directory.subarray(at, (at += length)));
    // Entries that share their bytes would add up to more than the file.
    if ((packed += entry.packed) > file.size) throw damaged('its entries claim more than it can hold');
    if (!entry.path.endsWith('/')) entries.push(entry);
    if (entries.length > MOST_FILES) throw new Error(`It holds more than ${MOST_FILES} files, which is the limit.`);
  }
  return entries;
}
