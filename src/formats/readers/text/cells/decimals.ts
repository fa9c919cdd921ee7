// Whether 1,234 is about one or about a thousand.
import { isValue, provenMark, timeIn, type DecimalMark } from './numbers';
import type { Row } from './layout';

export interface Notation {
  /** For each column: a spreadsheet may have changed some and not others. */
  readonly marks: readonly DecimalMark[];
  readonly isGrouped: boolean;
}

/** `12,05,3,40` is two numbers with decimal commas, which nothing can tell apart for sure. */
function checkSplitDecimals(rows: readonly Row[]): void {
  const isSplit = ({ cells }: Row): boolean =>
    cells.length % 2 === 0 && cells.every((cell, at) => (at % 2 ? /^\d+$/ : /^-?\d+$/).test(cell));
  const padded = rows.find(({ cells }) => cells.some((cell, at) => (at % 2 ? /^0\d/ : /^-0$/).test(cell)));
  if (!padded || !rows.slice(0, Math.max(rows.length - 1, 1)).every(isSplit)) return;
  throw new Error(
    `Line ${padded.line} seems to use commas both between cells and as decimal marks. ` +
      'Save it with semicolons between the cells, or with decimal points.',
  );
}

function majority(marks: readonly (DecimalMark | undefined)[]): DecimalMark | undefined {
  const [dots, commas] = ['.', ','].map((mark) => marks.filter((own) => own === mark).length);
  return dots + commas === 0 ? undefined : commas > dots ? ',' : '.';
}

export function findNotation(rows: readonly Row[], width: number, separator: string): Notation {
  if (separator === ',') checkSplitDecimals(rows);
  const columns = Array.from({ length: width }, (_, at) =>
    rows.map(({ cells }) => cells[at] ?? '').filter((cell) => isValue(cell) && Number.isNaN(timeIn(cell))),
  );
  const isGrouped = columns.some((cells) => cells.some((cell) => /\d[.,]\d{3}[.,]\d/.test(cell)));
  const proven = columns.map((cells) => majority(cells.map(provenMark)));
  const usual = majority(proven);
  const marks = columns.map((cells, at): DecimalMark => {
    if (proven[at]) return proven[at];
    if (isGrouped) return usual ?? '.';
    const used = ([',', '.'] as const).find((mark) => cells.some((cell) => cell.includes(mark)));
    if (!used) return usual ?? (separator === ';' || separator === ', ' ? ',' : '.');
    if (proven.includes(used) || (!usual && (used === '.' || separator === ';'))) return used;
    // Marks of thousands are missing from numbers below 1000, and decimal marks are in all of them.
    if (separator !== ',' && cells.every((cell) => cell.includes(used))) return used;
    const { line, cells: own } = rows.find((row) => row.cells[at]?.includes(used))!;
    throw new Error(
      `On line ${line}, "${own[at]}" may have a decimal mark or a mark of thousands. Save it with neither commas nor points between thousands.`,
    );
  });
  return { marks, isGrouped };
}
