// Reads the rows of a table into its columns. A row that does not fit is an error, except at the very end.
import { plural } from '../../../../data/describe';
import type { ReadContext } from '../../../reader';
import { contentOf } from '../meaning/content';
import { putLine, type ColumnWriter } from './columns';
import type { Layout } from './layout';
import { isRemark, splitLine } from './separator';

const MOST_QUOTED_LINES = 50;
const SUMMARY = /^\W*(total|sum|mean|average|summe|gesamt)/i;

export interface Rows {
  readonly count: number;
  /** The line of each. */
  readonly lines: Uint32Array;
  readonly restarts: number[];
}

/** A last line with no line end was cut if its last number is shorter than that of every row at the start. */
function endsInsideNumber(cells: readonly string[], { rows, fewestCells }: Layout): boolean {
  if (cells.length !== fewestCells) return false;
  const decimals = (cell: string): number => /[.,](\d*)$/.exec(cell)?.[1].length ?? 0;
  const last = cells.at(-1)!;
  const earlier = rows.slice(0, -1).map((row) => row.cells[fewestCells - 1]);
  if (earlier.length < 3) return false;
  if (/^[-+]?$|\d([.,]|e[-+]?)$/i.test(last)) return earlier.every(Boolean);
  const counts = new Set(earlier.map(decimals));
  const lengths = new Set(earlier.map((cell) => cell.length));
  if (counts.size === 1 && decimals(last) < decimals(earlier[0])) return true;
  if (earlier.length >= 20 && !counts.has(0) && /^[-+]?\d+$/.test(last)) return true;
  // Times and exponents have a fixed width.
  return (
    lengths.size === 1 && earlier[0].length > 8 && /^[\d.,:e +-]+$/i.test(earlier[0]) && last.length < earlier[0].length
  );
}

function misfit(line: number, count: number, { rows }: Layout): Error {
  return new Error(
    `Line ${line} has ${plural(count, 'cell')}, and the other rows have ${rows[0].cells.length}. Correct or remove that line.`,
  );
}

/**
 * Whether the cells past the last column are markers, and not slips that have pushed their rows along. They have few
 * values, and either go on in every row once they start, or are words or whole numbers after a column of decimals.
 */
function holdsMarkers(late: ColumnWriter, before: ColumnWriter, first: number, count: number): boolean {
  const values = late.values.subarray(first, count);
  const filled = values.reduce((sum, value, at) => sum + +(!Number.isNaN(value) || late.hasWord(first + at)), 0);
  if ((filled < 2 && !late.hasWord(first)) || !values.every((value) => Number.isNaN(value) || Number.isInteger(value)))
    return false;
  if (filled === values.length) return first > 0 && ['codes', 'constant', 'empty'].includes(contentOf(values));
  const isShifted = (row: number): boolean => !Number.isNaN(late.values[row]) && Number.isInteger(before.values[row]);
  return values.filter((_, at) => isShifted(first + at)).length < filled / 2;
}

export interface Reading {
  readonly layout: Layout;
  readonly separator: string;
  readonly lineCount: number;
  /** Short lines are not faults, but mark where the recording was stopped. */
  readonly hasStamps: boolean;
  /** Makes a writer for a column that starts late. It is added to the others. */
  lateWriter(): ColumnWriter;
}

export function readRows(
  source: Iterable<string>,
  { layout, separator, lineCount, hasStamps, lateWriter }: Reading,
  writers: ColumnWriter[],
  context: ReadContext,
): Rows {
  const lines = new Uint32Array(writers[0].values.length);
  const restarts: number[] = [];
  const isPlain = separator.length === 1 && separator !== ' ';
  let [count, line, lastText] = [0, 0, ''];
  /** A row that is too short, or a quoted cell that is still open. */
  let short: { line: number; cells: number } | undefined;
  let open: { line: number; text: string } | undefined;
  /** The first row with one cell too many. */
  let late: { row: number; line: number } | undefined;

  for (let text of source) {
    if (++line < layout.firstLine) continue;
    const start = open?.line ?? line;
    if (open) text = `${open.text}\n${text}`;
    else if (!/[^\s,;|"]/.test(text) || isRemark(text) || text === layout.header) {
      if (text === layout.header || /^%OpenBCI/.test(text)) restarts.push(count);
      continue;
    }
    if (short) throw misfit(short.line, short.cells, layout);
    let cells: number;
    if (isPlain && line < lineCount && !text.includes('"')) cells = putLine(text, separator, writers, count);
    else {
      const own = splitLine(text, separator);
      open = own ? undefined : { line: start, text };
      if (line - start > MOST_QUOTED_LINES) break;
      if (!own) continue;
      cells = own.slice(writers.length).some(Boolean) ? own.length : Math.min(own.length, writers.length);
      if (line === lineCount && endsInsideNumber(own, layout)) cells = 0;
      for (let at = 0; at < Math.min(cells, writers.length); at++) writers[at].put(count, own[at]);
    }
    if (cells === writers.length + 1 && !late) {
      late = { row: count, line: start };
      writers.push(lateWriter());
      writers.at(-1)!.put(count, splitLine(text, separator)!.at(-1)!);
    }
    if (cells > writers.length) throw misfit(start, cells, layout);
    if (cells < layout.fewestCells && hasStamps) restarts.push(count);
    else if (cells < layout.fewestCells) short = { line: start, cells };
    else {
      for (let at = cells; at < writers.length; at++) writers[at].put(count, '');
      lines[count++] = start;
      lastText = text;
    }
  }

  if (late && !holdsMarkers(writers.at(-1)!, writers.at(-2)!, late.row, count)) {
    throw misfit(late.line, writers.length, layout);
  }
  if (late) context.warn(`From line ${late.line} it has one more column, with no name. Took that as markers.`);
  if (open && open.line < lineCount - 1) {
    throw new Error(`Line ${open.line} opens a quotation mark that is not closed. Correct or remove that line.`);
  }
  const cut = short ?? open;
  if (cut) context.warn(`Left out line ${cut.line}, the last, which is not a whole row.`);
  else if (count > 1 && SUMMARY.test(lastText) && writers[0].hasWord(count - 1) && !writers[0].hasWord(count - 2)) {
    context.warn(`Left out line ${lines[--count]}, the last, which is a total.`);
  }
  return { count, lines, restarts };
}
