// What the editor's routes answer with.
import type { Options } from '../../../src/options/spec';
import type { Figure } from '../../../src/plots/figure';
import type { Condition } from '../glue/standing';

export interface Download {
  readonly format: string;
  readonly label: string;
}

export interface Preview {
  /** Changes whenever there is something new to see. The part before its slash is the version of `figures`. */
  readonly version: string;
  /** Whether it is worth asking again soon. */
  readonly isLive: boolean;
  /** Of data, a model or a score. Absent where the editor has them already. */
  readonly figures?: readonly Figure[];
  /** Of a stream and its messages. Absent where nothing at all has changed. */
  readonly moving?: readonly Figure[];
  readonly notice?: string;
  /** Whether other traces of it can still be asked for. */
  readonly hasSamples?: boolean;
  /** The node's options when it sent this. */
  readonly options?: Options;
  readonly downloads?: readonly Download[];
  /** It comes with every answer, whatever the version. */
  readonly condition?: Condition;
}

/** What a form can offer of the data that reaches its node. */
export interface Outline {
  readonly rate: number;
  readonly channels: readonly string[];
  readonly kinds: readonly string[];
  readonly events: readonly (readonly [label: string, count: number])[];
}
