// Says in a few words what is most likely wrong with a window.
import { listed } from '../data/describe';
import { range, type Matrix } from '../linalg/matrix';
import { median } from '../stats/quantile';
import { pastLimit, type Check, type Limits } from './limits';
import type { Measured } from './meter';

/** As logarithms of power. A change of units moves every channel and both bands alike, and far. */
const LEAST_UNITS = 3;
const MOST_UNEVEN = 0.8;
const LEAST_FOR_SWAP = 6;
/** Swapping two channels back must make their correlations this many times nearer to the usual ones. */
const SWAP_GAIN = 5;
const LEAST_SWAP_DISTANCE = 0.02;

export function unitsCause(ratio: number): string {
  const times = Number(Math.max(ratio, 1 / ratio).toPrecision(1));
  return `other units? About ${times} times too ${ratio > 1 ? 'large' : 'small'}`;
}

/** "C3 is noisy", or "C3, C4 are noisy". */
export function channelCause(names: readonly string[], channels: readonly number[], state: string): string {
  const named = channels.map((channel) => names[channel]);
  return `${listed(named, 3)} ${channels.length > 1 ? 'are' : 'is'} ${state}`;
}

function swapped({ cols, data }: Matrix, usual: readonly (readonly number[])[]): number[] {
  if (cols < LEAST_FOR_SWAP) return [];
  const distance = (row: number, from: number, other: number): number => {
    let total = 0;
    for (let col = 0; col < cols; col++)
      if (col !== row && col !== other) total += (data[row * cols + col] - usual[from][col]) ** 2;
    return total / cols;
  };
  const distances = range(cols).map((row) => distance(row, row, row));
  const [a, b] = range(cols).sort((one, other) => distances[other] - distances[one]);
  const [before, after] = [distance(a, a, b) + distance(b, b, a), distance(a, b, b) + distance(b, a, a)];
  return before > LEAST_SWAP_DISTANCE && before > SWAP_GAIN * after ? [Math.min(a, b), Math.max(a, b)] : [];
}

/** The ratio of amplitudes, where the whole signal is scaled. */
function scaling(measured: Measured, limits: Limits): number | undefined {
  const { level, levelAbove } = limits;
  const shifts = measured.least.map((value, channel) => value - level[channel]);
  const shift = median(shifts);
  const above = median(measured.leastAbove.map((value, channel) => value - levelAbove[channel]));
  const isEven = Math.abs(shift - above) < Math.max(MOST_UNEVEN, Math.abs(shift) / 8);
  const movesAll = shifts.every((own) => own / shift > 0.5);
  return Math.abs(shift) > LEAST_UNITS &&
    isEven &&
    movesAll &&
    shifts.length > 1 &&
    pastLimit(measured, limits, 'apart').length <= shifts.length / 2
    ? Math.exp(shift / 2)
    : undefined;
}

/** Empty for a usual window. */
export function causeOf(measured: Measured, limits: Limits, names: readonly string[]): string {
  const past = (check: Check): number[] => pastLimit(measured, limits, check);
  const [quiet, loud, burst, noise, muscle, apart, blink, hum] = (
    ['quiet', 'loud', 'burst', 'noise', 'muscle', 'apart', 'blink', 'hum'] as const
  ).map(past);
  const pair = swapped(measured.correlation, limits.correlation);
  if (pair.length > 0) return `${names[pair[0]]} and ${names[pair[1]]} may be swapped`;
  if ([quiet, loud, burst, noise, muscle, apart, blink, hum].every(({ length }) => length === 0)) return '';
  const ratio = scaling(measured, limits);
  if (ratio) return unitsCause(ratio);
  if (quiet.length > 0) return channelCause(names, quiet, 'dead, or far too quiet');
  const isFew = ({ length }: readonly number[]): boolean => length > 0 && length <= Math.max(1, names.length / 8);
  const fast = [...new Set([...noise, ...muscle])];
  if (isFew(fast)) return channelCause(names, fast, noise.length > 0 ? 'noisy' : 'noisy, or near a tense muscle');
  if (fast.length > 0) return `muscle or noise, most at ${names[fast[0]]}`;
  if (hum.length > 0) return `mains hum, most at ${names[hum[0]]}`;
  const slow = [...new Set([...blink, ...loud, ...burst])];
  if (slow.length > 0) return `a blink, movement or loose lead, most at ${names[slow[0]]}`;
  return isFew(apart) ? channelCause(names, apart, 'noisy or loose') : `noise, most at ${names[apart[0]]}`;
}
