// Finds repeated packets where no counter shows them, by their values: noise never gives the same packet twice.
// A computed test signal does, but in an unbroken cycle, where a repeat jumps back.
import type { Row } from './items';

const REMEMBERED = 64;
/** What it must take to describe a packet's movement, for chance not to bring it again. A flat signal takes none. */
const LEAST_BITS = 32;
const MOST_BITS_A_VALUE = 10;
/** A longer one is a file, not a packet. */
const MOST_VALUES = 2 ** 16;
const ROWS_REMEMBERED = 1024;
/** With this many packets of old rows that were no repeats, and more than of new ones, it is never judged again. */
const MOST_CYCLING = 24;

interface Packet {
  readonly checksum: number;
  readonly bits: number;
  /** The checksum of the row that it followed. */
  readonly before: number;
  readonly hasNewRows: boolean;
}

/** Rounded, so that a computed sine is the same in every period. */
function valueOf(cell: unknown): number {
  const value = typeof cell === 'number' || typeof cell === 'string' ? Number(cell) : 0;
  return Number.isFinite(value) && Math.abs(value) > 1e-9 ? Math.fround(value) : 0;
}

export class Echoes {
  private readonly recent = new Map<number, Packet>();
  private readonly rows = new Set<number>();
  /** The first two that moved. A cycle begins with one of them. */
  private readonly starts: Packet[] = [];
  private readonly counts = { fresh: 0, cycling: 0 };
  private last: Packet | undefined;
  private wasRepeat = false;
  private lastRow = { values: [] as number[], checksum: NaN };
  /** Each column's smallest step so far. */
  private readonly finest: number[] = [];

  /** `rows` is [sample][column]. With `isMeasured` it is known not to be a computed signal. */
  isRepeat(rows: readonly Row[], isMeasured = false): boolean {
    const { recent, starts, counts, last } = this;
    if (rows.length === 0 || rows.length * rows[0].length > MOST_VALUES) return false;
    if (!isMeasured && counts.cycling > Math.max(MOST_CYCLING, counts.fresh)) return false;
    const packet = this.measure(rows);
    const known = recent.get(packet.checksum);
    this.last = known ?? packet;
    if (!known) {
      if (packet.bits > 0 && starts.length < 2) starts.push(packet);
      if (recent.set(packet.checksum, packet).size > REMEMBERED) recent.delete(recent.keys().next().value!);
      this.wasRepeat = false;
    } else {
      // A sine also retraces its rows after each peak.
      const goesOn = starts.includes(known) || known.before === packet.before || last?.before === packet.checksum;
      this.wasRepeat ||= known.bits >= LEAST_BITS && (isMeasured || !goesOn);
    }
    if (!this.wasRepeat && packet.bits > 0) counts[packet.hasNewRows ? 'fresh' : 'cycling']++;
    return this.wasRepeat;
  }

  /** A packet's movement is that within it. A single row's is that from the row before. */
  private measure(rows: readonly Row[]): Packet {
    const { finest, lastRow } = this;
    const counted = new Set<number>();
    const packet = { checksum: 0, bits: 0, before: lastRow.checksum, hasNewRows: false };
    if (this.rows.size > ROWS_REMEMBERED) this.rows.clear();
    if (rows.length > 1) lastRow.values = [];
    for (const row of rows) {
      lastRow.checksum = 0;
      for (let column = 0; column < row.length; column++) {
        const value = valueOf(row[column]);
        const step = Math.abs(value - lastRow.values[column]);
        lastRow.values[column] = value;
        lastRow.checksum = lastRow.checksum * 0.9973 + value;
        if (!(step > 0)) continue;
        finest[column] = Math.min(step, finest[column] ?? step);
        if (packet.bits >= LEAST_BITS || counted.has(value)) continue;
        counted.add(value);
        packet.bits += Math.min(MOST_BITS_A_VALUE, Math.log2(1 + step / finest[column]));
      }
      packet.hasNewRows ||= !this.rows.has(lastRow.checksum);
      this.rows.add(lastRow.checksum);
      packet.checksum = packet.checksum * 0.999 + lastRow.checksum;
    }
    return packet;
  }
}
