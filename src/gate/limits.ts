// The range of each measure that a model's training windows make usual.
import * as v from 'valibot';
import { addScaled, range, toTable, zeros } from '../linalg/matrix';
import { median, quantile } from '../stats/quantile';
import type { Measured, Measures } from './meter';

/** A limit lies `width` deviations from the median. A deviation is at least `floor`, so that another day passes. */
const CHECKS = {
  quiet: { measure: 'least', width: -6, floor: 0.5 },
  loud: { measure: 'least', width: 5, floor: 0.4 },
  burst: { measure: 'most', width: 5.5, floor: 0.5 },
  noise: { measure: 'leastAbove', width: 5, floor: 0.4 },
  muscle: { measure: 'mostAbove', width: 5.5, floor: 0.5 },
  apart: { measure: 'own', width: 6, floor: 0.25 },
  blink: { measure: 'slow', width: 4.5, floor: 0.5 },
  hum: { measure: 'hum', width: 5, floor: 0.25 },
} as const satisfies Record<string, { measure: keyof Measures; width: number; floor: number }>;
export type Check = keyof typeof CHECKS;

/** Of power, as a logarithm: fresh gel or another amplifier gives 1.3 times the amplitude. */
const GAIN = 0.5;
/** What more than the rest of the training windows show is no accident. */
const OFTEN = 0.95;
/** The median absolute deviation of a normal distribution is its deviation over this. */
const MAD_SCALE = 1.4826;

const numbers = v.array(v.pipe(v.number(), v.finite()));
export const limitsSchema = v.object({
  /** The lower edge of the band that was measured, in hertz. */
  low: v.pipe(v.number(), v.gtValue(0)),
  /** For each channel that the model needs. A model that filters the hum out ahead of its windows has none for it. */
  bounds: v.record(v.picklist(Object.keys(CHECKS) as Check[]), numbers),
  /** The medians of `least` and `leastAbove`. */
  level: numbers,
  levelAbove: numbers,
  correlation: v.array(numbers),
});
export type Limits = v.InferOutput<typeof limitsSchema>;

const rounded = (value: number): number => Math.round(1000 * value) / 1000 || 0;

export interface Learning {
  readonly low: number;
  /** The checks to leave out. */
  readonly skipped: readonly Check[];
  /** A few seconds cannot tell a wide range from a fault, so only the floors count. */
  readonly isBrief?: boolean;
}

/** A window is usual if it is so for any class, since a class may well be a clenched jaw or closed eyes. */
export function learnLimits(classes: readonly (readonly Measured[])[], { low, skipped, isBrief }: Learning): Limits {
  const all = classes.flat();
  const channels = range(all[0].least.length);
  const boundOf = (check: Check, channel: number): number => {
    const { measure, width, floor } = CHECKS[check];
    const isPower = /^(least|most)/.test(measure);
    const bounds = classes.map((windows) => {
      const values = windows.map((window) => window[measure][channel]);
      const centre = median(values);
      const deviation = isBrief ? 0 : MAD_SCALE * median(values.map((value) => Math.abs(value - centre)));
      const bound = centre + width * Math.max(floor, deviation) + (isPower && width > 0 ? GAIN : 0);
      // A person who blinked all through training has a model that is used to it.
      return check === 'blink' ? Math.max(bound, quantile(values, OFTEN) + 2 * floor) : bound;
    });
    return rounded(bounds.reduce((a, b) => (width < 0 ? Math.min(a, b) : Math.max(a, b))));
  };
  const checks = (Object.keys(CHECKS) as Check[]).filter((check) => !skipped.includes(check));
  const levelOf = (measure: keyof Measures): number[] =>
    channels.map((channel) => rounded(median(all.map((window) => window[measure][channel]))));
  const mean = zeros(channels.length, channels.length);
  for (const { correlation } of all) addScaled(mean.data, correlation.data, 1 / all.length);
  return {
    low,
    bounds: Object.fromEntries(checks.map((check) => [check, channels.map((channel) => boundOf(check, channel))])),
    level: levelOf('least'),
    levelAbove: levelOf('leastAbove'),
    correlation: toTable(mean).map((row) => row.map(rounded)),
  };
}

export function fitsChannels({ bounds, level, levelAbove, correlation }: Limits, count: number): boolean {
  return [...Object.values(bounds), level, levelAbove, correlation, ...correlation].every(
    ({ length }) => length === count,
  );
}

/** The channels that are past a limit, the furthest first. */
export function pastLimit(measured: Measures, { bounds }: Limits, check: Check): number[] {
  const { measure, width } = CHECKS[check];
  const bound = bounds[check] ?? [];
  const excess = (channel: number): number => Math.sign(width) * (measured[measure][channel] - bound[channel]);
  const found: number[] = [];
  for (let channel = 0; channel < bound.length; channel++) if (!(excess(channel) <= 0)) found.push(channel);
  return found.sort((a, b) => excess(b) - excess(a));
}
