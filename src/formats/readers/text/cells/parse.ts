// From a text file to a table. It is read twice, a megabyte at a time, so only the numbers are ever in memory.
import { allocateRows } from '../../../limits';
import type { InputFile, ReadContext } from '../../../reader';
import { exportedRoles, unguarded } from '../meaning/exported';
import { rateInText, takeRateColumn } from '../meaning/stated-rate';
import type { Column, Table } from '../table';
import { ColumnWriter, type CellType } from './columns';
import { findNotation } from './decimals';
import { findLayout, holdsTimes, type Layout } from './layout';
import { linesOf } from '../../../open/lines';
import { readRows } from './rows';
import { isCardCopy, rateOfCard } from '../sd-card';
import { findSeparator } from './separator';

const FIRST_LINES = 400;
const FIRST_CHARACTERS = 2 ** 20;

function survey(file: InputFile): { first: string[]; lineCount: number; written: number } {
  const first: string[] = [];
  let [lineCount, written, characters] = [0, 0, 0];
  for (const line of linesOf(file)) {
    lineCount++;
    if (line.length > 0) written++;
    if (written > FIRST_LINES || characters > FIRST_CHARACTERS) continue;
    first.push(line);
    characters += line.length + 8;
  }
  return { first, lineCount, written };
}

/** Users' own tables may have the same header, with a 0 for "no marker". */
function rolesIn({ names, rows }: Layout): string[] | undefined {
  const roles = exportedRoles(names);
  const isSparse = rows.length < 20 || rows.some(({ cells }) => !cells[names.lastIndexOf('marker')]);
  return isSparse ? roles : undefined;
}

function columnOf(layout: Layout, at: number, role: string | undefined): Pick<Column, 'name' | 'unit' | 'role'> {
  const heading = layout.headings[at];
  if (!heading) return { name: 'Marker', role: 'trigger' };
  return role
    ? { name: unguarded(layout.names[at]), role, unit: heading.unit ?? (role === 'time' ? 's' : 'uV') }
    : heading;
}

/** The OpenBCI GUI's copy of an SD card has the accelerometer only in some rows. */
function asCardCopy(layout: Layout): Layout {
  const fewestCells = Math.min(layout.fewestCells, layout.fewestCells < 17 ? 9 : 17);
  return { ...layout, fewestCells, headings: [...layout.headings, ...Array(4).fill({ name: '' })] };
}

export function parseTable(file: InputFile, context: ReadContext): Table {
  const { first, lineCount, written } = survey(file);
  const { separator } = findSeparator(first);
  const isCard = isCardCopy(first);
  const found = findLayout(first, separator);
  const layout = isCard ? asCardCopy(found) : found;
  const { headings, fragment } = layout;
  if (fragment) context.warn(`Left out line ${fragment}, which is not a whole row.`);
  const { marks, isGrouped } = findNotation(layout.rows, headings.length, separator);
  const roles = rolesIn(layout);
  const typeOf = (at: number): CellType =>
    roles?.[at] === 'trigger' ? 'labels' : holdsTimes(layout, at) ? 'times' : 'numbers';
  const writers = allocateRows(headings.length, written).map(
    (values, at) => new ColumnWriter(values, typeOf(at), marks[at], isGrouped),
  );
  let isCodePage = false;
  const source = linesOf(file, () => (isCodePage = true));
  const lateWriter = (): ColumnWriter =>
    new ColumnWriter(allocateRows(1, written)[0].fill(NaN), 'numbers', marks.at(-1)!, isGrouped);
  const reading = { layout, separator, lineCount, hasStamps: isCard, lateWriter };
  const { count, lines, restarts } = readRows(source, reading, writers, context);
  if (count === 0) throw new Error('It has no whole row of numbers.');
  const columns = writers.map((writer, at) => ({
    ...columnOf(layout, at, roles?.[at]),
    ...writer.finish(count),
    number: at + 1,
  }));

  const texts = isCodePage ? columns.flatMap(({ name, words }) => [name, ...(words?.list ?? [])]) : [];
  const foreign = texts.find((text) => /[^ -~µ]/.test(text));
  if (foreign)
    context.warn(`It is not UTF-8, and was read as Windows-1252. If "${foreign}" is wrong, save it as UTF-8.`);
  return {
    columns,
    preamble: layout.preamble,
    restarts,
    rate:
      takeRateColumn(columns) ??
      rateInText(layout.preamble, layout.names) ??
      (isCard ? rateOfCard(context) : undefined),
    isCard,
    place: (row) => `line ${lines[row]}`,
  };
}
