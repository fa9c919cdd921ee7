import type { Syntax } from './syntax';

/** Option specs are plain data, so that the editor form is made from the same ones that the core checks. */
interface Described {
  readonly label: string;
  /** A sentence or two, shown under the field and in the help. */
  readonly help: string;
  readonly unit?: string;
  readonly placeholder?: string;
  /** The option matters, and is shown, only while each of these others has one of the listed values. */
  readonly when?: Readonly<Record<string, readonly (string | boolean)[]>>;
  /** Set by editor code rather than typed. */
  readonly hidden?: boolean;
  /** It decides what is classified, or was picked by eye, so bci-tune may not search it. */
  readonly fixed?: boolean;
}

export interface NumberSpec extends Described {
  readonly kind: 'number';
  /** Absent for a number that may be left empty. */
  readonly default?: number | string;
  readonly min?: number;
  readonly max?: number;
  /** An exclusive lower bound. */
  readonly above?: number;
  readonly integer?: boolean;
  /** Taken in place of a number, such as `auto`. */
  readonly words?: readonly string[];
}

export interface ChoiceSpec extends Described {
  readonly kind: 'choice';
  readonly default: string;
  /** Each value, with its text in the form. */
  readonly choices: Readonly<Record<string, string>>;
}

export interface FlagSpec extends Described {
  readonly kind: 'flag';
  readonly default: boolean;
}

export interface TextSpec extends Described {
  readonly kind: 'text';
  readonly default: string;
  readonly syntax?: Syntax;
  /** Offered as the user types. */
  readonly suggestions?: readonly string[];
}

export type OptionSpec = NumberSpec | ChoiceSpec | FlagSpec | TextSpec;
export type OptionSpecs = Readonly<Record<string, OptionSpec>>;
export type OptionValue = number | string | boolean | undefined;
export type RawOptions = Readonly<Record<string, unknown>>;

type Words<S> = S extends { words: readonly (infer W)[] } ? W : never;
type ValueOf<S> = S extends { kind: 'flag' }
  ? boolean
  : S extends { kind: 'text' }
    ? string
    : S extends { kind: 'choice'; choices: infer C }
      ? keyof C & string
      : number | Words<S> | (S extends { default: number | string } ? never : undefined);

/** The checked values of a set of specs. Declare the specs `as const satisfies OptionSpecs`. */
export type Options<S extends OptionSpecs = OptionSpecs> = { readonly [K in keyof S]: ValueOf<S[K]> };
