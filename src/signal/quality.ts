// Tells channels that hold no EEG from their samples alone.

/**
 * - `flat`: it does not move, for a tenth of the time or more.
 * - `railed`: it sticks at its highest or lowest value, as an amplifier does at the end of its range.
 * - `stepped`: it holds one of a few values and seldom changes, as a marker does.
 */
export type Fault = 'flat' | 'railed' | 'stepped';

const FLAT_SHARE = 0.1;
/** A quiet, coarsely rounded channel repeats a value too, but not this often. */
const FLAT_RUN = 32;
const RAILED_SHARE = 0.01;
const RAILED_RUN = 4;
const MOST_LEVELS = 32;
const MOST_CHANGES = 0.05;

interface Stillness {
  readonly changes: number;
  /** Samples in long runs of one value. */
  readonly still: number;
  /** Samples in runs of the highest or lowest value. */
  readonly stuck: number;
}

function measure(row: Float64Array): Stillness {
  let [low, high, atLow, atHigh, still, changes] = [Infinity, -Infinity, 0, 0, 0, -1];
  for (let start = 0, end = 1; start < row.length; start = end++) {
    const value = row[start];
    while (end < row.length && row[end] === value) end++;
    changes++;
    if (value < low) [low, atLow] = [value, 0];
    if (value > high) [high, atHigh] = [value, 0];
    const run = end - start;
    if (run < RAILED_RUN) continue;
    if (value === low) atLow += run;
    else if (value === high) atHigh += run;
    if (run >= FLAT_RUN) still += run;
  }
  return { changes, still, stuck: atLow + atHigh };
}

function hasFewLevels(row: Float64Array): boolean {
  const levels = new Set<number>();
  for (let at = 0; at < row.length && levels.size <= MOST_LEVELS; at++)
    if (row[at] !== row[at - 1]) levels.add(row[at]);
  return levels.size <= MOST_LEVELS;
}

export function findFault(row: Float64Array): Fault | undefined {
  const { changes, still, stuck } = measure(row);
  if (changes === 0) return row.length > 1 ? 'flat' : undefined;
  if (changes < MOST_CHANGES * row.length && hasFewLevels(row)) return 'stepped';
  if (stuck >= RAILED_SHARE * row.length) return 'railed';
  return still >= FLAT_SHARE * row.length ? 'flat' : undefined;
}
