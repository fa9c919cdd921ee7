// The small languages of text options. The editor bundles this file, so that a form refuses what the runtime would.

/** Edges in hertz. No `low` makes a low-pass, and no `high` a high-pass. */
export interface BandEdges {
  readonly low?: number;
  readonly high?: number;
}

const MOST_BANDS = 64;
const NUMBER = String.raw`\s*(\d+\.?\d*|\.\d+)?\s*`;
const BAND = new RegExp(`^${NUMBER}[-–]${NUMBER}(?:/${NUMBER})?(?:hz)?$`, 'i');

export function parseList(text: string): string[] {
  return text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
}

function parseBand(text: string): BandEdges[] {
  const [low, high, width] = (BAND.exec(text) ?? []).slice(1).map((part) => (part ? Number(part) : undefined));
  if (!low && high === undefined) {
    throw new Error(
      `"${text}" is not a band. Write 8-30, -40 for a low-pass, 1- for a high-pass, or 4-40/4 for a bank.`,
    );
  }
  if (high !== undefined && high <= (low ?? 0))
    throw new Error(`Band "${text}" must go from a lower to a higher edge.`);
  if (!text.includes('/')) return [{ low: low || undefined, high }];
  const count = ((high ?? NaN) - (low ?? NaN)) / (width ?? NaN);
  if (!(Math.abs(count - Math.round(count)) < 1e-9 && count >= 0.5 && count <= MOST_BANDS)) {
    throw new Error(`"${text}" does not divide into 1 to ${MOST_BANDS} whole bands. Write it like 4-40/4.`);
  }
  const edge = (index: number): number => Number((low! + index * width!).toFixed(9));
  return Array.from({ length: Math.round(count) }, (_, index) => ({
    low: edge(index) || undefined,
    high: edge(index + 1),
  }));
}

export function bandName({ low, high }: BandEdges): string {
  if (low === undefined) return `below ${high} Hz`;
  return high === undefined ? `above ${low} Hz` : `${low}-${high} Hz`;
}

export function parseBands(text: string): BandEdges[] {
  if (text.trim().toLowerCase() === 'none') return [];
  const bands = parseList(text).flatMap(parseBand);
  if (bands.length === 0 || bands.length > MOST_BANDS)
    throw new Error(`Give 1 to ${MOST_BANDS} bands, not ${bands.length}.`);
  const twice = bands.map(bandName).find((name, index, names) => names.indexOf(name) < index);
  if (twice) throw new Error(`Band ${twice} is listed twice.`);
  return bands;
}

/** `T1=left, T2=right`, or bare names that are their own class: event name → class. */
export function parseEvents(text: string): Map<string, string> {
  const classes = new Map<string, string>();
  for (const item of parseList(text)) {
    const split = item.lastIndexOf('=');
    const [event, label] = (split < 0 ? [item, item] : [item.slice(0, split), item.slice(split + 1)]).map((part) =>
      part.trim(),
    );
    if (!event || !label) throw new Error(`"${item}" needs an event before the = and a class after it, as in T1=left.`);
    if (classes.has(event)) throw new Error(`Event "${event}" is listed twice.`);
    classes.set(event, label);
  }
  return classes;
}

/** `1, 4, 7-9`: whole numbers from 1, sorted, each once. */
export function parseNumbers(text: string): number[] {
  const numbers = parseList(text).flatMap((item) => {
    const [, first, last = first] = /^(\d{1,4})(?:\s*-\s*(\d{1,4}))?$/.exec(item) ?? [];
    if (!(+first >= 1 && +last >= +first)) throw new Error(`"${item}" is not a number from 1, or a range such as 3-5.`);
    return Array.from({ length: +last - +first + 1 }, (_, index) => +first + index);
  });
  return [...new Set(numbers)].sort((a, b) => a - b);
}

export type Keep = 'rank' | { readonly count: number } | { readonly share: number };

export function parseKeep(text: string): Keep {
  if (text.toLowerCase() === 'rank') return 'rank';
  if (/^[1-9]\d*$/.test(text)) return { count: Number(text) };
  const share = text.endsWith('%') ? Number(text.slice(0, -1)) / 100 : NaN;
  if (share > 0 && share <= 1) return { share };
  throw new Error(`"${text}" is not "rank", a count such as 20, or a percentage such as 99%.`);
}

export interface GridAxis {
  readonly stage: string;
  /** Which of several stages of that name, from 1. */
  readonly nth?: number;
  readonly option: string;
  readonly values: readonly string[];
}

/** `csp.pairs = 1, 2, 3; filter-bank.bands = 8-30 | 8-12, 16-24`. Bars separate values that hold commas. */
export function parseGrid(text: string): GridAxis[] {
  const lines = text.split(/[;\n]/).filter((line) => line.trim());
  return lines.map((line) => {
    const [, stage, nth, option, list = ''] = /^\s*(?:bci-)?([a-z-]+)(?:#(\d+))?\.(\w+)\s*[=:](.*)$/s.exec(line) ?? [];
    const values = list.includes('|')
      ? list
          .split('|')
          .map((value) => value.trim())
          .filter(Boolean)
      : parseList(list);
    if (values.length === 0)
      throw new Error(`"${line.trim()}" should name an option and its values, as in csp.pairs = 1, 2, 3.`);
    return { stage, nth: nth ? Number(nth) : undefined, option, values };
  });
}

function parseJson(text: string): unknown {
  return text ? JSON.parse(text) : undefined;
}

export const SYNTAXES = {
  bands: parseBands,
  events: parseEvents,
  numbers: parseNumbers,
  keep: parseKeep,
  grid: parseGrid,
  json: parseJson,
};
export type Syntax = keyof typeof SYNTAXES;
