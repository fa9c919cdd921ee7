import { Allowance } from './allowance';
import { parseInThread } from './hdf5-thread';
import { parseLevel5 } from './level5';
import type { Variables } from './value';

/** The last four bytes of the 128-byte header are the version and "MI", in the writer's byte order. */
export function matVersion(head: Uint8Array): '5' | '7.3' | undefined {
  const mark = Buffer.from(head.subarray(124, 128)).toString('latin1');
  if (mark === '\x00\x01IM' || mark === '\x01\x00MI') return '5';
  return mark === '\x00\x02IM' || mark === '\x02\x00MI' ? '7.3' : undefined;
}

/** The variables of a MAT file of version 5 to 7.3. `mostBytes` caps what it may unpack to. */
export async function parseMat(bytes: Uint8Array, mostBytes?: number): Promise<Variables> {
  const version = matVersion(bytes);
  if (!version) throw new Error('This is not a MAT file of version 5 or later. In MATLAB or Octave, save it with -v7.');
  if (version === '7.3') return parseInThread(bytes, mostBytes);
  return parseLevel5(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), new Allowance(mostBytes));
}
