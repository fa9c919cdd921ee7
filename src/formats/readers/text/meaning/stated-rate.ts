// A rate that a table states in words: in a line above its header, in a heading, or in a column of its own.
import type { Column } from '../table';

const NAME = String.raw`sampl(?:e|ing)[ ._-]?(?:rate|freq(?:uency)?)|samples[ _]per[ _]sec(?:ond)?|abtast(?:rate|frequenz)|chantillonnage|muestreo|campionamento|amostragem|\b(?:s_?rate|s_?freq|f_?sample|fs)`;
const IN_HERTZ = String.raw`(?:[ _]?[([]?(?:in )?hz[)\]]?)?`;
/** Dots or a dash may fill the space up to the value. A dot just before it is its own. */
const UP_TO_VALUE = String.raw`(?:["\s:=,;]|\.(?!\d)|(?<=\.)\.|- |is |of |was ){1,80}`;
const NUMBER = String.raw`(\d+(?:\.\d+|,\d+(?= ?k?hz))?(?:e\+?\d+)?)(?!\.?\d|e\+?\d| ?[mµu]?s\b)( ?khz)?`;
const LINES = [
  new RegExp(
    String.raw`(?:${NAME}|\bsampling|\bsampled at|^\W*(?:eeg )?rate)${IN_HERTZ}${UP_TO_VALUE}(?:eeg_)?${NUMBER}`,
    'i',
  ),
  /(?<![\d.,])(\d+(?:\.\d+)?) ?(?:sps\b|samples ?(?:\/|per) ?s|hz sampl)/i,
];
const INTERVAL = /sampl(?:e|ing)[ ._-]?(?:interval|period)\.*["\s:=,;]{1,40}(\d+(?:\.\d+)?) ?([mµu]?)s\b/i;
const HEADING = new RegExp(String.raw`^(?:${NAME}|rate)${IN_HERTZ}$`, 'i');
/** OpenViBE heads its first column "Time:512Hz". */
const TIME_HEADING = /^time ?: ?(\d+) ?hz$/i;
/** A line that starts so gives another sensor's rate. */
const OTHER_SENSOR = /^\W*(acc|gyro|motion|imu|ppg|audio|video|aux)/i;
const OTHER_FREQUENCY =
  /filter|notch|pass|band|cut|mains|line|tone|stim|flicker|refresh|[hl]pf?\b|\d ?(-|to) ?\d+ ?hz/i;
const LONGEST_LINE = 4000;

const aboutEeg = (preamble: readonly string[]): string[] =>
  preamble.map((line) => line.slice(0, LONGEST_LINE)).filter((line) => !OTHER_SENSOR.test(line));

/** A line of names, and their values in the next. */
function rateBelowName(lines: readonly string[]): number {
  const rows = lines.map((line) => line.split(/[,;\t]/).map((cell) => cell.replaceAll('"', '').trim()));
  const values = rows.map((cells, at) => rows[at + 1]?.[cells.findIndex((cell) => HEADING.test(cell))]);
  return Number(values.find(Boolean)?.replace(/ ?hz$/i, ''));
}

/** An interval may have been rounded, so it counts only where it gives whole hertz. */
function rateOfInterval(lines: readonly string[]): number {
  const [, interval, prefix] = lines.map((line) => INTERVAL.exec(line)).find(Boolean) ?? [];
  const rate = Number(((prefix ? (/m/i.test(prefix) ? 1e3 : 1e6) : 1) / Number(interval)).toPrecision(12));
  return Number.isInteger(rate) ? rate : NaN;
}

export function rateInText(preamble: readonly string[], names: readonly string[]): number | undefined {
  const lines = aboutEeg(preamble);
  const found = [
    ...names.map((name) => TIME_HEADING.exec(name)),
    ...LINES.flatMap((pattern) => lines.map((line) => pattern.exec(line))),
  ];
  const [, number, kilo] = found.find(Boolean) ?? [];
  const stated = Number(number?.replace(/,(?=\d{3}$)/, kilo ? '.' : '').replace(',', '.')) * (kilo ? 1000 : 1);
  return [stated, rateBelowName(lines), rateOfInterval(lines)].find((rate) => rate > 0 && Number.isFinite(rate));
}

/** The one frequency in a title such as "Subject 3, 250 Hz", which may or may not be the rate. */
export function loneFrequency(preamble: readonly string[]): number | undefined {
  const lines = aboutEeg(preamble).filter((line) => !OTHER_FREQUENCY.test(line));
  const found = new Set([...lines.join('\n').matchAll(/(?<![\d.])(\d+(?:\.0+)?) ?hz/gi)].map(([, own]) => Number(own)));
  return found.size === 1 ? [...found][0] : undefined;
}

/** The column has one value, in its first row or in all. It is then given no other role. */
export function takeRateColumn(columns: readonly Column[]): number | undefined {
  for (const column of columns.filter(({ name, role }) => !role && HEADING.test(name))) {
    const rate = column.values.find((value) => value > 0);
    if (!rate || column.values.some((value) => value && value !== rate)) continue;
    column.role = 'unused';
    return rate;
  }
  return undefined;
}
