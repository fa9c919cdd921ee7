// Splits trials for cross-validation, so that nothing a test trial holds is in the training set.
import { classesOf, groupsOf, labelsOf, plural, tally } from '../data/describe';
import { subjectsOf } from '../data/provenance';
import type { Trial } from '../data/types';
import { areRelated, overlapTest } from '../data/windows';
import { range } from '../linalg/matrix';
import type { Options, OptionSpecs } from '../options/spec';
import { Random } from './random';

export const foldOptions = {
  scheme: {
    kind: 'choice',
    default: 'blocks',
    choices: {
      blocks: 'blocks, in time order',
      stratified: 'stratified, shuffled',
      groups: 'groups: leave one run out',
      subjects: 'subjects: leave one person out',
    },
    label: 'Scheme',
    help: 'Leaving a run out is closest to real use, and leaving a person out to use with no calibration. Shuffling puts neighbours in time on both sides, and can flatter a score.',
  },
  folds: {
    kind: 'number',
    default: 5,
    min: 2,
    max: 1000,
    integer: true,
    when: { scheme: ['blocks', 'stratified'] },
    label: 'Folds',
    help: 'Each trial is tested once.',
  },
  seed: {
    kind: 'number',
    default: 1,
    integer: true,
    when: { scheme: ['stratified'] },
    label: 'Seed',
    help: 'The same seed and trials give the same folds.',
  },
} as const satisfies OptionSpecs;
export type FoldOptions = Options<typeof foldOptions>;

/** Indices of trials. Those in neither list lie too close to a test trial. */
export interface Fold {
  readonly name: string;
  readonly train: number[];
  readonly test: number[];
}

export interface Folds {
  readonly folds: Fold[];
  /** Whether spans had to be cut into blocks. */
  readonly isCut: boolean;
}

export class TooFewError extends Error {}

/** One class's trials in time order, with the windows of each cue or span together. */
function spansOf(trials: readonly Trial[], label: string): number[][] {
  const spans = new Map<number, number[]>();
  const own = range(trials.length).filter((index) => trials[index].label === label);
  for (const index of own.sort((a, b) => trials[a].start - trials[b].start)) {
    if (!spans.get(trials[index].span)?.push(index)) spans.set(trials[index].span, [index]);
  }
  return [...spans.values()];
}

/** Contiguous shares of `count` things. `offset` passes the remainders round, as scikit-learn's StratifiedKFold does. */
function deal(count: number, folds: number, offset: number): number[] {
  return range(count)
    .map((place) => (offset + place) % folds)
    .sort((a, b) => a - b);
}

function assign(
  trials: readonly Trial[],
  { scheme, folds, seed }: FoldOptions,
): { places: number[]; cut: Set<number> } {
  const random = new Random(seed);
  const places = trials.map(() => 0);
  const cut = new Set<number>();
  let offset = 0;
  for (const [label, count] of tally(labelsOf(trials)!)) {
    if (count < folds)
      throw new TooFewError(
        `Too few trials: class "${label}" has ${count}, and ${folds} folds need ${folds}. Use fewer folds, or more trials.`,
      );
    const spans = spansOf(trials, label);
    const isCut = spans.length < folds;
    const runs = isCut
      ? spans.map((span) => span.map((index) => [index]))
      : [scheme === 'stratified' ? random.shuffled(spans) : spans];
    for (const run of runs) {
      deal(run.length, folds, offset).forEach((fold, at) => run[at].forEach((index) => (places[index] = fold)));
      offset += run.length;
    }
    if (isCut) for (const index of spans.flat()) cut.add(index);
  }
  return { places, cut };
}

/** A fold for each name, which tests the trials that have its place. */
function foldsOf(
  trials: readonly Trial[],
  names: readonly string[],
  places: readonly number[],
  cut = new Set<number>(),
): Folds {
  const all = range(trials.length);
  const folds = names.map((name, fold) => ({
    name,
    test: all.filter((index) => places[index] === fold),
    train: all.filter((index) => places[index] !== fold),
  }));
  const isCut = cut.size > 0;
  return { folds: isCut || areRelated(trials) ? folds.map((fold) => purged(trials, fold, cut)) : folds, isCut };
}

function purged(trials: readonly Trial[], { name, test, train }: Fold, cut: ReadonlySet<number>): Fold {
  const overlaps = overlapTest(test.map((index) => trials[index]));
  // Within a span that was cut, a window's length is left out on each side of the test block.
  const isNear = overlapTest(
    test.filter((index) => cut.has(index)).map((index) => trials[index]),
    trials[0].end - trials[0].start,
  );
  const isClear = ({ start, end }: Trial, index: number): boolean =>
    !overlaps(start, end) && !(cut.has(index) && isNear(start, end));
  return { name, test, train: train.filter((index) => isClear(trials[index], index)) };
}

function byGroups(trials: readonly Trial[]): Folds {
  const groups = [...new Set(groupsOf(trials))];
  if (groups.length < 2)
    throw new TooFewError(
      'The groups scheme needs at least two groups, and the trials are all in one. Read several files, or use blocks.',
    );
  const places = new Map(groups.map((group, place) => [group, place]));
  const files = new Map(trials.map(({ group, file }) => [group, file]));
  // One file may hold several groups.
  const areFiles = trials[0].file !== undefined && new Set(files.values()).size === groups.length;
  return foldsOf(
    trials,
    groups.map((group) => (areFiles ? files.get(group)! : `group ${group}`)),
    trials.map(({ group }) => places.get(group!)!),
  );
}

function bySubjects(trials: readonly Trial[]): Folds {
  const subjects = subjectsOf(trials);
  if (subjects.length < 2) {
    throw new TooFewError(
      subjects.length === 1
        ? `The subjects scheme needs at least two people, and these trials are all ${subjects[0]}'s. Read everyone's files at once, with "split" set to none.`
        : 'The subjects scheme needs to know whose each trial is. In bci-source, set "subject" to a pattern for the name in the path.',
    );
  }
  const places = new Map(subjects.map((subject, place) => [subject, place]));
  return foldsOf(
    trials,
    subjects,
    trials.map(({ subject }) => places.get(subject!)!),
  );
}

function byClasses(trials: readonly Trial[], options: FoldOptions): Folds {
  const { places, cut } = assign(trials, options);
  return foldsOf(
    trials,
    range(options.folds).map((fold) => `fold ${fold + 1}`),
    places,
    cut,
  );
}

const LEAVE_OUT: Partial<Record<FoldOptions['scheme'], typeof byGroups>> = { groups: byGroups, subjects: bySubjects };

export function makeFolds(trials: readonly Trial[], options: FoldOptions): Folds {
  const leaveOut = LEAVE_OUT[options.scheme];
  const made = leaveOut ? leaveOut(trials) : byClasses(trials, options);
  const classes = classesOf(labelsOf(trials));
  for (const { name, train } of made.folds) {
    const counts = tally(train.map((index) => trials[index].label));
    const rare = classes.find((label) => (counts.get(label) ?? 0) < 2);
    if (rare === undefined) continue;
    const advice = leaveOut
      ? `Each class must be in several ${options.scheme}; otherwise use blocks.`
      : 'Record more, or let the windows overlap less.';
    throw new TooFewError(
      `Too few trials: without ${name}, class "${rare}" has ${plural(counts.get(rare) ?? 0, 'trial')} to train on, and needs 2. ${advice}`,
    );
  }
  return made;
}

/** For a stage that validates inside its own fit: up to five blocks, or nothing where even two cannot be had. */
export function innerFolds(trials: readonly Trial[]): Fold[] | undefined {
  for (const folds of [5, 3, 2]) {
    try {
      return makeFolds(trials, { scheme: 'blocks', folds, seed: 1 }).folds;
    } catch (error) {
      if (!(error instanceof TooFewError)) throw error;
    }
  }
  return undefined;
}

/** Equal numbers for trials that are not independent evidence: those that overlap, and unless `isCut`, those of one span. */
export function dependence(trials: readonly Trial[], isCut = false): number[] {
  const units: number[] = [];
  const bySpan = new Map<string, number>();
  let [end, unit] = [-Infinity, -1];
  for (const index of range(trials.length).sort((a, b) => trials[a].start - trials[b].start)) {
    const trial = trials[index];
    const span = `${trial.span} ${trial.label}`;
    if (!isCut && bySpan.has(span)) {
      units[index] = bySpan.get(span)!;
      continue;
    }
    if (trial.start >= end) [end, unit] = [trial.end, unit + 1];
    bySpan.set(span, (units[index] = unit));
  }
  return units;
}
