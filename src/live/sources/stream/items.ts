// What the decoders find in a message, whatever its format.
import type { Chunk } from '../../../data/chunk';
import type { LiveMarker } from '../../markers';

export type Row = ArrayLike<unknown>;

export interface Samples {
  readonly type: 'samples';
  /** [sample][column]. A cell is a number, or whatever stood in its place. */
  readonly rows: readonly Row[];
  /** The names that the data gives its columns. */
  readonly header?: readonly string[];
  /** Whether the last columns may go unnamed in the options. */
  readonly hasExtras?: boolean;
  /** Which of the OpenBCI GUI's time series it is from. */
  readonly series?: 'raw' | 'filtered';
  /** The JSON object around the rows, which may hold a counter, timestamp or marker for all of them. */
  readonly fields?: Readonly<Record<string, unknown>>;
}

export type Item =
  | Samples
  | { readonly type: 'chunk'; readonly chunk: Chunk }
  /** `back` counts samples before the next one to come. */
  | { readonly type: 'marker'; readonly marker: LiveMarker; readonly back?: number }
  /** With no count, samples may have been lost. */
  | { readonly type: 'lost'; readonly count?: number }
  /** Samples that came before. */
  | { readonly type: 'repeat'; readonly count: number }
  /** Something else that the sender offers, such as band powers. */
  | { readonly type: 'other'; readonly name: string }
  /** Something unreadable, which may have been samples. */
  | { readonly type: 'problem'; readonly text: string };

/** [channel][sample] as [sample][channel]. */
export const rowsOf = (channels: readonly Row[]): Row[] =>
  Array.from(channels[0] ?? [], (_, at) => channels.map((channel) => channel[at]));

export const problem = (text: string): Item => ({ type: 'problem', text });
