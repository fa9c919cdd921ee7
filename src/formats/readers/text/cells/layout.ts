// Finds the header and the first row of samples among the first lines of a file.
import { tally } from '../../../../data/describe';
import { checkShape } from '../../../limits';
import { isElectrode, isNumberedChannel, isUnit, roleOfName, splitUnit } from '../meaning/names';
import { checkOpenVibeHolds } from '../meaning/openvibe';
import { isMissing, isValue, timeIn } from './numbers';
import { isRemark, splitLine } from './separator';

export interface Row {
  /** Counted from 1. */
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Layout {
  readonly preamble: readonly string[];
  /** As they are written, and then with their units apart. */
  readonly names: readonly string[];
  readonly headings: readonly { name: string; unit?: string }[];
  /** The header as it is written, to know it if it comes again. */
  readonly header?: string;
  /** The line after the header and its units. */
  readonly firstLine: number;
  /** A line of too few numbers above the first row. */
  readonly fragment?: number;
  /** A row may leave out the empty cells at its end, but no more. */
  readonly fewestCells: number;
  /** The first full rows. */
  readonly rows: readonly Row[];
}

export const ONLY_HEADER = 'It has a header, and no samples: no rows of numbers follow it.';
const MOST_HEADER_LINES = 20;

const countValues = ({ cells }: Row): number => cells.filter(isValue).length;
const filled = (cells: readonly string[]): string[] => cells.filter(Boolean);
const isNumeric = (row: Row): boolean =>
  countValues(row) > filled(row.cells).length / 2 && filled(row.cells).length > 1;
const bare = (cell: string): string => cell.replace(/^[([](.*)[)\]]$/, '$1');
const isKnownName = (cell: string): boolean => {
  const { name } = splitUnit(cell);
  return isElectrode(name) || isNumberedChannel(name);
};

const isOpenVibe = ({ cells }: Row): boolean => /^time:\d+hz$/i.test(cells[0]);

function isUnits({ cells }: Row): boolean {
  const said = cells.filter((cell) => !isMissing(cell)).map(bare);
  return said.filter(isUnit).length >= said.length / 2;
}

/** pandas heads columns that have no names 0, 1, 2, … */
function isNumbering(row: Row, next: Row | undefined): boolean {
  const numbers = (own: Row): string[] => own.cells.filter(isValue);
  const counts = (cells: string[]): boolean => cells.every((cell, at) => cell === String(+cells[0] + at));
  if (!next || !['0', '1'].includes(numbers(row)[0]) || !counts(numbers(row)) || counts(numbers(next))) return false;
  return numbers(row).length >= (numbers(next).every((cell) => /^-?\d+$/.test(cell)) ? 4 : 2);
}

/** Of the lines above the samples, the one that names the most columns. */
function findHeader(above: readonly Row[], width: number): Row | undefined {
  const worth = ({ cells }: Row): number => new Set(filled(cells)).size + cells.filter(isKnownName).length;
  const candidates = above.filter(
    (row) =>
      filled(row.cells).length >= width / 2 &&
      // OpenViBE's channels may have numbers for names.
      (countValues(row) < filled(row.cells).length / 2 || isOpenVibe(row)) &&
      !isUnits(row) &&
      !/^title:/i.test(row.cells[0]) &&
      (row.cells.length === width || row.cells.some((cell) => isKnownName(cell) || roleOfName(cell) === 'time')) &&
      (width > 2 || filled(row.cells).length > 1 || !/[:=]/.test(row.cells[0])),
  );
  return candidates.reduce<Row | undefined>((best, row) => (best && worth(best) > worth(row) ? best : row), undefined);
}

/** Whether the column that the header leaves out is the last, and holds markers: it is mostly 0 after a signal. */
function endsInMarkers(names: readonly string[], rows: readonly Row[]): boolean {
  const share = (column: number, pattern: RegExp): number =>
    rows.filter(({ cells }) => pattern.test(cells[column])).length / rows.length;
  const firstRises = rows.every(({ cells }, at) => at === 0 || !(+cells[0] < +rows[at - 1].cells[0]));
  return (
    share(names.length, /^(0(\.0*)?)?$/) > 0.5 &&
    share(names.length - 1, /\.\d/) > 0.5 &&
    (!firstRises || /time|counter/.test(roleOfName(names[0]) ?? ''))
  );
}

function namesOf(header: Row, rows: readonly Row[]): string[] {
  const names = header.cells.map((cell) => (isValue(cell) ? '' : cell.slice(0, 200).normalize()));
  const used = Math.max(...rows.map(({ cells }) => cells.findLastIndex(Boolean) + 1));
  // R leaves its column of row numbers out of the header.
  const isCounted = rows.length > 1 && rows.slice(0, 3).every(({ cells }, at) => +cells[0] === +rows[0].cells[0] + at);
  if (names.length === used - 1 && isCounted && !roleOfName(names[0])?.match(/time|counter/))
    return ['index', ...names];
  if (names.length === used - 1 && endsInMarkers(names, rows)) return [...names, ''];
  if (names.length >= used && !names.slice(rows[0].cells.length).some(isKnownName)) return names;
  throw new Error(
    `The header on line ${header.line} has ${names.length} names, and line ${rows[0].line} has ${rows[0].cells.length} cells. ` +
      'Give each column a name, and check that no number has a decimal comma.',
  );
}

/** The rows that have most of the numbers and the usual count of cells. */
function fullRows(rows: readonly Row[]): Row[] {
  const counts = new Map(rows.map((row) => [row, countValues(row)]));
  const some = [...counts.values()].filter(Boolean).sort((a, b) => a - b);
  const solid = rows.filter((row) => counts.get(row)! >= 0.6 * some[some.length >> 1]);
  const [width] =
    [...tally(solid.map(({ cells }) => cells.length))].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [];
  return solid.filter(({ cells }) => cells.length === width);
}

/** muse-lsl adds a column once the first marker has come, and no name for it. The layout is that of the rows before. */
function withoutLateColumn(written: Row[], width: number): Row[] {
  const at = written.findIndex((row) => isNumeric(row) && row.cells.length >= width - 1);
  const isNarrow = (row: Row | undefined): boolean => row?.cells.length === width - 1;
  if (!isNarrow(written[at]) || !isNarrow(written[at - 1]) || countValues(written[at - 1]) > 0) return written;
  return written.map((row, index) => (index > at ? { ...row, cells: row.cells.slice(0, width - 1) } : row));
}

export function findLayout(lines: readonly string[], separator: string): Layout {
  const all = lines.map((text, at) => ({
    line: at + 1,
    // NumPy writes its header as a comment.
    cells: splitLine(text.replace(/^[#%] ?/, ''), separator) ?? splitLine(`${text}"`, separator) ?? [text],
  }));
  let written: Row[] = all.filter(({ cells }) => cells.some(Boolean));
  for (const { cells } of written.slice(0, 10)) checkOpenVibeHolds(cells);
  const findRows = (): Row[] => fullRows(written.filter((row) => !isRemark(lines[row.line - 1]) && !isOpenVibe(row)));
  let rows = findRows();
  if (rows.length === 0 && written.length > 0 && written.length < MOST_HEADER_LINES) throw new Error(ONLY_HEADER);
  if (rows.length === 0) throw new Error('It has no rows of numbers. A table needs a line for each sample.');
  const narrowed = withoutLateColumn(written, rows[0].cells.length);
  if (narrowed !== written) {
    written = narrowed;
    rows = findRows();
  }
  const width = rows[0].cells.length;
  if (width > 64 && width > 4 * lines.length && rows[0].line === written[0].line) {
    throw new Error(
      `It has ${width} columns and few rows. Save it with a column for each channel, and a row for each sample.`,
    );
  }
  checkShape(width, 0);

  // In a narrow table, a line such as "Subject,12" above the header looks like a row.
  const isSettled = (row: Row, at: number): boolean =>
    written.slice(at, at + 4).every((own) => countValues(own) > 0) && rows.includes(row);
  const settled = written.slice(0, 100).find(isSettled) ?? rows[0];
  const above = written.filter(({ line }) => line < settled.line);
  const numbering = isNumbering(rows[0], rows[1]) ? rows[0] : undefined;
  const header =
    findHeader(above, filled(settled.cells).length < width / 2 ? filled(settled.cells).length : width) ?? numbering;
  const below = above.filter(({ line }) => header && line > header.line);
  const extras = below.slice(0, (below.findIndex((row) => countValues(row) > 0) + 1 || Infinity) - 1);
  // A capture from a serial port may start in the middle of a row. Any other misfit is left for the reader to refuse.
  const strays = written.filter(
    (row) => !header && row.line < rows[0].line && !isRemark(lines[row.line - 1]) && isNumeric(row),
  );
  const fragment = strays.length === 1 && strays[0].cells.length < width ? strays.pop() : undefined;
  const firstLine = header ? (extras.at(-1) ?? header).line + 1 : (strays[0] ?? rows[0]).line;
  rows = rows.filter(({ line }) => line >= firstLine);
  if (rows.length === 0) throw new Error(ONLY_HEADER);

  const names = header ? namesOf(header, rows) : [];
  checkShape(names.length, 0);
  const units = extras.find(isUnits)?.cells.map(bare) ?? [];
  const isUsual = (at: number): boolean => rows.filter(({ cells }) => cells[at]).length > rows.length / 2;
  return {
    preamble: lines.slice(0, (header?.line ?? firstLine) - 1),
    names,
    headings: Array.from({ length: Math.max(width, names.length) }, (_, at) =>
      isUnit(units[at] ?? '') ? { name: names[at] ?? '', unit: units[at] } : splitUnit(names[at] ?? ''),
    ),
    header: header && lines[header.line - 1],
    firstLine,
    fragment: fragment?.line,
    fewestCells: rows[0].cells.findLastIndex((_, at) => isUsual(at)) + 1,
    rows,
  };
}

/** Whether most of a column's first cells are times of day. */
export function holdsTimes({ rows }: Layout, column: number): boolean {
  return rows.filter(({ cells }) => timeIn(cells[column] ?? '') >= 0).length > rows.length / 2;
}
