// Finds what separates a table's cells. Papa Parse's own guess takes decimal commas for separators.
import { parse } from 'papaparse';
import { isValue } from './numbers';

/** A space stands for any run of blanks. Programs in a locale with decimal commas write `1,5, 2,5`. */
const SEPARATORS = ['\t', ';', '|', ',', ', ', ' '];
const TRIED_LINES = 30;

/** Undefined where a quoted cell runs on into the next line. Papa Parse does the quoting. */
export function splitLine(line: string, separator: string): string[] | undefined {
  if (!line.includes('"')) {
    return separator === ' ' ? line.trim().split(/\s+/) : line.split(separator).map((cell) => cell.trim());
  }
  if (separator === ' ') return line.match(/"[^"]*"|\S+/g)!.map((cell) => cell.replace(/^"(.*)"$/, '$1'));
  // A quote counts only at the very start of a cell.
  const text = line.replace(/"[^"]*"|(?<=^|[,;|\t]) +(?=")/g, (found) => (found[0] === '"' ? found : ''));
  const { data, errors } = parse<string[]>(text, { delimiter: separator[0], newline: '\r' });
  return errors.some(({ code }) => code === 'MissingQuotes') ? undefined : data[0].map((cell) => cell.trim());
}

/** A comment, or the fence round a table that was copied from a web page. */
export function isRemark(line: string): boolean {
  // A spreadsheet's error, such as #DIV/0!, and a label such as #1 start rows.
  return /^"?(#|%|```|\/\/)/.test(line) && !/^"?#([A-Z/0]{2,12}[!?]|N\/A|[^\s,;]{0,40}[,;\t] ?"?-?\d)/.test(line);
}

/** A cell that is several numbers was not split where it should have been. */
function scoreOf(cells: readonly string[]): number {
  return cells.reduce((sum, cell) => sum + (isValue(cell) ? 1 : /\d[,;|\t ]+[-\d]|\d[,;|]$/.test(cell) ? -2 : 0), 0);
}

/** The separator, and the share of lines that then have a number. `lines` are the first of a file. */
export function findSeparator(lines: readonly string[]): { separator: string; share: number } {
  const tried = lines.filter((line) => /[^\s,;|"]/.test(line) && !isRemark(line)).slice(-TRIED_LINES);
  const rowsBy = (separator: string): string[][] =>
    tried.map((line) => splitLine(line.slice(0, 2000), separator) ?? []);
  const scores = SEPARATORS.map((separator) => rowsBy(separator).reduce((sum, cells) => sum + scoreOf(cells), 0));
  // Blanks also stand between thousands, so they count only where nothing else gives two numbers a line.
  const best = Math.max(...scores.slice(0, -1));
  let separator = SEPARATORS[scores.indexOf(best > tried.length ? best : Math.max(...scores))];
  const spaced = rowsBy(', ').filter(
    (cells) => cells.length > 1 && cells.every((cell) => isValue(cell) || !/\d/.test(cell)),
  );
  const hasCommas = spaced.some((cells) => cells.some((cell) => /^-?\d+,\d+$/.test(cell)));
  if (separator === ',' && hasCommas && spaced.length > tried.length / 2) separator = ', ';
  // Prose has the odd number between its spaces too.
  const isRow = (cells: string[]): boolean => cells.filter(isValue).length > (separator === ' ' ? cells.length / 2 : 0);
  return { separator, share: rowsBy(separator).filter(isRow).length / Math.max(tried.length, 1) };
}
