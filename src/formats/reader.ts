// What every format's reader is. A reader only decodes: `tidy.ts` does the rest, in the same way for all formats.
import type { TrialParts } from '../data/create';
import type { Opaque } from '../pipeline/opaque';
import type { SourceOptions } from './options';

/** A file or a Buffer. Readers run on a worker, so reading is synchronous. */
export interface InputFile {
  /** The name without its folder. Empty for a Buffer. */
  readonly name: string;
  /** Absent for a Buffer. */
  readonly path?: string;
  readonly size: number;
  /** A new Buffer at offset 0 of its own memory; by default, of the whole file. Throws where the file is too short. */
  bytes(start?: number, length?: number): Buffer;
  /** A file by its path from this one's folder, in any letter case. One that is opened so is not read on its own. */
  sibling(name: string): InputFile | undefined;
  /** What is in a folder, by its path from this one's. */
  namesIn(folder: string): string[];
}

export interface ReadContext {
  readonly options: SourceOptions;
  /** The file that the option `labels` gives for this one. */
  labelsFile(): InputFile | undefined;
  /** A few words for the status, such as the shape that was taken. */
  note(text: string): void;
  /** A sentence for the log: something was left out, or guessed. */
  warn(text: string): void;
}

export interface RawChannel {
  /** Padding is removed later, and twins are numbered. */
  readonly name: string;
  /** From `allocateRows`; scaled in place later. NaN is a missing sample, and becomes a gap. */
  readonly samples: Float64Array;
  /**
   * Where absent, `kindOf` tells it from the name and unit. A `trigger` becomes events, and a `counter` (or clock)
   * is left out.
   */
  readonly kind?: string;
  /** `uV`, `mV`, `V`, `g`, … Where absent, the option `unit` decides. */
  readonly unit?: string;
}

export interface RawEvent {
  /** Seconds from the first stored sample. */
  readonly onset: number;
  readonly duration?: number;
  readonly label: string;
}

export interface RawRecording {
  readonly kind: 'recording';
  readonly rate: number;
  readonly channels: readonly RawChannel[];
  readonly events?: readonly RawEvent[];
  /** The index of each sample that does not follow on from the one before it. */
  readonly breaks?: readonly number[];
  /** Those of the breaks at which a run starts. The runs of a file that is read on its own are its groups. */
  readonly runs?: readonly number[];
}

/** Each channel holds its trials end to end. */
export interface RawTrials extends TrialParts {
  readonly kind: 'trials';
  readonly rate: number;
  readonly channels: readonly RawChannel[];
  /** Samples in a trial. */
  readonly length: number;
}

export type RawSignal = RawRecording | RawTrials;

/** Anything else. It crosses to the main thread as it is, where the reader's `revive` makes the payload. */
export interface Packed {
  readonly kind: 'packed';
  readonly content: unknown;
}

export interface Reader {
  /** As messages name the format. */
  readonly name: string;
  /** In lower case, with the dot. A file with one of these that no reader recognises is damaged, not a stranger. */
  readonly extensions: readonly string[];
  /** `head` is the first 64 kB, or all of a shorter file. */
  recognises(head: Buffer, file: InputFile): boolean;
  /** Errors get the file's name put before them. Load a heavy library here, with `await import()`. */
  read(file: InputFile, context: ReadContext): RawSignal | Packed | Promise<RawSignal | Packed>;
  revive?(content: unknown): Opaque | object | Promise<Opaque | object>;
}
