// The MAT files of BNCI Horizon 2020, such as Competition IV 2a and 2b: a struct for each run. Events are as in MOABB.
import { plural } from '../../../data/describe';
import { allocateRows, checkEventCount } from '../../limits';
import { fieldOf, fieldsOf, numberOf, textsOf, type Numbers, type Value, type Variables } from './mat/value';
import type { RawEvent, RawRecording, ReadContext } from '../../reader';
import { triggerEvents } from '../../clean/triggers';
import { requireRate } from './signal';

interface Run {
  /** samples × channels */
  readonly signal: Numbers;
  field(name: string): Value | undefined;
}

/** These files name no channels, and their trials start before the cue. Both are in each set's description. */
const SETS = [
  {
    name: 'BCI Competition IV 2a',
    rate: 250,
    classes: 4,
    cue: 2,
    channels: 'Fz FC3 FC1 FCz FC2 FC4 C5 C3 C1 Cz C2 C4 C6 CP3 CP1 CPz CP2 CP4 P1 Pz P2 POz EOG1 EOG2 EOG3'.split(' '),
  },
  { name: 'BCI Competition IV 2b', rate: 250, classes: 2, cue: 3, channels: 'C3 Cz C4 EOG1 EOG2 EOG3'.split(' ') },
  { name: 'BNCI 002-2014', rate: 512, classes: 2, cue: 3, channels: new Array<string>(15).fill('') },
  {
    name: 'BNCI 001-2015',
    rate: 512,
    classes: 2,
    cue: 0,
    channels: 'FC3 FCz FC4 C5 C3 C1 Cz C2 C4 C6 CP3 CPz CP4'.split(' '),
  },
  {
    name: 'BNCI 004-2015',
    rate: 256,
    classes: 5,
    cue: 3,
    channels:
      'AFz F7 F3 Fz F4 F8 FC3 FCz FC4 T3 C3 Cz C4 T4 CP3 CPz CP4 P7 P5 P3 P1 Pz P2 P4 P6 P8 PO3 PO4 O1 O2'.split(' '),
  },
];
/** The spellers 008-2014 and 009-2014 state none. */
const SPELLER_RATE = 256;
/** bci-epochs knows an event that starts with BAD as a mark of rejection. */
const ARTIFACT = 'BAD_artifact';

const listOf = (value: Value | undefined): ArrayLike<number> => (value?.type === 'numbers' ? value.values : []);

/** A cell of structs, a struct array or one struct; or one run's fields as variables. */
export function bnciRuns(variables: Variables): Run[] | undefined {
  const runsOf = (value: Value): Run['field'][] =>
    value.type === 'cells'
      ? value.items.map((item) => (name) => fieldOf(item, name))
      : fieldsOf(value, 'X').map((_, at) => (name) => fieldOf(value, name, at));
  const isRun = (field: Run['field']): boolean => {
    const signal = field('X');
    if (signal?.type !== 'numbers' || signal.shape.length !== 2 || signal.rowMajor) return false;
    // A table of samples may number its trials under the same name.
    const isListed = field('trial')?.type === 'numbers' && listOf(field('trial')).length < Math.max(signal.shape[0], 1);
    return isListed && field('y') !== undefined;
  };
  const found = [...[...variables.values()].map(runsOf), [(name: string) => variables.get(name)]].filter(
    (runs) => runs.length > 0 && runs.every(isRun),
  );
  return found.length === 1 ? found[0].map((field) => ({ field, signal: field('X') as Numbers })) : undefined;
}

/** Onsets and durations are in samples. */
function eventsOf({ signal, field }: Run, number: number): RawEvent[] {
  const [length] = signal.shape;
  const [starts, codes, artifacts] = ['trial', 'y', 'artifacts'].map((name) => listOf(field(name)));
  const classes = textsOf(field('classes')) ?? [];
  const isNamed = Array.from(codes).every((code) => code !== 0 || codes.length === length);
  const labelOf = (code: number): string =>
    Number.isNaN(code) ? 'unknown' : (isNamed && classes[code - 1]) || String(code);
  // The spellers' files have a class for each sample, which is 0 between flashes.
  if (codes.length === length) return triggerEvents(codes, 1).map((one) => ({ ...one, label: labelOf(+one.label) }));
  if (codes.length !== starts.length) {
    throw new Error(`Run ${number} has ${plural(starts.length, 'trial')}, and ${codes.length} classes in y.`);
  }
  checkEventCount(starts.length);
  return Array.from(starts).flatMap((start, trial) => {
    if (!(start >= 1 && start <= length)) {
      throw new Error(`Run ${number} has ${length} samples, and its trial ${trial + 1} starts at ${start}.`);
    }
    const cue = { onset: start - 1, label: labelOf(codes[trial]) };
    const duration = (starts[trial + 1] ?? length + 1) - start;
    return artifacts[trial] ? [cue, { onset: start - 1, duration, label: ARTIFACT }] : [cue];
  });
}

export function readBnci(all: readonly Run[], context: ReadContext): RawRecording {
  const cued = all.filter(({ field }) => listOf(field('trial')).length > 0);
  const runs = cued.length > 0 ? cued : all;
  if (runs.length < all.length) context.warn(`Left out ${plural(all.length - runs.length, 'run')} with no trials.`);
  const [{ field, signal: first }] = runs;
  const [stated, count] = [numberOf(field('fs')), first.shape[1]];
  const odd = runs.find((run) => run.signal.shape[1] !== count || numberOf(run.field('fs')) !== stated);
  if (odd) throw new Error(`Run ${all.indexOf(odd) + 1} has other channels or another rate than the runs before it.`);
  const rate = requireRate(stated ?? (field('classes_stim') && SPELLER_RATE), context);
  const [own, classes] = [textsOf(field('channels')), textsOf(field('classes'))?.length];
  if (own && own.length !== count) throw new Error(`It names ${own.length} channels, and X has ${count} columns.`);
  const set = SETS.find((known) => known.rate === rate && known.channels.length === count && known.classes === classes);
  if (set && !own) context.note(set.name);
  if (set?.cue && !own) {
    context.warn(
      `Taken as ${set.name}. Its events mark the start of each trial, and the cue comes ${set.cue} s later: ` +
        `cut from ${set.cue + 0.5} s to ${set.cue + 2.5} s, say.`,
    );
  }

  const starts = [0];
  for (const { signal } of runs) starts.push(starts.at(-1)! + signal.shape[0]);
  const rows = allocateRows(count, starts.pop()!);
  const events = runs.flatMap((run, index) => {
    const { shape, values } = run.signal;
    rows.forEach((row, at) => row.set(values.subarray(at * shape[0], (at + 1) * shape[0]), starts[index]));
    return eventsOf(run, all.indexOf(run) + 1).map(({ onset, duration = 0, label }) => {
      return { onset: (starts[index] + onset) / rate, duration: duration / rate, label };
    });
  });
  const channels = rows.map((samples, at) => ({ name: (own ?? set?.channels)?.[at] ?? '', samples }));
  return { kind: 'recording', rate, channels, events, breaks: starts, runs: starts };
}
