// The pack's own binary form. docs/export.md describes it byte by byte.

/** As in PNG, these bytes do not survive being handled as text. */
export const MAGIC = Buffer.from('\x89BCI\r\n\x1a\n', 'latin1');
export const END = Buffer.from('\x89END', 'latin1');
export const VERSION = 1;
/** The magic, then the version and the header's stored and inflated sizes. */
export const PREFIX_BYTES = MAGIC.length + 12;
export const CHECKSUM = 'sha256';
export const TRAILER_BYTES = 32 + END.length;
export const MOST_HEADER_BYTES = 2 ** 28;
const BLOCK_VALUES = 2 ** 16;

/** The pieces in which a row is stored. */
export function* blocksOf(row: Float64Array): Generator<Float64Array> {
  for (let at = 0; at < row.length; at += BLOCK_VALUES) yield row.subarray(at, at + BLOCK_VALUES);
}
