// Counts the commands that a rule would have given.
import type { Predictions, Rule } from '../../../data/types';
import { Decider, decisionOptions, NO_COMMAND } from '../decision';
import { isRest, spanOf, type Period } from './periods';

export interface Counts {
  /** For each hit, the seconds since its cue. */
  readonly delays: number[];
  wrong: number;
  falseCommands: number;
}

/** When each command begins. */
function commandsOf(predictions: Predictions, rule: Rule, hop: number): { time: number; command: string }[] {
  const timeout = Math.max(decisionOptions.timeout.default, 2 * hop);
  return new Decider({ ...rule, timeout })
    .push(predictions)
    .flatMap(({ changed, command, time }) => (changed && command !== NO_COMMAND ? [{ time: time!, command }] : []));
}

export interface Timing {
  readonly rate: number;
  /** In seconds. */
  readonly window: number;
  readonly hop: number;
  readonly delay: number;
}

export function spanIn(period: Period, { rate, window }: Pick<Timing, 'rate' | 'window'>): [number, number] {
  return spanOf(period.start / rate, (period.end - period.start) / rate, window, isRest(period));
}

export function countCommands(
  predictions: Predictions | undefined,
  periods: readonly Period[],
  rule: Rule,
  timing: Timing,
): Counts {
  const begun = predictions ? commandsOf(predictions, rule, timing.hop) : [];
  const counts: Counts = { delays: [], wrong: 0, falseCommands: 0 };
  for (const period of periods) {
    const [from, to] = spanIn(period, timing).map((time) => time - timing.delay - 1e-9);
    const inside = begun.filter(({ time }) => time >= from && time < to);
    if (isRest(period)) counts.falseCommands += inside.length;
    else if (inside[0]?.command === period.label)
      counts.delays.push(inside[0].time + timing.delay - period.start / timing.rate);
    else if (inside[0]) counts.wrong++;
  }
  return counts;
}
