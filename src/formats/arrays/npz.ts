// NumPy's .npz is a zip file with an .npy for each variable.
import type { Allowance } from '../mat/allowance';
import type { Variables } from '../mat/value';
import { parseNpy } from './npy';

const MOST_ENTRIES = 10_000;

/** By the name of its first entry. */
export function isNpz(head: Buffer): boolean {
  if (head.length < 30 || head.toString('latin1', 0, 4) !== 'PK\x03\x04') return false;
  return head.toString('latin1', 30, 30 + head.readUInt16LE(26)).endsWith('.npy');
}

export async function parseNpz(bytes: Buffer, allowance: Allowance): Promise<Variables> {
  const { unzipSync } = await import('fflate');
  let [count, packed] = [0, 0];
  let entries: Record<string, Uint8Array>;
  try {
    entries = unzipSync(bytes, {
      filter({ name, size, originalSize }) {
        // Entries that share their bytes would add up to more than the file.
        packed += size;
        if (++count > MOST_ENTRIES || packed > bytes.length) {
          throw new Error('its entries claim more than it can hold');
        }
        allowance.takeBytes(originalSize);
        return name.endsWith('.npy');
      },
    });
  } catch (error) {
    if (allowance.refused) throw error;
    throw new Error(`The .npz file is damaged or cut off: ${(error as Error).message}. Copy or save it again.`);
  }
  return new Map(
    Object.entries(entries).map(([name, entry]) => [
      name.slice(0, -'.npy'.length),
      parseNpy(Buffer.from(entry.buffer, entry.byteOffset, entry.length), allowance),
    ]),
  );
}
