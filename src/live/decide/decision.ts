// Turns a run of probabilities into a command that is safe to wire to a motor.
import { isList, isObject } from '../../data/from-plain';
import type { Rule } from '../../data/types';
import { parseKnownOptions } from '../../options/parse';
import type { Options, OptionSpecs, RawOptions } from '../../options/spec';
import { described } from '../chunks';

export const NO_COMMAND = 'none';
/** Times are sums of hops, so a dwell of three hops must not fail by a rounding error. */
const EPSILON = 1e-9;
const GAP_HOPS = 3;

export const decisionOptions = {
  smoothing: {
    kind: 'number',
    label: 'Smoothing',
    unit: 's',
    default: 0.3,
    min: 0,
    help: 'The time constant of a moving average of the probabilities. 0 turns it off.',
  },
  threshold: {
    kind: 'number',
    label: 'Threshold',
    default: 0.7,
    min: 0,
    max: 1,
    words: ['model'],
    help: 'The smoothed probability that the leading class must reach. "model" takes the rule that bci-rehearse left in the model, with its smoothing and dwell.',
  },
  dwell: {
    kind: 'number',
    label: 'Dwell',
    unit: 's',
    default: 0.3,
    min: 0,
    help: 'How long a class must stay at the threshold before it becomes the command.',
  },
  refractory: {
    kind: 'number',
    label: 'Refractory',
    unit: 's',
    default: 0.5,
    min: 0,
    help: 'After a command ends, no other begins for this long.',
  },
  timeout: {
    kind: 'number',
    label: 'Timeout',
    unit: 's',
    default: 1,
    above: 0,
    max: 3600,
    help: 'With no prediction for this long, the command falls to "none". It must be longer than the hop and a chunk.',
  },
  send: {
    kind: 'choice',
    label: 'Send',
    default: 'changes',
    choices: { changes: 'when the command changes', always: 'for every window' },
    help: 'A message for every window suits a gauge, or a device with a watchdog of its own.',
  },
} as const satisfies OptionSpecs;

const FAULTS = ['flat', 'railed', 'unusual', 'late'] as const;
export type Reason =
  'held' | 'unsure' | 'dwell' | 'refractory' | (typeof FAULTS)[number] | 'unrehearsed' | 'gap' | 'stopped' | 'error';

export interface Decision {
  /** A class, or "none". */
  readonly command: string;
  readonly reason: Reason;
  /** Whether the command differs from the one before. */
  readonly changed: boolean;
  /** The most probable class after smoothing, and its probability. Absent where there is no usable signal. */
  readonly leader?: string;
  readonly probability?: number;
  readonly classes?: string[];
  readonly probabilities?: number[];
  readonly time?: number;
  /** What is wrong with the signal, where the model said. */
  readonly cause?: string;
}

interface Windows {
  readonly classes: string[];
  readonly probabilities: ArrayLike<ArrayLike<number>>;
  readonly times?: ArrayLike<number>;
  readonly quality?: ArrayLike<unknown>;
  readonly causes?: ArrayLike<unknown>;
  readonly rule?: Rule;
}

function isRule(rule: unknown): boolean {
  return (
    isObject(rule) &&
    [rule.threshold, rule.smoothing, rule.dwell].every((value) => Number.isFinite(value) && Number(value) >= 0)
  );
}

/** What to tell whoever lets these predictions drive something. */
export function restWarning(predictions: unknown): string | undefined {
  const { classes, window, starter } = isObject(predictions) ? predictions : ({} as Record<string, unknown>);
  if (!window || !isList(classes) || Array.from(classes).includes(NO_COMMAND)) return undefined;
  return starter
    ? 'The starter model knows no rest class, so it sends commands while the person does nothing. Use it for feedback, and let it move nothing that could do harm.'
    : `The model has no class "${NO_COMMAND}" for rest, so it picks one of its own while the person does nothing. Train one, and let bci-rehearse choose the threshold.`;
}

function checkPredictions(payload: unknown): Windows {
  const { classes, probabilities, times, quality, causes, rule } = isObject(payload)
    ? payload
    : ({} as Record<string, unknown>);
  if (!isList(classes) || classes.length === 0 || !isList(probabilities))
    throw new Error(
      `Found ${described(payload)} where it needs predictions. Wire it to the first output of bci-model.`,
    );
  for (const [name, list] of Object.entries({ times, quality, causes })) {
    if (list != null && !(isList(list) && list.length === probabilities.length))
      throw new Error(`"${name}" must have an entry for each of the ${probabilities.length} windows.`);
  }
  if (rule != null && !isRule(rule))
    throw new Error('"rule" must have a threshold, a smoothing and a dwell, each a number from 0.');
  const windows = { classes: Array.from(classes, String), probabilities, times, quality, causes, rule } as Windows;
  const isShare = (value: unknown): boolean => typeof value === 'number' && value >= 0 && value <= 1 + EPSILON;
  Array.from(probabilities).forEach((row, index) => {
    if (windows.times && !Number.isFinite(windows.times[index])) throw new Error(`times[${index}] must be a number.`);
    if ((windows.quality?.[index] ?? 'ok') !== 'ok') return;
    if (!isList(row) || row.length !== classes.length || !Array.from(row).every(isShare))
      throw new Error(`probabilities[${index}] must be ${classes.length} numbers from 0 to 1, one for each class.`);
  });
  return windows;
}

export class Decider {
  private command: string | undefined;
  private classes: string[] = [];
  private smoothed: number[] | undefined;
  private candidate: { readonly label: string; readonly since: number } | undefined;
  private time: number | undefined;
  private hop = Infinity;
  private ended = -Infinity;
  private readonly options: Options<typeof decisionOptions>;

  constructor(options: RawOptions = {}) {
    this.options = parseKnownOptions(decisionOptions, options);
  }

  /** A decision for each window, and one more where a gap ends a command. `now` stands in for missing `times`. */
  push(predictions: unknown, now = performance.now() / 1000): Decision[] {
    const { classes, probabilities, times, quality, causes, ...rest } = checkPredictions(predictions);
    const { threshold } = this.options;
    const rule = threshold === 'model' ? rest.rule : { ...this.options, threshold };
    const decisions: Decision[] = [];
    for (let index = 0; index < probabilities.length; index++) {
      const time = times?.[index] ?? now;
      const step = time - (this.time ?? time);
      const broken = step < 0 || step > Math.min(this.options.timeout, GAP_HOPS * this.hop) + EPSILON;
      if (broken || String(classes) !== String(this.classes)) {
        if (this.isActive()) decisions.push({ ...this.halt('gap'), time });
        this.forget();
        // A new stream's time starts again, and what is left of the refractory time goes with it.
        if (step < 0) this.ended += step;
      } else if (times && step > 0) this.hop = step;
      [this.time, this.classes] = [time, classes];
      const state = quality?.[index] ?? 'ok';
      const cause = causes?.[index] ? { cause: String(causes[index]) } : undefined;
      if (state !== 'ok')
        decisions.push({ ...this.halt(FAULTS.find((one) => one === state) ?? 'flat'), time, ...cause });
      else if (!rule) decisions.push({ ...this.halt('unrehearsed'), time });
      else decisions.push(this.decide(Array.from(probabilities[index]), step, time, rule));
    }
    return decisions;
  }

  /** Falls to "none". The next command must earn its dwell afresh. */
  halt(reason: Reason): Decision {
    this.forget();
    return { command: NO_COMMAND, reason, changed: this.set(NO_COMMAND) };
  }

  isActive(): boolean {
    return (this.command ?? NO_COMMAND) !== NO_COMMAND;
  }

  private forget(): void {
    [this.smoothed, this.candidate, this.hop] = [undefined, undefined, Infinity];
  }

  private set(command: string): boolean {
    if (command === this.command) return false;
    if (this.isActive()) this.ended = this.time!;
    this.command = command;
    return true;
  }

  private decide(latest: number[], step: number, time: number, { smoothing, threshold, dwell }: Rule): Decision {
    const { refractory } = this.options;
    const kept = smoothing > 0 ? Math.exp(-step / smoothing) : 0;
    const probabilities = this.smoothed?.map((earlier, at) => kept * earlier + (1 - kept) * latest[at]) ?? latest;
    this.smoothed = probabilities;
    const probability = Math.max(...probabilities);
    const leader = this.classes[probabilities.indexOf(probability)];
    const isTied = probabilities.indexOf(probability) !== probabilities.lastIndexOf(probability);

    if (probability < threshold - EPSILON || isTied) this.candidate = undefined;
    else if (this.candidate?.label !== leader) this.candidate = { label: leader, since: time };
    const ended = this.isActive() ? time : this.ended;
    let reason: Reason = 'held';
    if (!this.candidate) reason = 'unsure';
    else if (time - this.candidate.since < dwell - EPSILON) reason = 'dwell';
    else if (leader !== this.command && time - ended < refractory - EPSILON) reason = 'refractory';

    const command = reason === 'held' ? leader : NO_COMMAND;
    const detail = { leader, probability, classes: [...this.classes], probabilities: [...probabilities], time };
    return { command, reason, changed: this.set(command), ...detail };
  }
}
