// The rate and the pauses that a column of times shows. Times are often those at which bursts of samples arrived.
import { LEAST_UNIX_TIME } from './content';
import { secondsPer } from './names';
import { median, type Column } from '../table';

export interface Timebase {
  readonly rate: number;
  /** The share by which the rate may be off. */
  readonly doubt: number;
  /** Nearly every step is the same, so the times are the samples' own. */
  readonly isRegular: boolean;
  /** The samples that follow a pause or a step back. */
  readonly breaks: number[];
}

const PROBES = 200_000;
/** No radio link holds samples back for longer, in seconds. */
const LONGEST_BURST = 1.5;
const SHORTEST_PAUSE = 0.25;
/** Steps shorter than this, between longer ones, are a program's loop over one packet. */
const SHORTEST_STEP = 4e-4;

function firstSteps(times: Float64Array): Float64Array {
  const steps = times.slice(1, PROBES).map((time, at) => time - times[at]);
  return steps.filter(Number.isFinite).sort();
}

function shareNear(steps: Float64Array, step: number): number {
  return steps.filter((own) => Math.abs(own - step) <= 0.55 * step).length / steps.length;
}

/** Seconds in the column's unit. `isGuess` where only the size of its steps suggests it. */
export function unitOf(column: Column): { seconds: number; isGuess?: boolean } | undefined {
  const stated = column.isClock ? 1 : (secondsPer(column.unit) ?? secondsPer(column.name));
  if (stated) return { seconds: stated };
  const first = column.values.find(Number.isFinite)!;
  const unix = [1, 1e-3, 1e-6, 1e-9].find((unit) => first * unit >= LEAST_UNIX_TIME && first * unit < 4e9);
  const steps = firstSteps(column.values).filter((step) => step >= 0);
  const middle = median(steps);
  const step = shareNear(steps, middle) > 0.9 && middle > 0 ? middle : steps.reduce((a, b) => a + b, 0) / steps.length;
  // A device's own count of microseconds can look like a date in seconds.
  if (unix && step * unix < 100) return { seconds: unix };
  if (step < 0.2) return { seconds: 1 };
  // Steps of 1 may count samples as well as milliseconds.
  if (!column.name || Math.abs(step - 1) < 0.01) return undefined;
  return step <= 20 ? { seconds: 1e-3, isGuess: true } : step >= 200 ? { seconds: 1e-6, isGuess: true } : undefined;
}

/** The step in which half of the time passes: between samples, or between bursts of them. */
function burstStep(steps: Float64Array): number {
  const longest = Math.max(LONGEST_BURST, 4 * median(steps));
  const usual = steps.filter((step) => step > 0 && step <= longest);
  let left = usual.reduce((sum, step) => sum + step, 0) / 2;
  return usual.find((step) => (left -= step) <= 0) ?? 0;
}

/** One slope through all the stretches, by least squares, each with its own offset. */
function fit(times: Float64Array, breaks: readonly number[]): { step: number; doubt: number } {
  let [xx, xy, longest] = [0, 0, 0];
  const stretches = [0, ...breaks].map((start, index) => {
    const own = times.subarray(start, breaks[index]);
    const centre = (own.length - 1) / 2;
    const mean = own.reduce((sum, time) => sum + (time - own[0]), 0) / own.length;
    for (let at = 0; at < own.length; at++) {
      xx += (at - centre) ** 2;
      xy += (at - centre) * (own[at] - own[0] - mean);
    }
    longest = Math.max(longest, own.length - 1);
    return { own, centre, mean };
  });
  const step = xy / xx;
  let squares = 0;
  for (const { own, centre, mean } of stretches) {
    for (let at = 0; at < own.length; at++) squares += (own[at] - own[0] - mean - step * (at - centre)) ** 2;
  }
  // Even scatter spans √12 of its standard deviations.
  return { step, doubt: Math.sqrt((12 * squares) / times.length) / (longest * step) };
}

/** After a stall the times catch up again. After a pause they stay late. */
function lasting(times: Float64Array, jumps: readonly number[], least: number): number[] {
  const { step } = fit(times, jumps);
  const reach = step > 0 ? Math.ceil((2 * LONGEST_BURST) / step) : 1;
  const earliest = (start: number, end: number): number =>
    times.subarray(start, end).reduce((best, time, at) => Math.min(best, time - (start + at) * step), Infinity);
  return jumps.filter((at, index) => {
    const before = earliest(Math.max(at - reach, jumps[index - 1] ?? 0), at);
    const after = earliest(at, Math.min(at + reach, jumps[index + 1] ?? times.length));
    return !(Math.abs(after - before) < least / 2);
  });
}

/** `times` are finite seconds, one for each sample. Undefined where they do not advance. */
export function timebaseOf(times: Float64Array): Timebase | undefined {
  const steps = firstSteps(times);
  const middle = median(steps);
  const share = middle > 0 ? shareNear(steps, middle) : 0;
  const isEven = share >= (middle >= SHORTEST_STEP ? 0.98 : 0.998);
  // Short steps show samples that came late, and then a long step is not a lost one.
  const catchesUp = steps.some((step) => step < 0.45 * middle && step > -SHORTEST_PAUSE);
  const isRegular = (isEven && !catchesUp) || (share > 0.8 && isExact(steps, middle));
  const least = isRegular ? 1.6 * middle : Math.max(4 * (isEven ? middle : burstStep(steps)), SHORTEST_PAUSE);
  const jumps: number[] = [];
  for (let at = 1; at < times.length; at++) {
    const step = times[at] - times[at - 1];
    if (Math.abs(step) > least || (isRegular && step < 0)) jumps.push(at);
  }
  const breaks = jumps.length > 0 ? lasting(times, jumps, isRegular ? middle : least) : [];
  const { step, doubt } = fit(times, breaks);
  if (!(step > 0 && Number.isFinite(step))) return undefined;
  // The lateness of bursts averages out over many of them.
  return { rate: 1 / step, doubt: isRegular ? doubt : doubt ** 1.5, isRegular, breaks };
}

/** Times that were computed, not measured, are regular however many pauses they have. */
function isExact(steps: Float64Array, middle: number): boolean {
  const isWholeSteps = (step: number): boolean =>
    step < 0 || Math.abs(step / middle - Math.round(step / middle)) < 0.01;
  return middle >= SHORTEST_STEP && steps.every(isWholeSteps) && !steps.includes(0);
}
