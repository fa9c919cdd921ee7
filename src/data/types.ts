// What the stages work on. All of it is plain data that crosses to a worker without a copy of the samples.
import type { Filter, Matrix } from '../kernels/types';

/** A run of recording: a file's index, or whatever the user's plain data gave. */
export type Group = number | string;

export interface Marker {
  /** Seconds from the first sample. */
  readonly onset: number;
  readonly duration: number;
  readonly label: string;
}

/** Where a segment or trial came from, as far as that is known. */
export interface Provenance {
  readonly file?: string;
  readonly subject?: string;
}

/** Unbroken samples from `start` up to `end`. No filter or trial crosses its ends. */
export interface Segment extends Provenance {
  readonly start: number;
  readonly end: number;
  readonly group: Group;
}

/**
 * One band of a signal, as a recipe: `mix × after(window(before(rows)))`.
 *
 * Filtering and mixing commute, so no stage has to compute samples. Each adds to the recipe, and `samples.ts` or
 * `covariance.ts` carries it out when numbers are needed. Every fold of a score shares the rows and their covariances.
 */
export interface Band {
  /** Empty until a filter bank names it. */
  readonly name: string;
  /** The names and kinds of what comes out. */
  readonly channels: readonly string[];
  readonly kinds: readonly string[];
  /** The source's samples, in microvolts. Never written to. */
  readonly rows: readonly Float64Array[];
  /** Which of the source's rows these are. */
  readonly rowsKey: string;
  /** Run over whole segments. */
  readonly before: readonly Filter[];
  /** Run over each trial. */
  readonly after: readonly Filter[];
  /** channels × rows: one for all trials, or one for each. Absent when the channels are the rows. */
  readonly mix?: readonly Matrix[];
  /** Where the channels are components: the electrodes, and each component's pattern (EEG channels × electrodes). */
  readonly scalp?: { readonly electrodes: readonly string[]; readonly patterns: Matrix };
  /** Sizes of the runs of channels that CSP made together. */
  readonly blocks?: readonly number[];
}

interface SignalData {
  readonly rate: number;
  readonly bands: readonly Band[];
  readonly segments: readonly Segment[];
}

export interface RecordingData extends SignalData {
  readonly kind: 'recording';
  /** In time order. */
  readonly events: readonly Marker[];
}

/** When a trial was recorded, in samples. It is what keeps related trials on one side of a split. */
export interface Timing {
  readonly start: number;
  readonly end: number;
  /** Its cue, or the middle of its window: what identifies it when the epochs are cut another way. */
  readonly anchor: number;
  /** The same for windows from one cue or labelled span. */
  readonly span: number;
}

export interface Trial extends Timing, Provenance {
  readonly label?: string;
  readonly group?: Group;
  /** Its index in `starts`. A subset of trials keeps their slots, and so shares the covariances of the whole. */
  readonly slot: number;
}

export interface TrialsData extends SignalData {
  readonly kind: 'trials';
  readonly trials: readonly Trial[];
  /** Where each slot's window begins in the rows. */
  readonly starts: readonly number[];
  /** Samples in a trial. */
  readonly length: number;
}

export interface FeaturesData {
  readonly kind: 'features';
  readonly trials: readonly Trial[];
  readonly names: readonly string[];
  /** trials × features */
  readonly values: Matrix;
}

export type Signal = RecordingData | TrialsData;
export type Data = Signal | FeaturesData;
export type Kind = Data['kind'];

export type Quality = 'ok' | 'flat' | 'railed' | 'unusual' | 'late';

/** The options of `bci-decision` that a rehearsal chose. */
export interface Rule {
  threshold: number;
  smoothing: number;
  dwell: number;
}

export interface Predictions {
  classes: string[];
  labels: string[];
  /** [trial][class] */
  probabilities: number[][];
  /** An SVM's decision values: [trial][pair of classes]. */
  decisions?: number[][];
  truth?: string[];
  /** The ends of live windows, in seconds from the stream's first sample. */
  times?: number[];
  /** With `truth`, where windows share a cue or overlap: equal numbers mark those that are not independent. */
  spans?: number[];
  /** How many of the trials the model was trained on, where any were. */
  seen?: number;
  /** With `truth`: what a score of these must say. */
  caveats?: string[];
  /** Whether each live window may be acted on. Trials have it where one of them may not. */
  quality?: Quality[];
  /** With `quality`: what is wrong, in a few words, or nothing. */
  causes?: string[];
  /** With `times`: the length of a window, in seconds. */
  window?: number;
  /** With `times`, from a model that was rehearsed. */
  rule?: Rule;
  /** The name of the starter model, where that is what predicted. */
  starter?: string;
}
