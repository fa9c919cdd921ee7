// The ways that numbers and times are written in a cell.

export type DecimalMark = '.' | ',';

const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const GROUPED = { '.': /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/, ',': /^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/ };
const SPACED = /^[-+]?[1-9]\d{0,2}([ '’]\d{3})+([.,]\d*)?$/;
const MISSING = /^([-+]?(nan|inf(inity)?|∞)|n\/?a|#n\/a|null|none|-+|)$/i;
const IN_WORDS = String.raw`\d\d?[ -][a-z]{3,9}[ -]\d{2,4}|[a-z]{3,9} \d\d?,? \d{4}`;
const DATE = String.raw`(?:(?:\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,5} days?|${IN_WORDS})[ T_,]{1,2})?`;
const ZONE = String.raw` ?(?:z|utc|[+-]\d\d:?\d\d)?`;
const TIME_OF_DAY = new RegExp(String.raw`^${DATE}(\d\d?):(\d\d):(\d\d)(?:[.,:](\d+))? ?([ap]m)?${ZONE}$`, 'i');
/** What a spreadsheet leaves of a time with milliseconds. */
const MINUTES = /^(\d\d?):(\d\d)[.,](\d+)$/;
const LONGEST_NUMBER = 64;

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** Full-width digits, the typographic minus, and the negatives of accountants, in their plain forms. */
function plainSigns(cell: string): string {
  return cell
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replace(/^\(([\d.,]+)\)$|^([\d.,]+)-$/, '-$1$2');
}

/** NaN where the cell is not a number. The other mark groups thousands only where `isGrouped`. */
export function numberIn(cell: string, mark: DecimalMark, isGrouped = false): number {
  if (cell.length > LONGEST_NUMBER) return NaN;
  if (mark === '.' && PLAIN.test(cell)) return Number(cell);
  let text = plainSigns(cell);
  if (SPACED.test(text)) text = text.replace(/[ '’]/g, '');
  else if (isGrouped && GROUPED[mark].test(text)) text = text.replaceAll(mark === '.' ? ',' : '.', '');
  if (mark === ',') text = text.includes('.') ? '' : text.replace(',', '.');
  return PLAIN.test(text) ? Number(text) : NaN;
}

/** Seconds since midnight, or NaN. The date is not read, since 01/02 may be either of two. */
export function timeIn(cell: string): number {
  const [, hours, minutes, seconds, fraction = '0', half] = TIME_OF_DAY.exec(cell) ?? [];
  if (!hours) {
    const short = MINUTES.exec(cell);
    return short ? 60 * +short[1] + Number(`${short[2]}.${short[3]}`) : NaN;
  }
  const hour = half ? (+hours % 12) + (/p/i.test(half) ? 12 : 0) : +hours;
  return 3600 * hour + 60 * +minutes + Number(`${seconds}.${fraction}`);
}

/** Whether a cell is a number or a time, however it is written. */
export function isValue(cell: string): boolean {
  return !Number.isNaN(numberIn(cell, '.', true)) || !Number.isNaN(numberIn(cell, ',', true)) || timeIn(cell) >= 0;
}

/** The decimal mark that a cell proves. `1,234` proves none. */
export function provenMark(cell: string): DecimalMark | undefined {
  const [dot, comma] = [numberIn(cell, '.', true), numberIn(cell, ',', true)].map((value) => !Number.isNaN(value));
  return dot === comma ? undefined : dot ? '.' : ',';
}
