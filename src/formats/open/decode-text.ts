import { isUtf8 } from 'node:buffer';

/** UTF-8, or UTF-16 with a byte-order mark. Anything else is taken as Latin-1, which every byte is valid in. */
export function decodeText(bytes: Buffer): string {
  const even = bytes.subarray(2, bytes.length & ~1);
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return even.toString('utf16le');
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return Buffer.from(even).swap16().toString('utf16le');
  return isUtf8(bytes) ? bytes.toString('utf8').replace(/^\uFEFF/, '') : bytes.toString('latin1');
}

/** A header's field of fixed width, padded with spaces or ended by a zero. */
export function fieldText(bytes: Buffer, start: number, length: number): string {
  const field = bytes.subarray(start, start + length);
  const end = field.indexOf(0);
  return decodeText(end < 0 ? field : field.subarray(0, end)).trim();
}
