// Chains that run without an error, and are almost surely not what was meant.
import { eegIndices } from '../data/mixing';
import type { Data, Signal, TrialsData } from '../data/types';
import { bandName, parseBands } from '../options/syntax';
import type { Plan } from './history';

const BLOCK_SECONDS = 0.25;
/** A 10 Hz rhythm leaves under 2% in the blocks' means, and white noise at 128 Hz leaves 3%. */
const MOST_SLOW = 0.06;
const MOST_LOOKED_AT = 8;

const some = <T>(items: readonly T[]): T[] =>
  items.filter((_, at) => at % Math.ceil(items.length / MOST_LOOKED_AT) === 0);

function variance(values: Float64Array): number {
  const mean = values.reduce((total, value) => total + value, 0) / values.length;
  return values.reduce((total, value) => total + (value - mean) ** 2, 0) / values.length;
}

/** Whether much of the power is below about 2 Hz. It is not where a file was filtered before it was saved. */
function isSlow({ bands: [band], trials, starts, length, rate }: TrialsData): boolean {
  const block = Math.ceil(BLOCK_SECONDS * rate);
  const count = Math.min(64, Math.floor(length / block));
  if (count < 2) return true;
  const rows = band.mix ? band.rows : eegIndices(band).map((channel) => band.rows[channel]);
  const shares = some(rows).flatMap((row) =>
    some(trials).map(({ slot }) => {
      const samples = row.subarray(starts[slot], starts[slot] + count * block);
      const means = new Float64Array(count);
      samples.forEach((value, at) => (means[Math.floor(at / block)] += value / block));
      return variance(means) / variance(samples) || 0;
    }),
  );
  return shares.filter((share) => share > MOST_SLOW).length > shares.length / 2;
}

function filterAdvice({ bands, rate }: Signal, text: string): string[] {
  const wanted = parseBands(text);
  const tiny = wanted.find(({ high }) => high !== undefined && high <= 1);
  const advice = [];
  if (tiny) {
    advice.push(
      `The band ${bandName(tiny)} keeps only the slowest drift. Bands are in hertz, and not a fraction of the rate (${rate} Hz): for motor imagery, type 8-30.`,
    );
  }
  if (wanted.length > 0 && bands[0].blocks) {
    advice.push(
      'This filter comes after CSP, so CSP chose its filters on frequencies that are now thrown away. Move it ahead of CSP.',
    );
  }
  return advice;
}

/** Warnings for a stage that is about to take `data`. */
export function adviceOn(data: Data, { stage, options }: Plan): string[] {
  if (data.kind === 'features') return [];
  if (stage === 'filter-bank') return filterAdvice(data, String(options.bands));
  // A band has a name once it has been through more than a notch.
  if (stage !== 'csp' || data.kind !== 'trials' || data.bands[0].name || !isSlow(data)) return [];
  return [
    'No filter comes before CSP, so slow drift and blinks outweigh the rhythms. Put a filter bank ahead of it, such as 8-30 Hz.',
  ];
}
