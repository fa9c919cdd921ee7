// Cells of a CSV file. Papa Parse's guard against formulas also turns a label such as -1 into text, and lets through
// a formula that has a line break.

export type Cell = string | number | undefined | null;

const NUMBER = /^[+-]?\d+(\.\d+)?$/;
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r])/;
/** Spreadsheets in some countries split at a semicolon. */
const NEEDS_QUOTES = /[",;\t\r\n]|^[\s#%]|\s$/;

/** Without it, Excel takes UTF-8 for the system's code page. */
const BYTE_ORDER_MARK = '\uFEFF';

export function cell(value: Cell): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = FORMULA.test(value) && !NUMBER.test(value) ? `'${value}` : value;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const line = (cells: readonly Cell[]): string => `${cells.map(cell).join(',')}\n`;

/** The first line. It gets a byte-order mark only where some name or label needs one, since scripts trip on it. */
export function heading(names: readonly string[], texts: readonly Cell[] = []): string {
  const isAscii = [...names, ...texts].every((text) => !/\P{ASCII}/u.test(String(text)));
  return (isAscii ? '' : BYTE_ORDER_MARK) + line(names);
}

/** Each channel's value at one sample, with every digit that it has. */
export function samplesAt(rows: readonly Float64Array[], at: number): string {
  let text = '';
  for (const row of rows) text += `,${row[at]}`;
  return text;
}
