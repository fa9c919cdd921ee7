// What a stage is. The node, the folds, the model file, the live path and the library all use this one definition.
import * as v from 'valibot';
import type { Cache, Moment } from '../data/covariance';
import { classesOf, labelsOf, listed, plural, tally } from '../data/describe';
import type { Data, FeaturesData, Trial } from '../data/types';
import type { Matrix } from '../linalg/matrix';
import type { Options, OptionSpecs } from '../options/spec';

export type Learned = 'nothing' | 'signal' | 'labels';

/** The means that `recentre` has seen beside the training mean, as whiteners. */
export interface Centres {
  /** In a fold: each training group's, for a few test trials of the same group. In prediction: the running one. */
  readonly known: Map<string, { readonly whitener: Matrix; /** Of the trials behind it. */ readonly count: number }>;
  readonly use: 'fold' | 'prediction';
  /** Sets a prior's means apart from those of the model that it serves. */
  readonly scope?: string;
  /** The training mean is of other people, and says nothing of this signal. */
  readonly isBlank?: boolean;
  /** A live stream keeps its means itself, and gives the whitener for these covariances. */
  readonly follow?: (key: string, covariances: readonly Matrix[], trained: Matrix, timeConstant: number) => Matrix;
}

export interface Context {
  /** The stage's place in the chain. */
  readonly step: number;
  readonly cache?: Cache;
  readonly centres?: Centres;
  /** Progress, for the status. */
  report(text: string): void;
  /** A few words for the status once the stage is done. */
  note(text: string): void;
  warn(text: string): void;
}

interface Learner<S extends OptionSpecs, D extends Data, P> {
  /** Its node is `bci-` and this. */
  readonly name: string;
  readonly accepts: readonly D['kind'][];
  readonly options: S;
  /** Checks the parameters of a model file. They are plain JSON. */
  readonly params: v.GenericSchema<P>;
  learns(options: Options<S>): Learned;
  /** The covariances that it will ask for, so that the workers can share the work beforehand. */
  moments?(options: Options<S>): Moment[];
  /** What a score that involves it must say. */
  caveats?(options: Options<S>): string[];
  /** Whether the folds keep the parameters that it has, rather than refit them. */
  isHeld?(options: Options<S>): boolean;
  fit(data: D, options: Options<S>, context: Context): P | Promise<P>;
}

export interface Transform<S extends OptionSpecs = OptionSpecs, D extends Data = Data, P = unknown> extends Learner<
  S,
  D,
  P
> {
  /** Whether `apply` only adds to the bands' recipes, and reads no sample. */
  isRecipe?(options: Options<S>): boolean;
  apply(data: D, params: P, options: Options<S>, context: Context): Data;
}

export interface Classified {
  /** Indices into the classes. */
  readonly chosen: readonly number[];
  /** trials × classes */
  readonly probabilities: Matrix;
  readonly decisions?: Matrix;
}

export interface Classifier<
  S extends OptionSpecs = OptionSpecs,
  P extends { classes: string[] } = { classes: string[] },
> extends Learner<S, FeaturesData, P> {
  classify(values: Matrix, params: P, options: Options<S>): Classified;
}

export type Stage = Transform | Classifier;

export function defineTransform<S extends OptionSpecs, K extends Data['kind'], P>(
  stage: Transform<S, Extract<Data, { kind: K }>, P> & { accepts: readonly K[] },
): Transform<S, Extract<Data, { kind: K }>, P> {
  return stage;
}

export function defineClassifier<S extends OptionSpecs, P extends { classes: string[] }>(
  stage: Omit<Classifier<S, NoInfer<P>>, 'accepts' | 'learns'> & { params: v.GenericSchema<P> },
): Classifier<S, P> {
  return { ...stage, accepts: ['features'], learns: () => 'labels' };
}

export const finite = v.pipe(v.number(), v.finite());
const isNumbers = (row: unknown): boolean => Array.isArray(row) && row.every(Number.isFinite);
export const numbers = v.custom<number[]>(isNumbers, 'Expected a list of numbers');
export const table = v.custom<number[][]>(
  (rows) => Array.isArray(rows) && rows.every((row) => isNumbers(row) && row.length === rows[0].length),
  'Expected a table of numbers',
);
export const texts = v.array(v.string());

export interface Classes {
  readonly classes: string[];
  /** Each trial's index in `classes`. */
  readonly targets: number[];
  /** Each class's trials. */
  readonly members: number[][];
}

/** Refuses labels that nothing can be learned from. */
export function classesToLearn(trials: readonly Trial[]): Classes {
  const labels = labelsOf(trials);
  if (!labels) throw new Error('The trials have no labels. Give "labels", or cut them around events with bci-epochs.');
  const classes = classesOf(labels);
  if (classes.length < 2)
    throw new Error(`There is only one class, "${classes[0]}". Training needs at least two classes.`);
  const rare = [...tally(labels)].filter(([, count]) => count < 2).map(([name]) => `"${name}"`);
  if (rare.length > 0) {
    throw new Error(
      `Too few trials: ${plural(rare.length, 'class')} with only one (${listed(rare, 5)}). Each class needs at least 2 trials.`,
    );
  }
  const places = new Map(classes.map((name, index) => [name, index]));
  const targets = labels.map((label) => places.get(label)!);
  const members = classes.map((): number[] => []);
  targets.forEach((target, trial) => members[target].push(trial));
  return { classes, targets, members };
}

/** For the stages whose work grows with the square of the trials. */
export function checkTrialLimit(count: number, most: number, name: string): void {
  if (count <= most) return;
  throw new Error(
    `${name} compares every trial with every other, so it takes up to ${most} trials, not ${count}. Use fewer, or bci-lda alone.`,
  );
}

const knownNames = new WeakMap<object, string[]>();

/** Keeps features' names by the stage's parameters: thousands of them would cost a live window more than its numbers. */
export function namedOnce(params: object, names: () => string[]): string[] {
  if (!knownNames.has(params)) knownNames.set(params, names());
  return knownNames.get(params)!;
}
