// Samples that come as lines of text or as JSON.
import { described } from '../../chunks';
import { isMissing, toCells, type Cell } from './cells';
import { problem, type Item } from './items';
import type { StreamOptions } from './options';
import { Records, type TextRecord } from './records';
import { readValue } from './values';

const MOST_TITLES = 8;

const hasNumbers = (cells: readonly Cell[]): boolean => cells.some((cell) => typeof cell === 'number');

export class TextReader {
  private readonly records = new Records();
  private header: string[] | undefined;
  /** Lines of words since the last row. */
  private titles = 0;
  /** Cells in the last whole row. */
  private width: number | undefined;
  private isFirst = true;
  private isTorn = false;
  /** How many messages the unfinished line is made of. */
  private pieces = 0;
  private framing: StreamOptions['framing'];

  /** `named` is how many columns the options name. */
  constructor(
    private readonly given: StreamOptions['framing'],
    private readonly named: number | undefined,
  ) {
    this.framing = given;
  }

  get isWaiting(): boolean {
    return this.records.tail !== '';
  }

  /** A message was refused. Neither part of a line that it cut through may pass for a row. */
  interrupt(): void {
    this.isTorn = this.framing === 'stream' || this.isWaiting;
    Array.from(this.records.end());
  }

  *read(text: string): Generator<Item> {
    if (this.framing === 'auto' && this.startsRow(text)) {
      this.framing = 'message';
      yield* this.parse(this.records.end());
    }
    const joins = this.isWaiting;
    const hasBreak = /[\r\n]/.test(text);
    yield* this.parse(this.records.read(text));
    this.pieces = joins && !hasBreak ? this.pieces + 1 : 1;
    if (this.given === 'auto') {
      const wasJoined = joins && hasBreak && this.width !== undefined;
      const isCut = this.framing === 'message' && this.isWaiting && hasBreak && !this.isRow(this.records.tail);
      if (wasJoined || isCut) this.framing = 'stream';
    }
    if (this.framing === 'message') yield* this.parse(this.records.end());
  }

  /** When nothing follows, a lone message that holds a whole row was one. */
  *flush(): Generator<Item> {
    if (this.framing === 'auto' && this.pieces === 1 && this.isRow(this.records.tail))
      yield* this.parse(this.records.end());
  }

  private isRow(line: string): boolean {
    const cells = toCells(line);
    return hasNumbers(cells) && cells.length === (this.width ?? this.header?.length ?? this.named ?? cells.length);
  }

  /** Two whole rows of several cells cannot be the halves of one, so the messages end rows without a newline. */
  private startsRow(text: string): boolean {
    const { tail } = this.records;
    const end = text.search(/[\r\n]/);
    const line = end < 0 ? text : text.slice(0, end);
    if (this.pieces !== 1 || !tail || !this.isRow(line)) return false;
    const [before, after] = [toCells(tail), toCells(line)];
    if (before.length < 2 || before.length !== after.length || after[0] === '') return false;
    // With nothing to say how wide a row is, "1,2" and "3,4⏎" may be one row of three.
    return end < 0 || (this.width ?? this.header ?? this.named) !== undefined;
  }

  private *parse(records: Iterable<TextRecord>): Generator<Item> {
    for (const { kind, text } of records) {
      if (kind === 'json') yield* this.parseJson(text);
      else if (kind === 'broken') yield problem(`${described(text)} has no end: a piece is lost, or a newline is.`);
      else if (!this.isTorn) yield* this.parseLine(text);
      this.isFirst = this.isTorn = false;
    }
  }

  private *parseJson(text: string): Generator<Item> {
    let value: unknown;
    try {
      // Python and Java write NaN, which JSON lacks.
      value = JSON.parse(text.replace(/(?<=[[,:]\s?)(?:NaN|-?Infinity)(?=[,\]}])/g, 'null'));
    } catch {
      return yield problem(`${described(text)} is not valid JSON.`);
    }
    yield* readValue(value, this.named);
  }

  private *parseLine(line: string): Generator<Item> {
    const cells = toCells(line);
    const expected = this.header?.length ?? this.named;
    const isDamagedRow = cells.length === (this.width ?? expected) && hasNumbers(cells);
    if (!line.trim() || (/^[#%]/.test(line) && !isDamagedRow)) return;
    if (line.includes('\ufffd') && hasNumbers(cells))
      return yield problem(`The line ${described(line)} is not UTF-8. Check the sender's encoding, or the baud rate.`);
    // A delimiter at the end of a line adds no column, unless that column is known to be there.
    if (cells.at(-1) === '' && cells.length !== (expected ?? this.width)) cells.pop();
    if (!hasNumbers(cells) && !cells.every(isMissing)) return yield* this.parseTitle(line, cells.map(String));
    // A port that opens in mid-line gives the end of a row.
    if (this.isFirst && this.framing !== 'message' && cells.length < (expected ?? 0)) return;
    if (this.width === undefined && this.header?.length !== cells.length) this.header = undefined;
    if (cells.length === (this.header?.length ?? this.named ?? cells.length)) this.width = cells.length;
    this.titles = 0;
    yield { type: 'samples', rows: [cells], header: this.header };
  }

  /** A header, or a device's greeting. Among rows it means that the device has started again. */
  private *parseTitle(line: string, names: string[]): Generator<Item> {
    const fits = this.width === undefined ? names.length >= (this.named ?? 1) : names.length === this.width;
    const isRepeat = this.width !== undefined && String(names) === String(this.header);
    if (isRepeat) return yield { type: 'lost' };
    if (!fits || this.width !== undefined || ++this.titles > MOST_TITLES)
      return yield problem(`The line ${described(line)} has no numbers. Send a sample a line, as in 1.5,-2,3.`);
    // A line of units may follow the names.
    if (names.length !== this.header?.length) this.header = names;
  }
}
