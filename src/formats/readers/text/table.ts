// A table as it was read, before anything is known of what its columns mean.

/** The cells of a column that are not numbers. */
export interface Words {
  /** For each row, 0 or 1 + an index in `list`. */
  readonly codes: Uint16Array;
  readonly list: readonly string[];
  /** There were more than the codes can tell apart. */
  readonly overflowed?: boolean;
}

/** An event. Its onset and length are in rows. */
export interface Mark {
  readonly row: number;
  readonly rows: number;
  readonly label: string;
  /** From a column of durations. */
  readonly seconds?: number;
  /** Seconds from its row's time, where it has a time of its own. */
  readonly late?: number;
}

export interface Column {
  /** Counted from 1. */
  readonly number: number;
  /** Empty where there is no header. */
  name: string;
  unit?: string;
  /** NaN where the cell is empty, or a word. */
  readonly values: Float64Array;
  readonly words?: Words;
  /** The cells were times of day, and the values are seconds. */
  readonly isClock?: boolean;
  /** A channel's kind, or `trigger`, `time`, `counter`, `trial`, `group`, `duration` or `unused`. */
  role?: string;
  /** The events of a trigger whose device has its own way to write them. */
  marks?: Mark[];
}

export interface Table {
  readonly columns: readonly Column[];
  /** The lines above the header. */
  readonly preamble: readonly string[];
  /** Rows that follow a repeat of the header. */
  readonly restarts: readonly number[];
  /** A rate that the file states. */
  readonly rate?: number;
  /** It was converted from an OpenBCI SD card, and may have no header to say so. */
  readonly isCard?: boolean;
  /** Where a row is, for a message: "line 12". */
  place(row: number): string;
}

/** What is known of the program that wrote a table. Recognising one also sets the roles of its columns. */
export interface Device {
  readonly name: string;
  /** The rates that it can have. */
  readonly rates?: readonly number[];
  /** Rows with no EEG carry markers or other sensors, and are not lost samples. */
  readonly hasSideRows?: boolean;
  /** What to do about a file without raw EEG. */
  readonly advice?: string;
}

export const MOST_WORDS = 2 ** 16 - 1;

/** For a message. */
export function titleOf({ name, number }: Column): string {
  return name ? `"${name}"` : `column ${number}`;
}

export function wordAt({ words }: Column, row: number): string | undefined {
  return words?.codes[row] ? words.list[words.codes[row] - 1] : undefined;
}

/** The middle one of some numbers. It sorts them. */
export function median(values: Float64Array): number {
  return values.sort()[values.length >> 1];
}
