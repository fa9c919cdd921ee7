// What a figure shows, as small plain data. A worker makes it, and `draw/` turns it into SVG at any width.

/** An index into the classes' colours, or a colour with a fixed meaning. */
export type Colour = number | 'plain' | 'faint' | 'warning';

interface Captioned {
  /** What `bci-plot` picks it by. */
  readonly name: string;
  readonly title: string;
  readonly note?: string;
}

export interface Axis {
  /** With its unit. */
  readonly label: string;
  /** The default covers the data. */
  readonly range?: readonly [number, number];
  readonly log?: boolean;
  readonly percent?: boolean;
  readonly whole?: boolean;
  /** Names for the places 0, 1, 2, … */
  readonly categories?: readonly string[];
}

/** A dashed line across a plot. */
export interface Rule {
  readonly axis: 'x' | 'y';
  readonly at: number;
  readonly label: string;
}

export interface Series {
  /** One with no label stays out of the legend. */
  readonly label?: string;
  readonly colour: Colour;
  readonly x: readonly number[];
  /** Null breaks the line. */
  readonly y: readonly (number | null)[];
  readonly marks?: 'line' | 'points' | 'both';
}

export interface Chart extends Captioned {
  readonly kind: 'chart';
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  readonly rules?: readonly Rule[];
}

export interface Bar {
  readonly label: string;
  readonly value: number;
  readonly text: string;
  readonly colour: Colour;
  readonly interval?: readonly [number, number];
  /** Where the dashed line crosses this bar. */
  readonly rule?: number;
}

export interface Bars extends Captioned {
  readonly kind: 'bars';
  readonly x: Axis;
  readonly bars: readonly Bar[];
  /** What the dashed line is. */
  readonly rule?: string;
}

export interface Grid extends Captioned {
  readonly kind: 'grid';
  readonly rowsLabel: string;
  readonly columnsLabel: string;
  readonly rows: readonly string[];
  readonly columns: readonly string[];
  /** `shade` runs from −1 to 1. */
  readonly cells: readonly (readonly { readonly text: string; readonly shade: number }[])[];
}

/** The head's radius in a scalp map's paths. Cz is at 0, 0, the nose is up, and the right ear is on the right. */
export const HEAD_RADIUS = 100;

export interface Pattern {
  readonly label: string;
  readonly colour?: Colour;
  readonly lines: readonly string[];
  /** By electrode. The largest is ±1. */
  readonly weights: readonly number[];
  /** An SVG path around all that lies beyond each level. Absent where the electrodes' places are unknown. */
  readonly contours?: readonly { readonly level: number; readonly path: string }[];
  /** In decibels below its peak, from 0 Hz to the figure's `highest`. */
  readonly spectrum?: readonly number[];
  /** An ICA component's number, and why it is removed if it is. */
  readonly component?: number;
  readonly removed?: string;
}

export interface Patterns extends Captioned {
  readonly kind: 'patterns';
  readonly electrodes: readonly string[];
  /** Of the electrodes whose places are known. */
  readonly places: readonly (readonly [x: number, y: number])[];
  readonly groups: readonly { readonly heading: string; readonly patterns: readonly Pattern[] }[];
  readonly highest?: number;
}

export interface Tile {
  readonly label: string;
  readonly text: string;
  readonly fault?: string;
  /** Of an EEG channel: its verdict, and its place on the head if that is known. */
  readonly grade?: 'good' | 'poor' | 'bad';
  readonly place?: readonly [x: number, y: number];
}

export interface Tiles extends Captioned {
  readonly kind: 'tiles';
  readonly tiles: readonly Tile[];
}

type Trace = readonly (number | null)[];

export interface Traces extends Captioned {
  readonly kind: 'traces';
  readonly xLabel: string;
  readonly times: readonly number[];
  readonly channels: readonly string[];
  /** In units of `spacing`, about each row's mean. Null where samples were lost. */
  readonly rows: readonly Trace[];
  /** The same rows before cleaning. */
  readonly before?: readonly Trace[];
  /** Microvolts from one row to the next. */
  readonly spacing: number;
  /** Of `spacing`, where it is not microvolts. */
  readonly unit?: string;
  readonly events: readonly { readonly time: number; readonly label: string }[];
  /** What else could be shown: the names of the sets of channels, and the furthest `place`. */
  readonly pages: readonly string[];
  readonly last: number;
}

/** Which traces to show. */
export interface View {
  readonly page: number;
  /** Seconds into a recording, or a trial's index. */
  readonly place: number;
  /** Its name, where a node has several figures of traces. */
  readonly figure?: string;
}

export interface Facts extends Captioned {
  readonly kind: 'facts';
  readonly rows: readonly (readonly [name: string, value: string])[];
}

export interface Maps extends Captioned {
  readonly kind: 'maps';
  /** Evenly spaced and rising. A dashed line marks x = 0. */
  readonly x: { readonly label: string; readonly values: readonly number[] };
  readonly y: Maps['x'];
  /** The colours run from minus this to plus this. */
  readonly limit: number;
  readonly unit: string;
  /** How many stand side by side, where there is room. */
  readonly columns: number;
  /** `values` is [y][x]. */
  readonly maps: readonly { readonly label: string; readonly values: readonly (readonly number[])[] }[];
}

export type Figure = Maps | Chart | Bars | Grid | Patterns | Tiles | Traces | Facts;

/** Four digits are more than a picture shows, and keep a preview small. */
export function rounded(value: number, digits = 4): number {
  return Number(value.toPrecision(digits));
}

/** For the note of a figure that is cut short: "The first 16 of 64." */
export function firstOf(shown: number, total: number): string {
  return shown < total ? `The first ${shown} of ${total}.` : '';
}

export function sentences(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}
