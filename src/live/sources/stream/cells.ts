// One line of text as cells. Papa Parse wants a whole file, and guesses the delimiter from many lines.

export type Cell = number | string;

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const MISSING = /^[+-]?(?:nan|inf|infinity|ovf|null|none|n\/?a)?$/i;

/** Whether a cell is a device's way to say that it has no value. */
export function isMissing(cell: unknown): boolean {
  return cell == null || (typeof cell === 'string' && MISSING.test(cell));
}

export function toCell(text: string, decimalComma = false): Cell {
  let bare = text.trim();
  if (bare.length > 1 && bare.startsWith('"') && bare.endsWith('"'))
    bare = bare.slice(1, -1).replaceAll('""', '"').trim();
  const number = (decimalComma ? bare.replace(',', '.') : bare).replace('−', '-');
  return NUMBER.test(number) ? Number(number) : bare;
}

function split(line: string, delimiter: string): string[] {
  const parts = line.split(delimiter);
  if (!line.includes('"')) return parts;
  const cells: string[] = [];
  let isOpen = false;
  for (const part of parts) {
    cells.push(isOpen ? cells.pop() + delimiter + part : part);
    if (part.split('"').length % 2 === 0) isOpen = !isOpen;
  }
  return cells;
}

/** Cells are parted by semicolons, tabs, bars, commas or spaces. Where it is not commas, a comma is a decimal point. */
export function toCells(line: string): Cell[] {
  // A semicolon at the end closes the line, as in Max and Pure Data.
  const text = line.indexOf(';') === line.length - 1 && line.includes(',') ? line.slice(0, -1) : line;
  const commas = text.split(',').length - 1;
  // No cell has more than one decimal comma.
  const fits = (sign: string): boolean => text.includes(sign) && text.split(sign).length >= commas;
  const delimiter = text.includes(',\t') ? ',' : [';', '\t', '|', ','].find(fits);
  const parts = delimiter ? split(text, delimiter) : text.trim().split(/\s+/);
  return parts.map((part) => toCell(part, delimiter !== ','));
}
