// A rate that a table states in words: in a line above its header, in a heading, or in a column of its own.
import type { Column } from './table';

const NAME = String.raw`sampl(?:e|ing)[ ._-]?(?:rate|freq(?:uency)?)|samples[ _]per[ _]sec(?:ond)?|abtast(?:rate|frequenz)|\b(?:s_?rate|s_?freq|f_?sample|fs)`;
const IN_HERTZ = String.raw`(?:[ _]?[([]?(?:in )?hz[)\]]?)?`;
/** Dots may fill the space up to the value. */
const UP_TO_VALUE = String.raw`(?:\.*["\s:=,;]){1,12}`;
const NUMBER = String.raw`(\d+(?:\.\d+|,\d+(?= ?k?hz))?)(?!\.?\d| ?[mµu]?s\b)( ?khz)?`;
const LINES = [
  new RegExp(
    String.raw`(?:${NAME}|\bsampling|\bsampled at|^\W*(?:eeg )?rate)${IN_HERTZ}${UP_TO_VALUE}(?:eeg_)?${NUMBER}`,
    'i',
  ),
  /(?<![\d.,])(\d+(?:\.\d+)?) ?(?:sps\b|samples ?(?:\/|per) ?s|hz sampl)/i,
];
const HEADING = new RegExp(String.raw`^(?:${NAME}|rate)${IN_HERTZ}$`, 'i');
/** OpenViBE heads its first column "Time:512Hz". */
const TIME_HEADING = /^time ?: ?(\d+) ?hz$/i;

export function rateInText(preamble: readonly string[], names: readonly string[]): number | undefined {
  const found = [
    ...names.map((name) => TIME_HEADING.exec(name)),
    ...LINES.flatMap((pattern) => preamble.map((line) => pattern.exec(line.slice(0, 4000)))),
  ];
  const [, number, kilo] = found.find(Boolean) ?? [];
  const rate = Number(number?.replace(/,(?=\d{3}$)/, kilo ? '.' : '').replace(',', '.')) * (kilo ? 1000 : 1);
  return rate > 0 ? rate : undefined;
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
