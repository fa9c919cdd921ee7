// NumPy's .npz is a zip file with an .npy for each variable.
import { zipEntries } from '../../open/zip';
import type { Allowance } from './mat/allowance';
import type { Variables } from './mat/value';
import type { InputFile } from '../../reader';
import { parseNpy } from './npy';

/** By the name of its first entry. */
export function isNpz(head: Buffer): boolean {
  if (head.length < 30 || head.toString('latin1', 0, 4) !== 'PK\x03\x04') return false;
  return head.toString('latin1', 30, 30 + head.readUInt16LE(26)).endsWith('.npy');
}

export function parseNpz(file: InputFile, allowance: Allowance): Variables {
  // macOS adds a hidden twin of each file that it zips.
  const entries = zipEntries(file).filter(({ path }) => path.endsWith('.npy') && !path.startsWith('__MACOSX/'));
  for (const { size } of entries) allowance.takeBytes(size);
  return new Map(entries.map(({ path, unpack }) => [path.slice(0, -'.npy'.length), parseNpy(unpack(), allowance)]));
}
