// What a column's numbers say about it. This is what keeps an unnamed marker or counter from passing for EEG.
import { median } from '../table';

/** `held` changes only now and then, as a slow sensor does. `codes` are a marker's few values. */
export type Content = 'empty' | 'constant' | 'counter' | 'clock' | 'codes' | 'held' | 'signal';

const MOST_CODES = 16;
const MOST_HELD_CODES = 256;
/** Fewer rows cannot show that a column has few values, or seldom changes. */
const ENOUGH_ROWS = 20;
const PROBES = 2000;
/** Seconds from 1970 to 2001. No EEG is this large, and every Unix time is. */
export const LEAST_UNIX_TIME = 1e9;

interface Survey {
  count: number;
  changes: number;
  rises: number;
  isWhole: boolean;
  least: number;
  distinct: Set<number>;
  firstSteps: number[];
}

function survey(values: Float64Array): Survey {
  let [count, changes, rises, isWhole, least, last] = [0, 0, 0, true, Infinity, NaN];
  const distinct = new Set<number>();
  const firstSteps: number[] = [];
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (!Number.isFinite(value)) continue;
    if (count++ > 0 && value === last) continue;
    if (count > 1) {
      if (changes++ < PROBES) firstSteps.push(value - last);
      if (value > last) rises++;
    }
    if (distinct.size <= MOST_HELD_CODES) distinct.add(value);
    isWhole &&= Number.isInteger(value);
    least = Math.min(least, value);
    last = value;
  }
  return { count, changes, rises, isWhole, least, distinct, firstSteps };
}

/** Rises evenly, though it may wrap round; or unevenly, and hardly ever falls. */
function risingContent({ changes, rises, isWhole, least, firstSteps }: Survey): Content | undefined {
  if (least >= LEAST_UNIX_TIME && rises >= changes / 2) return 'clock';
  if (changes < 4 || rises < 0.85 * changes) return undefined;
  const step = median(Float64Array.from(firstSteps));
  const even = firstSteps.filter((own) => Math.abs(own - step) <= 0.35 * step).length >= 0.85 * firstSteps.length;
  if (!even && !(changes >= ENOUGH_ROWS && rises >= 0.99 * changes)) return undefined;
  return isWhole && (step <= 2 || rises < changes) ? 'counter' : 'clock';
}

export function contentOf(values: Float64Array): Content {
  const found = survey(values);
  const { count, changes, isWhole, distinct } = found;
  if (count === 0) return 'empty';
  if (changes === 0) return count > 2 ? 'constant' : 'signal';
  const isHeld = count >= ENOUGH_ROWS && changes <= count / 4;
  if (isHeld && distinct.size <= MOST_CODES && found.least < LEAST_UNIX_TIME) return 'codes';
  const rising = risingContent(found);
  if (rising) return rising;
  if (isWhole && isHeld && distinct.size <= MOST_HELD_CODES) return 'codes';
  if (isWhole && count >= ENOUGH_ROWS && distinct.size <= Math.min(MOST_CODES, count / 8)) return 'codes';
  return isHeld ? 'held' : 'signal';
}

/** Three axes of an accelerometer add up to gravity, in g or in m/s². */
export function isAccelerometer([x, y, z]: readonly Float64Array[]): boolean {
  if (!z || z.length < ENOUGH_ROWS) return false;
  const lengths: number[] = [];
  for (let at = 0; at < x.length; at += Math.ceil(x.length / PROBES)) {
    // Some boards write zeros between readings.
    const length = Math.hypot(x[at], y[at], z[at]);
    if (length > 0) lengths.push(length);
  }
  const isNear = (gravity: number): boolean =>
    lengths.filter((length) => Math.abs(length / gravity - 1) < 0.15).length > 0.8 * lengths.length;
  return isNear(1) || isNear(9.81);
}
