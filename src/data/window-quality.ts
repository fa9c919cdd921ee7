import type { Quality } from './types';

/** EEG never holds one value for this long. */
const STILL_SECONDS = 0.25;
const LEAST_STILL = 16;
const LEAST_SWING = 0.01;
/** A stuck value this far from zero, in µV, is the amplifier's limit. */
const RAIL = 1000;
/** A signal that spends this share of a window on its two extremes is being clipped. */
const CLIPPED_SHARE = 0.2;

/** Of one channel in one trial or live window. A short still stretch counts, so that a fault shows before it fills the window. */
export function windowQuality(
  row: Float64Array,
  start: number,
  length: number,
  rate: number,
  leastSwing = LEAST_SWING,
): Quality {
  const longest = Math.max(LEAST_STILL, STILL_SECONDS * rate);
  let low = row[start];
  let high = low;
  let lows = 0;
  let highs = 0;
  let still = 0;
  let previous = NaN;
  for (let at = start, end = start + length; at < end; at++) {
    const value = row[at];
    if (value !== previous) still = 1;
    else if (++still >= longest) return Math.abs(value) > RAIL ? 'railed' : 'flat';
    previous = value;
    if (value <= low) {
      lows = value === low ? lows + 1 : 1;
      low = value;
    }
    if (value >= high) {
      highs = value === high ? highs + 1 : 1;
      high = value;
    }
  }
  if (high - low <= leastSwing) return 'flat';
  return lows + highs >= Math.max(LEAST_STILL, CLIPPED_SHARE * length) ? 'railed' : 'ok';
}
