import { plural, tally } from '../../../../data/describe';
import type { ReadContext } from '../../../reader';

/** Losing fewer in a row does a filter little harm, and boundaries at each would cost many trials. */
const LEAST_BREAK = 10;

/** Reports the samples that a device's counter skips, and gives the places where it skips many. */
export function skipsIn(counter: Float64Array, place: (sample: number) => string, context: ReadContext): number[] {
  const steps = counter.slice(1, 1001).map((count, at) => count - counter[at]);
  const [step, times] = [...tally(steps)].sort((a, b) => b[1] - a[1])[0] ?? [];
  if (!(step > 0 && times >= 0.9 * steps.length)) return [];
  const [least, most] = [Math.min, Math.max].map((pick) => counter.reduce((best, count) => pick(best, count)));
  const skips: { at: number; lost: number }[] = [];
  for (let at = 1; at < counter.length; at++) {
    const change = counter[at] - counter[at - 1];
    const lost = (change < 0 ? change + most - least + step : change) / step - 1;
    if (lost >= 1) skips.push({ at, lost });
  }
  if (skips.length === 0) return [];
  const total = Math.round(skips.reduce((sum, { lost }) => sum + lost, 0));
  context.warn(
    `The counter skips ${plural(total, 'sample')} in ${plural(skips.length, 'place')}, first at ${place(skips[0].at)}.`,
  );
  return skips.filter(({ lost }) => lost >= LEAST_BREAK).map(({ at }) => at);
}
