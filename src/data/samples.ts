// Carries out a band's recipe, for those who need the samples themselves.
import { kernels } from '../kernels';
import { rowsOf, zeros, type Filter, type Matrix } from '../kernels/types';
import type { Band, Segment, Signal, TrialsData } from './types';

const ROWS_AT_ONCE = 8;

/** Samples `start` to `start + block.cols` of each row. */
export function gather(rows: readonly Float64Array[], start: number, block: Matrix): Matrix {
  for (let row = 0; row < block.rows; row++)
    block.data.set(rows[row].subarray(start, start + block.cols), row * block.cols);
  return block;
}

function filterRows(
  rows: readonly Float64Array[],
  segments: readonly Segment[],
  filters: readonly Filter[],
): readonly Float64Array[] {
  if (filters.length === 0) return rows;
  const filtered = rows.map((row) => new Float64Array(row.length));
  for (const { start, end } of segments) {
    const cols = end - start;
    const scratch = new Float64Array(Math.min(ROWS_AT_ONCE, rows.length) * cols);
    for (let first = 0; first < rows.length; first += ROWS_AT_ONCE) {
      const some = rows.slice(first, first + ROWS_AT_ONCE);
      kernels.filter(gather(some, start, { rows: some.length, cols, data: scratch }), filters);
      some.forEach((_, row) => filtered[first + row].set(scratch.subarray(row * cols, (row + 1) * cols), start));
    }
  }
  return filtered;
}

/** Equal for bands that differ only after their windows are cut. */
export function sourceKey({ rowsKey, before }: Band): string {
  return JSON.stringify([rowsKey, before]);
}

/** The band's rows after the filters that run over whole segments, before any mixing. */
export function continuousRows(signal: Signal, band: Band): readonly Float64Array[] {
  return filterRows(band.rows, signal.segments, band.before);
}

/** `mix × rows`. A channel that is one row unchanged shares that row. */
export function mixRows(mix: Matrix | undefined, rows: readonly Float64Array[]): readonly Float64Array[] {
  if (!mix) return rows;
  return Array.from({ length: mix.rows }, (_, channel) => {
    const weights = mix.data.subarray(channel * mix.cols, (channel + 1) * mix.cols);
    if (weights.includes(1) && weights.filter(Boolean).length === 1) return rows[weights.indexOf(1)];
    const sum = new Float64Array(rows[0].length);
    weights.forEach((weight, index) => {
      const row = rows[index];
      if (weight !== 0) for (let at = 0; at < sum.length; at++) sum[at] += weight * row[at];
    });
    return sum;
  });
}

/** A band of a recording: [channel][sample]. Do not write to the result, which may be the source's own rows. */
export function recordingSamples(signal: Signal, band: Band): readonly Float64Array[] {
  return mixRows(band.mix?.[0], continuousRows(signal, band));
}

/** Every band's channels in turn. */
export function recordingRows(recording: Signal): Float64Array[] {
  return recording.bands.flatMap((band) => recordingSamples(recording, band));
}

/** The mix of the trial at `index`. */
export function mixOf(band: Band, index: number): Matrix | undefined {
  return band.mix?.[band.mix.length > 1 ? index : 0];
}

/**
 * Each trial in turn: [channel][sample], band by band. Bands with one source fetch each window once.
 * The arrays are reused, so copy what must outlast a turn.
 */
export function* trialSamples(data: TrialsData, bands = data.bands): Generator<readonly Float64Array[]> {
  const sources = new Map<string, { rows: readonly Float64Array[]; window: Matrix }>();
  const lanes = bands.map((band) => {
    const key = sourceKey(band);
    const block = zeros(band.rows.length, data.length);
    if (!sources.has(key))
      sources.set(key, { rows: continuousRows(data, band), window: zeros(block.rows, block.cols) });
    return { band, block, views: rowsOf(block), window: sources.get(key)!.window };
  });
  for (const [index, { slot }] of data.trials.entries()) {
    for (const { rows, window } of sources.values()) gather(rows, data.starts[slot], window);
    yield lanes.flatMap(({ band, block, views, window }) => {
      block.data.set(window.data);
      kernels.filter(block, band.after);
      return mixRows(mixOf(band, index), views);
    });
  }
}
