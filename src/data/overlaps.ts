import { rowsOf, type Matrix } from '../linalg/matrix';
import type { Timing } from './types';

/** Fewer equal samples than this could be chance, in coarsely rounded data. */
const LEAST_OVERLAP = 8;
const LEAST_DIGITS = 16;

/** Hashes a few samples, spread over the channels. */
function fingerprint(rows: readonly Float64Array[], at: number): number {
  let sum = 0;
  for (let step = 0; step < LEAST_OVERLAP; step++) sum = sum * 1.618 + rows[(step * 5) % rows.length][at + step];
  return sum;
}

function isRepeat(rows: readonly Float64Array[], first: number, second: number, length: number): boolean {
  let changes = 0;
  for (const row of rows) {
    for (let at = 0; at < length; at++) {
      if (row[first + at] !== row[second + at]) return false;
      if (at > 0 && row[first + at] !== row[first + at - 1]) changes++;
    }
  }
  // Two flat stretches are equal without being the same moment.
  return changes >= LEAST_OVERLAP;
}

/**
 * Trials that were cut elsewhere say nothing of their timing, yet sliding windows or duplicates among them would leak
 * across folds. They give themselves away by repeating each other's samples. Returns undefined where none does.
 */
export function* findOverlaps(rows: readonly Float64Array[], length: number): Generator<void, Timing[] | undefined> {
  const count = rows[0].length / length;
  if (count < 2 || length < LEAST_OVERLAP) return undefined;
  const openings = new Map<number, number>();
  const follows: ({ trial: number; offset: number } | undefined)[] = [];
  for (let trial = 0; trial < count; trial++) {
    const print = fingerprint(rows, trial * length);
    const twin = openings.get(print);
    if (twin === undefined) openings.set(print, trial);
    else if (isRepeat(rows, twin * length, trial * length, length)) follows[trial] = { trial: twin, offset: 0 };
  }
  for (let trial = 0; trial < count; trial++) {
    for (let offset = 1; offset <= length - LEAST_OVERLAP; offset++) {
      const next = openings.get(fingerprint(rows, trial * length + offset));
      if (next === undefined || next === trial || follows[next]) continue;
      if (isRepeat(rows, trial * length + offset, next * length, length - offset)) follows[next] = { trial, offset };
    }
    yield;
  }

  return follows.length > 0 ? placeChains(follows, count, length) : undefined;
}

/** Lays each chain of overlapping trials on a time line of its own, as one span. */
function placeChains(
  follows: readonly ({ trial: number; offset: number } | undefined)[],
  count: number,
  length: number,
): Timing[] {
  const placed: Timing[] = [];
  const room = count * length;
  for (let trial = 0; trial < count; trial++) {
    const path = new Set<number>();
    for (let at: number | undefined = trial; at !== undefined && !placed[at] && !path.has(at); at = follows[at]?.trial)
      path.add(at);
    for (const at of [...path].reverse()) {
      const earlier = follows[at] && placed[follows[at].trial];
      const start = earlier ? earlier.start + follows[at]!.offset : at * room;
      placed[at] = { start, end: start + length, anchor: start, span: earlier ? earlier.span : at };
    }
  }
  return placed;
}

/** The same for rows of features, as oversampling repeats them. Rows of few digits can be equal by chance, and are let be. */
export function* findRepeats(values: Matrix): Generator<void, Timing[] | undefined> {
  const firsts = new Map<number, number>();
  const rows = rowsOf(values);
  const timing: Timing[] = [];
  for (const [index, row] of rows.entries()) {
    const print = row.reduce((sum, value) => 0.9 * sum + value, 0);
    const first = firsts.get(print) ?? index;
    const isTwin =
      first !== index && row.every((value, at) => value === rows[first][at]) && row.join('').length >= LEAST_DIGITS;
    const start = isTwin ? first : index;
    firsts.set(print, first);
    yield void timing.push({ start, end: start + 1, anchor: start, span: start });
  }
  return timing.some(({ start }, index) => start !== index) ? timing : undefined;
}
