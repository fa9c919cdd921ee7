// ICA's components, and the signal with and without them.
import { percent } from '../data/describe';
import { eegIndices, throughEeg } from '../data/mixing';
import type { Signal } from '../data/types';
import { dots, fromRows, matrixOf, range, rowsOf, scaleRows, transpose } from '../linalg/matrix';
import type { Components, ica } from '../stages/ica';
import { sampleOf } from './excerpt';
import { firstOf, sentences, type Pattern, type Patterns, type Traces, type View } from './figure';
import { Scalp } from './scalp';
import { BUDGET, meanSpectrum } from './spectra';
import { signalTraces, type Emphasis } from './traces';
import type { Spectrum } from './welch';

export type IcaParams = Parameters<typeof ica.apply>[1];

const MOST_COMPONENTS = 256;
const MOST_CHANGED = 8;
const HIGHEST = 65;

/** Of every component, band by band. */
export function componentSpectra(before: Signal, { bands }: IcaParams): (Spectrum | undefined)[] {
  return before.bands.flatMap((band, index) => {
    const [eeg, unmixing] = [eegIndices(band), matrixOf(bands[index].unmixing)];
    const sources = sampleOf(before, band, BUDGET / 2 / bands.length).pieces.map((rows) =>
      rowsOf(dots(unmixing, transpose(fromRows(eeg.map((channel) => rows[channel]))))),
    );
    return range(unmixing.rows).map((component) => meanSpectrum(sources, [component], before.rate));
  });
}

function decibels({ frequencies, power }: Spectrum): number[] {
  const shown = power.filter((_, bin) => frequencies[bin] <= HIGHEST);
  const peak = Math.max(...shown);
  return shown.map((own) => Math.round(100 * Math.log10(Math.max(own / peak || 0, 1e-9))) / 10);
}

export function componentMaps(
  { channels, components, converged }: Components,
  spectra: readonly (Spectrum | undefined)[] = [],
): Patterns {
  const scalp = new Scalp(channels);
  const shown = components.slice(0, MOST_COMPONENTS);
  const patterns = shown.map((own, index): Pattern => ({
    label: `IC ${own.number}`,
    lines: [
      `variance ${own.variance < 0.0995 ? percent(own.variance) : `${Math.round(100 * own.variance)}%`}`,
      `kurtosis ${own.kurtosis.toFixed(own.kurtosis < 100 ? 1 : 0)}`,
      `eog ${own.eog.toFixed(2)}`,
      `muscle ${own.muscle.toFixed(2)}`,
      `peak ${Math.round(own.amplitude)} µV`,
    ],
    ...scalp.picture(own.pattern),
    spectrum: spectra[index] && decibels(spectra[index]),
    component: own.number,
    removed: own.removed ? (own.reason ?? 'removed') : undefined,
  }));
  const bands = [...new Set(shown.map(({ band }) => band))];
  const highest = spectra[0]?.frequencies.findLast((frequency) => frequency <= HIGHEST);
  return {
    ...scalp.layout,
    name: 'components',
    title: 'Independent components',
    note: sentences(
      highest !== undefined && 'Each spectrum spans 40 dB, with a line every 10 Hz.',
      !converged && 'ICA did not converge.',
      firstOf(shown.length, components.length),
      scalp.note,
    ),
    groups: bands.map((band) => ({
      heading: band ?? '',
      patterns: patterns.filter((_, at) => shown[at].band === band),
    })),
    highest,
  };
}

/** The sources have unit variance, so a channel loses the squares of its weights in the removed patterns. */
export function cleaning(before: Signal, { bands }: IcaParams): Emphasis {
  const changes = before.bands.flatMap((band, index) => {
    const { mixing, components } = bands[index];
    const removed = mixing.filter((_, component) => components[component].removed);
    const eeg = eegIndices(band);
    return band.channels.map((_, channel) =>
      removed.reduce((total, row) => total + (row[eeg.indexOf(channel)] ?? 0) ** 2, 0),
    );
  });
  const ranked = range(changes.length).sort((a, b) => changes[b] - changes[a]);
  return { before, overview: ranked.slice(0, MOST_CHANGED).sort((a, b) => a - b), title: 'Before and after' };
}

/** Each component through time, in microvolts at the channel where it is largest. */
export function sourceTraces(before: Signal, params: IcaParams, view: View): Traces {
  const bands = before.bands.map((band, index) => {
    const { unmixing, mixing, components } = params.bands[index];
    const scaled = scaleRows(matrixOf(unmixing), (row) => Math.max(...mixing[row].map(Math.abs)));
    const channels = components.map(({ number, removed }) => `${removed ? '× ' : ''}IC ${number}`);
    return { ...band, mix: throughEeg(band, [scaled]), channels, kinds: channels.map(() => 'eeg') };
  });
  const traces = signalTraces({ ...before, bands }, view, { overview: [], title: 'Time courses' });
  const note = 'Each component as it reaches the channel where it is largest. × marks those that were removed.';
  return { ...traces, name: 'sources', note: sentences(note, traces.note) };
}
