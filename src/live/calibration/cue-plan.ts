// What a calibration shows, in what order, and for how long.
import { randomInt } from 'node:crypto';
import type { Options, OptionSpecs } from '../../options/spec';
import { parseList } from '../../options/syntax';
import { Random } from '../../stats/random';

const seconds = { kind: 'number', unit: 's', min: 0, max: 3600 } as const;

export const cueOptions = {
  classes: {
    kind: 'text',
    label: 'Classes',
    default: 'left, right',
    help: 'What the subject is asked to imagine, comma-separated. These are the labels of the markers.',
  },
  trials: {
    kind: 'number',
    label: 'Trials',
    unit: 'of each class',
    default: 20,
    integer: true,
    min: 1,
    max: 1000,
    help: 'They are shuffled in blocks with two of each class, so every part of the run is balanced.',
  },
  rest: { ...seconds, label: 'Rest', default: 2, help: 'A cross to look at, before each cue.' },
  jitter: { ...seconds, label: 'Jitter', default: 1, help: 'Each rest is longer by a random time up to this.' },
  cue: { ...seconds, label: 'Cue', default: 1, help: 'The class is shown dimly, to get ready. 0 leaves this out.' },
  imagine: { ...seconds, min: 0.01, label: 'Imagine', default: 4, help: 'The class lights up. Its marker spans this.' },
  restLabel: {
    kind: 'text',
    label: 'Mark rest as',
    default: '',
    placeholder: 'no marker',
    help: 'A label for the rest before each cue, to train a class for doing nothing.',
  },
  seed: {
    kind: 'number',
    label: 'Seed',
    integer: true,
    min: 0,
    placeholder: 'random',
    help: 'Gives the same order on every run. Leave it empty for people, who would learn that order.',
  },
  instruction: {
    kind: 'text',
    label: 'Instruction',
    default: '',
    placeholder: 'Imagine each cue while it is green…',
    help: 'What the page tells the subject before a calibration.',
  },
  sound: {
    kind: 'flag',
    label: 'Sound',
    default: false,
    help: 'The page plays a high tone when a class lights up, and a low one when it ends: for closed eyes.',
  },
  feedback: {
    kind: 'flag',
    label: 'Feedback',
    default: false,
    help: "Shows the model's bar and its result on the page, and allows practice. Wire both outputs of bci-model back to this node.",
  },
  practice: {
    kind: 'number',
    label: 'Practice',
    unit: 'of each class',
    default: 10,
    integer: true,
    min: 1,
    max: 1000,
    when: { feedback: [true] },
    help: 'The trials in one run of practice. They have the same timing as in calibration.',
  },
  refit: {
    kind: 'number',
    label: 'Refit every',
    unit: 'trials',
    default: 0,
    integer: true,
    min: 0,
    when: { feedback: [true] },
    help: 'In practice, bci-record sends the calibration and all practice so far this often, and at the end. 0 never does.',
  },
  buttons: {
    kind: 'flag',
    label: 'Buttons',
    default: false,
    help: 'Lets whoever can open the page start and stop runs, and so replace the model. Otherwise it is read-only.',
  },
} as const satisfies OptionSpecs;

export type CueOptions = Options<typeof cueOptions>;

export interface Phase {
  readonly phase: 'rest' | 'cue' | 'imagine';
  /** From 1. */
  readonly trial: number;
  readonly duration: number;
  /** The class, except at rest. */
  readonly label?: string;
  /** The label that it leaves in the recording, if any. */
  readonly marker?: string;
}

/** The rest after the last trial is no shorter, so that an epoch may reach past its cue. */
const LEAST_LAST_REST = 1;

export function classesToCue({ classes, restLabel }: CueOptions): string[] {
  const labels = parseList(classes);
  if (labels.length === 0) throw new Error('There are no classes. List them, as in left, right.');
  const twice = [...labels, restLabel].find((label, index, all) => all.indexOf(label) < index);
  if (twice) throw new Error(`Class "${twice}" is given twice.`);
  return labels;
}

export function planCues(options: CueOptions): Phase[] {
  const random = new Random(options.seed ?? randomInt(2 ** 31));
  const classes = classesToCue(options);
  const order: string[] = [];
  // With one of each in a block, the subject would know the last of the block before it came.
  for (let left = options.trials; left > 0; left -= 2)
    order.push(...random.shuffled(left > 1 ? [...classes, ...classes] : classes));
  const phases = order.flatMap((label, index): Phase[] => {
    const [trial, rest] = [index + 1, options.rest + options.jitter * random.uniform()];
    return [
      { phase: 'rest', trial, duration: rest, ...(options.restLabel && { marker: options.restLabel }) },
      { phase: 'cue', trial, duration: options.cue, label },
      { phase: 'imagine', trial, duration: options.imagine, label, marker: label },
    ];
  });
  phases.push({ phase: 'rest', trial: order.length, duration: Math.max(options.rest, LEAST_LAST_REST) });
  return phases.filter(({ duration }) => duration > 0);
}
