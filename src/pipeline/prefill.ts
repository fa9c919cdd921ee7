// Filtering and covariances are most of a fit, so all the workers share them, writing into one array a band.
import { allocateMoments, fillMoments, momentKey, type Cache, type Moment, type Share } from '../data/covariance';
import { sourceKey } from '../data/samples';
import type { TrialsData } from '../data/types';
import { range } from '../linalg/matrix';
import { defineTask, inParallel, type Runner } from '../tasks/task';
import { mergeCache } from './history';

/** Below this many samples, a second trip to the workers costs more than it saves. */
const LEAST_SAMPLES = 1e6;

/** Some of the trials, in bands that have one source. */
interface Job {
  readonly shares: readonly Share[];
  readonly starts: readonly number[];
}

export const fillTask = defineTask(__filename, 'fillTask', ({ data, shares, starts }: { data: TrialsData } & Job) =>
  fillMoments(data, shares, starts),
);

function jobsOf({ starts }: TrialsData, shares: readonly Share[], width: number): Job[] {
  // Each part of such a band would have to filter the whole recording again.
  const count = shares[0].band.before.length > 0 ? 1 : Math.min(width, starts.length);
  return range(count).map((part) => {
    const [first, end] = [part, part + 1].map((edge) => Math.round((edge * starts.length) / count));
    const partOf = (out: Float64Array): Float64Array =>
      out.subarray((first * out.length) / starts.length, (end * out.length) / starts.length);
    return { starts: starts.slice(first, end), shares: shares.map((share) => ({ ...share, out: partOf(share.out) })) };
  });
}

export async function prefill(
  data: TrialsData,
  moments: readonly Moment[],
  cache: Cache,
  runner: Runner,
): Promise<void> {
  const { bands, starts, length } = data;
  if (bands.length * bands[0].rows.length * starts.length * length < LEAST_SAMPLES) return;
  const fresh: Cache = new Map();
  const bySource = new Map<string, Share[]>();
  for (const band of bands) {
    for (const moment of moments) {
      const key = momentKey(data, band, moment);
      if (!key || cache.has(key) || fresh.has(key)) continue;
      const out = allocateMoments(data, band, moment);
      // A small array is not shared, so a worker would fill only its own copy.
      if (!(out.buffer instanceof SharedArrayBuffer)) continue;
      fresh.set(key, out);
      bySource.set(sourceKey(band), [...(bySource.get(sourceKey(band)) ?? []), { band, moment, out }]);
    }
  }
  const jobs = [...bySource.values()].flatMap((shares) => jobsOf(data, shares, runner.width));
  if (jobs.length > 0) runner.report('filtering');
  await inParallel(runner, jobs, (job) => runner.run(fillTask, { data: { ...data, trials: [] }, ...job }));
  mergeCache(cache, fresh);
}
