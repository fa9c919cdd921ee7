// What the subject's page is told. Its script imports these types.
import type { Cue, RunKind } from './cue';

export const ACTIONS = ['start', 'practice', 'stop'] as const;
export type Action = (typeof ACTIONS)[number];
export type Mood = 'good' | 'poor' | 'bad' | 'plain';
export type Outcome = 'hit' | 'wrong' | 'missed' | 'spoiled';

export interface Report {
  readonly title: string;
  readonly mood: Mood;
  readonly lines: readonly string[];
}

export interface Button {
  readonly action: Action;
  readonly text: string;
  readonly isEnabled: boolean;
  /** It is the usual next step. */
  readonly isNext?: boolean;
}

export interface Scene {
  readonly steps: readonly string[];
  readonly step: number;
  /** Of the run that is under way. */
  readonly running?: RunKind;
  readonly report: Report;
  readonly hasSound?: boolean;
  /** None, unless the flow's author allows them. */
  readonly buttons: readonly Button[];
  /** In practice: the count so far, and how the latest trial went once that is known. */
  readonly tally?: string;
  readonly outcome?: Outcome;
}

export interface SignalView {
  readonly mood: Mood;
  readonly summary: string;
  readonly advice: readonly (readonly [where: string, what: string])[];
  /** An SVG image, in which every name is escaped. */
  readonly picture: string;
}

export interface BarView {
  /** For each class but rest. `reach` is 0 at chance, 1 at the threshold, and 2 at certainty. */
  readonly bars: readonly { readonly label: string; readonly reach: number }[];
  /** What the subject should know of this model. */
  readonly caveat?: string;
  /** Why the model's output means nothing at present. */
  readonly trouble?: string;
}

/** Each part goes as a server-sent event of its name. The cue's is the unnamed one. */
export interface PageView {
  readonly scene: Scene;
  readonly signal: SignalView | null;
  readonly bar: BarView | null;
  readonly cue: Cue;
}
