import { constants, inflateRawSync, inflateSync } from 'node:zlib';

/** No deflate stream expands further. */
const MOST_RATIO = 1032;

/** Unpacks a stream that claims `size` bytes, into no more than that. Undefined where it is damaged. */
export function inflate(packed: Uint8Array, size: number, wrapping: 'zlib' | 'raw'): Buffer | undefined {
  if (size > MOST_RATIO * packed.length) return undefined;
  // One chunk with room to spare saves a copy of the whole.
  const options = { chunkSize: Math.max(size + 1, constants.Z_MIN_CHUNK), maxOutputLength: Math.max(size, 1) };
  try {
    return (wrapping === 'zlib' ? inflateSync : inflateRawSync)(packed, options);
  } catch (error) {
    if (/^(Z_|ERR_BUFFER_TOO_LARGE)/.test((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

/** The first bytes of a zlib stream, or none where it is damaged. */
export function inflateStart(packed: Uint8Array): Buffer {
  try {
    return inflateSync(packed.subarray(0, 512), { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    return Buffer.alloc(0);
  }
}
