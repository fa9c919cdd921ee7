// Filtering and covariances are most of a fit, so all the workers share them, writing into one array a band.
import { allocateMoments, fillMoments, momentKey, type Cache, type Moment } from '../data/covariance';
import type { TrialsData } from '../data/types';
import { range } from '../linalg/matrix';
import { defineTask, inParallel, type Runner } from '../tasks/task';
import { mergeCache } from './history';

/** Below this many samples, a second trip to the workers costs more than it saves. */
const LEAST_SAMPLES = 1e6;

interface Share {
  readonly band: number;
  readonly moment: Moment;
  readonly starts: readonly number[];
  readonly out: Float64Array;
}

export const fillTask = defineTask(
  __filename,
  'fillTask',
  ({ data, shares }: { data: TrialsData; shares: Share[] }) => {
    for (const { band, moment, starts, out } of shares) fillMoments(data, data.bands[band], moment, starts, out);
  },
);

export async function prefill(
  data: TrialsData,
  moments: readonly Moment[],
  cache: Cache,
  runner: Runner,
): Promise<void> {
  const { bands, starts, length } = data;
  if (runner.width < 2 || bands.length * bands[0].rows.length * starts.length * length < LEAST_SAMPLES) return;
  const fresh: Cache = new Map();
  const lanes = range(runner.width).map((): Share[] => []);
  let turn = 0;
  for (const moment of moments) {
    for (const [index, band] of bands.entries()) {
      const key = momentKey(data, band, moment);
      if (!key || cache.has(key) || fresh.has(key)) continue;
      const out = allocateMoments(data, band, moment);
      // A small array is not shared, so a worker would fill only its own copy.
      if (!(out.buffer instanceof SharedArrayBuffer)) continue;
      fresh.set(key, out);
      // Each share of a band would have to filter the whole recording again.
      const count = band.before.length > 0 ? 1 : runner.width;
      const size = out.length / starts.length;
      for (const part of range(count)) {
        const [first, end] = [part, part + 1].map((edge) => Math.round((edge * starts.length) / count));
        lanes[turn++ % lanes.length].push({
          band: index,
          moment,
          starts: starts.slice(first, end),
          out: out.subarray(first * size, end * size),
        });
      }
    }
  }
  if (fresh.size > 0) runner.report('filtering');
  await inParallel(
    runner,
    lanes.filter((shares) => shares.length > 0),
    (shares) => runner.run(fillTask, { data: { ...data, trials: [] }, shares }),
  );
  mergeCache(cache, fresh);
}
