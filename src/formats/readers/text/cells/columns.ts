// Gathers cells into columns.
import { visibleText } from '../../../../data/labels';
import { unguarded } from '../meaning/exported';
import { MOST_WORDS, type Column } from '../table';
import { isMissing, numberIn, timeIn, type DecimalMark } from './numbers';

const DAY = 86_400;
const POWERS = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const [SPACE, MINUS, ZERO] = [32, 45, 48];

/** `labels` are kept as they are written, so that 007 stays 007. */
export type CellType = 'numbers' | 'times' | 'labels';

export class ColumnWriter {
  readonly markCode: number;
  private codes: Uint16Array | undefined;
  private readonly words = new Map<string, number>();
  private overflowed = false;
  private lastTime = NaN;

  constructor(
    readonly values: Float64Array,
    readonly type: CellType,
    private readonly mark: DecimalMark,
    private readonly isGrouped: boolean,
  ) {
    this.markCode = mark.charCodeAt(0);
  }

  put(row: number, written: string): void {
    const cell = this.type === 'labels' ? written : visibleText(written);
    const value = cell === '' ? NaN : this.valueOf(cell);
    this.values[row] = value;
    if (cell === '' || !Number.isNaN(value) || (this.type !== 'labels' && isMissing(cell))) return;
    this.overflowed ||= this.words.size === MOST_WORDS && !this.words.has(cell);
    // The copy lets go of the megabyte of text that the cell was cut from.
    if (!this.overflowed && !this.words.has(cell)) this.words.set(Buffer.from(cell).toString(), this.words.size + 1);
    (this.codes ??= new Uint16Array(this.values.length))[row] = this.words.get(cell) ?? MOST_WORDS;
  }

  hasWord(row: number): boolean {
    return Boolean(this.codes?.[row]);
  }

  finish(rows: number): Pick<Column, 'values' | 'words' | 'isClock'> {
    const codes = this.codes?.subarray(0, rows);
    const words = codes?.some(Boolean)
      ? { codes, list: [...this.words.keys()].map((word) => unguarded(word.normalize())), overflowed: this.overflowed }
      : undefined;
    return { values: this.values.subarray(0, rows), words, isClock: this.type === 'times' };
  }

  private valueOf(cell: string): number {
    if (this.type === 'numbers') return numberIn(cell, this.mark, this.isGrouped);
    const time = this.type === 'times' ? timeIn(cell) : NaN;
    if (Number.isNaN(time)) return NaN;
    // Past midnight.
    this.lastTime = time + DAY * (Math.round((this.lastTime - time) / DAY) || 0);
    return this.lastTime;
  }
}

/**
 * Writes the cells of a line that has no quotes, and counts them up to the last that is needed or not empty. Plain
 * decimals are read where they lie, which is several times as fast as making a string of each. With up to 15 digits
 * the one division rounds exactly as `Number` does.
 */
export function putLine(line: string, separator: string, writers: readonly ColumnWriter[], row: number): number {
  const stop = separator.charCodeAt(0);
  const { length } = line;
  let count = 0;
  for (let start = 0; start <= length; count++) {
    if (count === writers.length) return /[^\s,;|]/.test(line.slice(start)) ? line.split(separator).length : count;
    const writer = writers[count];
    let at = start;
    while (at < length && line.charCodeAt(at) === SPACE) at++;
    const isNegative = at < length && line.charCodeAt(at) === MINUS;
    if (isNegative) at++;
    let whole = 0;
    let digits = 0;
    let point = -1;
    for (; at < length; at++) {
      const code = line.charCodeAt(at);
      if (code >= ZERO && code <= ZERO + 9) {
        whole = 10 * whole + (code - ZERO);
        digits++;
      } else if (code === writer.markCode && code !== stop && point < 0) point = digits;
      else break;
    }
    if (digits > 0 && digits <= 15 && (at === length || line.charCodeAt(at) === stop) && writer.type === 'numbers') {
      writer.values[row] = (isNegative ? -whole : whole) / POWERS[point < 0 ? 0 : digits - point];
    } else {
      at = line.indexOf(separator, at);
      if (at < 0) at = length;
      writer.put(row, line.slice(start, at).trim());
    }
    start = at + 1;
  }
  return count;
}
