import { isUtf8 } from 'node:buffer';
import { parse } from 'papaparse';
import { decodeText } from '../../open/decode-text';
import { sizeText } from '../../limits';
import type { InputFile, ReadContext } from '../../reader';

export interface Row {
  /** The cell under a column, whose name is in lower case. Empty for `n/a`, or where there is no such column. */
  cell(column: string): string;
  /** For a message: "Line 3 of events.tsv". */
  readonly where: string;
}

const MOST_BYTES = 2 ** 26;
/** BIDS asks for tabs. A spreadsheet may have saved it with one of the others. */
const DELIMITERS = ['\t', ';', ','];

/** A BIDS table. Its header is the first line that has the column `key`. */
export function readTable(file: InputFile, key: string, context: ReadContext): Row[] {
  if (file.size > MOST_BYTES)
    throw new Error(`${file.name} is ${sizeText(file.size)}, which is too large for a sidecar.`);
  const bytes = file.bytes();
  if (!isUtf8(bytes) && bytes[0] < 0xfe) {
    context.warn(
      `${file.name} is not in UTF-8, so it was read as Latin-1. If its labels look wrong, save it as UTF-8.`,
    );
  }
  const lines = decodeText(bytes).split(/\r\n?|\n/);
  const top = lines.findIndex((line) =>
    line.split(/[\t;,]/).some((cell) => cell.replaceAll('"', '').trim().toLowerCase() === key),
  );
  if (top < 0)
    throw new Error(`${file.name} has no column "${key}". Its first line must name its columns, with tabs between.`);
  const delimiter = DELIMITERS.find((sign) => lines[top].includes(sign)) ?? '\t';
  const { data, errors } = parse<string[]>(lines.slice(top).join('\n'), { delimiter, newline: '\n' });
  const lineName = (row: number): string => `Line ${top + row + 1} of ${file.name}`;
  if (errors.length > 0) throw new Error(`${lineName(errors[0].row ?? 0)} has a quote that is not closed.`);
  const names = data[0].map((name) => name.trim().toLowerCase().replace(/\s+/g, '_'));
  const width = names.findLastIndex(Boolean) + 1;
  return data.flatMap((raw, row) => {
    const cells = raw.map((cell) => cell.trim());
    if (row === 0 || !cells.some(Boolean)) return [];
    const where = lineName(row);
    if (cells.length < width || cells.slice(width).some(Boolean)) {
      throw new Error(`${where} has ${cells.length} cells, and the header has ${width}. Write n/a in an empty one.`);
    }
    return { where, cell: (column: string) => (cells[names.indexOf(column)] ?? '').replace(/^n\/a$/i, '') };
  });
}
