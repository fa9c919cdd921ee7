// What an OpenBCI Cyton writes to its SD card, after SD_Card_Stuff.ino in its firmware: a line of hexadecimal a sample.
import { plural } from '../../../data/describe';
import { allocateRows } from '../../limits';
import type { InputFile, ReadContext } from '../../reader';
import type { Table } from './table';
import { ONLY_HEADER } from './cells/layout';
import { linesOf } from '../../open/lines';

/** A counter, 8 or 16 channels of 24 bits, and now and then three of 16 bits from the accelerometer. */
const SAMPLE = /^[\dA-F]{2}((?:,[\dA-F]{6}){8}|(?:,[\dA-F]{6}){16})((?:,[\dA-F]{4}){3})?$/i;
/** The time of a start or stop, in milliseconds. */
const STAMP = /^[\dA-F]{8}$/i;
const FOOTER = /^%Total time/i;
/** 4.5 V over 23 bits, at the usual gain of 24. */
const MICROVOLTS_PER_COUNT = 4.5e6 / (2 ** 23 - 1) / 24;
const G_PER_COUNT = 0.002 / 16;
const USUAL_RATE = 250;
const MOST_BROKEN = 0.01;

const bare = (line: string): string =>
  /[\s";]|,$/.test(line)
    ? line
        .replace(/"/g, '')
        .replace(/[\s;,]+/g, ',')
        .replace(/^,|,$/g, '')
    : line;
const signed = (hex: string): number => (parseInt(hex, 16) << (32 - 4 * hex.length)) >> (32 - 4 * hex.length);

/** By its first lines. A table of six-digit numbers has the same shape, but no letters. */
export function isSdCard(lines: readonly string[]): boolean {
  const some = lines.slice(0, 200).filter((line) => line.length > 20);
  const samples = some.map(bare).filter((line) => SAMPLE.test(line));
  return samples.length > some.length / 2 && samples.some((line) => /[A-F]/i.test(line));
}

/** A card that was converted to decimals keeps its stamps, and has the accelerometer in only some rows. */
export function isCardCopy(lines: readonly string[]): boolean {
  if (lines.slice(0, 10).some((line) => /^\W*%(OBCI|ST(OP|ART) AT)/.test(line))) return true;
  const rows = lines.filter((line) => line.length > 20).map((line) => bare(line).split(','));
  const isCounted =
    rows.filter(([count], at) => at > 0 && +count === (+rows[at - 1][0] + 1) % 256).length > 0.9 * rows.length;
  const widths = [...new Set(rows.slice(0, -1).map(({ length }) => length))].sort((a, b) => a - b);
  return isCounted && !lines.some((line) => /,\s*,/.test(line)) && ['9,12', '17,20'].includes(String(widths));
}

export function rateOfCard({ options, warn }: ReadContext): number {
  if (!options.rate)
    warn(`An SD card file states no rate. Took ${USUAL_RATE} Hz: set "rate" if the board had another.`);
  return options.rate ?? USUAL_RATE;
}

export function parseSdCard(file: InputFile, context: ReadContext): Table {
  let [room, count] = [0, 0];
  for (const line of linesOf(file)) {
    if (line.length > 20) room++;
    count ||= (SAMPLE.exec(bare(line))?.[1].length ?? 0) / 7;
  }
  const rows = allocateRows(count + 4, room);
  const lines = new Uint32Array(room);
  const restarts: number[] = [];
  const broken: number[] = [];
  let [filled, number] = [0, 0];
  for (const line of linesOf(file)) {
    number++;
    // What follows is left from whatever the card held before.
    if (FOOTER.test(line)) break;
    const text = bare(line);
    const [, channels, motion] = SAMPLE.exec(text) ?? [];
    if (channels?.length !== 7 * count) {
      if (text && restarts.at(-1) !== filled) restarts.push(filled);
      if (text && filled > 0 && !text.startsWith('%') && !STAMP.test(text)) broken.push(number);
      continue;
    }
    rows[0][filled] = parseInt(text.slice(0, 2), 16);
    for (let at = 0; at < count; at++)
      rows[1 + at][filled] = signed(channels.slice(7 * at + 1, 7 * at + 7)) * MICROVOLTS_PER_COUNT;
    for (let at = 0; at < 3; at++)
      rows[1 + count + at][filled] = motion ? signed(motion.slice(5 * at + 1, 5 * at + 5)) * G_PER_COUNT : NaN;
    lines[filled++] = number;
  }
  if (filled === 0) throw new Error(ONLY_HEADER);
  if (broken.length > 1 + MOST_BROKEN * filled) {
    throw new Error(
      `Line ${broken[0]} and ${broken.length - 1} more are not as the SD card wrote them. Copy it again, and do not save it from a spreadsheet.`,
    );
  }
  if (broken.length > 0) context.warn(`Left out ${plural(broken.length, 'broken line')}, first line ${broken[0]}.`);
  const nameOf = (at: number): string =>
    at === 0 ? 'Sample Index' : at <= count ? `EXG Channel ${at - 1}` : `Accel Channel ${at - count - 1}`;
  return {
    columns: rows.map((values, at) => ({ number: at + 1, name: nameOf(at), values: values.subarray(0, filled) })),
    preamble: [],
    restarts,
    rate: rateOfCard(context),
    place: (row) => `line ${lines[row]}`,
  };
}
