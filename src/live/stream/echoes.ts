// Finds repeated packets where no counter shows them, by their values. Noise never gives the same packet twice.
import type { Row } from './items';

const REMEMBERED = 32;
/** A packet in which fewer different values have moved may come again by chance, or be a flat signal. */
const LEAST_MOVED = 8;
/** A longer one is a file, not a packet. */
const MOST_VALUES = 2 ** 16;

export class Echoes {
  private readonly recent: number[] = [];
  private first: number | undefined;
  private isCycle = false;
  private lastRow: Row = [];

  /**
   * `rows` is [sample][column]. A made-up test signal does repeat, and shows that by coming back to its first packet.
   * With `isMeasured` it cannot be one.
   */
  isRepeat(rows: readonly Row[], isMeasured = false): boolean {
    if (rows.length === 0 || rows.length * rows[0].length > MOST_VALUES) return false;
    const moved = new Set<number>();
    let [checksum, before] = [rows.length, this.lastRow];
    for (const row of rows) {
      for (let column = 0; column < row.length; column++) {
        const cell = row[column];
        const value = typeof cell === 'number' || typeof cell === 'string' ? Number(cell) : NaN;
        if (!Number.isFinite(value)) continue;
        checksum = checksum * 0.999 + value;
        if (moved.size < LEAST_MOVED && cell !== before[column]) moved.add(value);
      }
      before = row;
    }
    if (this.recent.includes(checksum)) {
      this.isCycle ||= checksum === this.first && !isMeasured;
      if (!this.isCycle) return true;
    } else if (moved.size >= LEAST_MOVED) {
      [this.first, this.isCycle] = [this.first ?? checksum, false];
      if (this.recent.push(checksum) > REMEMBERED) this.recent.shift();
    }
    this.lastRow = Array.from(before);
    return false;
  }
}
