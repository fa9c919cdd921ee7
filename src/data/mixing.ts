// Spatial steps as changes to a band's mix. Only EEG channels are learned from; the rest ride along.
import { fromRows, identity, multiply, pickRows, range, rowsOf, type Matrix } from '../linalg/matrix';
import { indicesOfKind, listed } from './describe';
import type { Band, FeaturesData, TrialsData } from './types';

export function eegIndices(band: Band): number[] {
  const indices = indicesOfKind(band, 'eeg');
  if (indices.length === 0) throw new Error(`None of the channels is EEG: ${listed(band.channels)}.`);
  return indices;
}

export function eegNames(band: Band): string[] {
  return eegIndices(band).map((index) => band.channels[index]);
}

export function mixesOf(band: Band): readonly Matrix[] {
  return band.mix ?? [identity(band.rows.length)];
}

/** From the rows to the EEG channels. Undefined where they are the same. */
export function eegMixes(band: Band): readonly Matrix[] | undefined {
  if (band.kinds.every((kind) => kind === 'eeg')) return band.mix;
  const indices = eegIndices(band);
  return mixesOf(band).map((mix) => pickRows(mix, indices));
}

/** Each of `maps` (outputs × EEG channels; one, or one a trial) as a map from the rows. */
export function throughEeg(band: Band, maps: readonly Matrix[]): readonly Matrix[] {
  const mixes = eegMixes(band) ?? [];
  if (mixes.length === 0) return maps;
  const count = Math.max(maps.length, mixes.length);
  return range(count).map((index) => multiply(maps[index % maps.length], mixes[index % mixes.length]));
}

/** Maps the EEG channels onto themselves, or onto the components that `names` names. */
export function mapEeg(band: Band, map: Matrix, names?: readonly string[]): Band {
  const eeg = eegIndices(band);
  const others = range(band.channels.length).filter((index) => !eeg.includes(index));
  const mix = throughEeg(band, [map]).map((mapped, trial) => {
    const [fresh, old] = [rowsOf(mapped), rowsOf(mixesOf(band)[trial])];
    return fromRows(
      names
        ? [...fresh, ...others.map((index) => old[index])]
        : old.map((row, index) => fresh[eeg.indexOf(index)] ?? row),
    );
  });
  if (!names) return { ...band, mix };
  return {
    ...band,
    mix,
    channels: [...names, ...others.map((index) => band.channels[index])],
    kinds: [...names.map(() => 'eeg'), ...others.map((index) => band.kinds[index])],
    blocks: undefined,
  };
}

/** Patterns over the band's EEG channels, carried back through any PCA or CSP to the electrodes. */
export function onScalp(band: Band, patterns: Matrix): NonNullable<Band['scalp']> {
  if (!band.scalp) return { electrodes: eegNames(band), patterns };
  return { electrodes: band.scalp.electrodes, patterns: multiply(patterns, band.scalp.patterns) };
}

export function pickTrials<D extends TrialsData | FeaturesData>(data: D, indices: readonly number[]): D {
  const trials = indices.map((index) => data.trials[index]);
  if (data.kind === 'features') return { ...data, trials, values: pickRows(data.values, indices) };
  const bands = data.bands.map((band) =>
    band.mix && band.mix.length > 1 ? { ...band, mix: indices.map((index) => band.mix![index]) } : band,
  );
  return { ...data, trials, bands };
}
