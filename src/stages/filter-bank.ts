import * as v from 'valibot';
import type { Band, Signal } from '../data/types';
import type { Filter } from '../kernels/types';
import type { Options, OptionSpecs } from '../options/spec';
import { bandName, parseBands, type BandEdges } from '../options/syntax';
import { butterworth, checkBand, notch } from '../signal/design';
import { fir } from '../signal/fir';
import { defineTransform } from './stage';

const MOST_BANDS = 64;

const options = {
  bands: {
    kind: 'text',
    default: '8-30',
    syntax: 'bands',
    label: 'Bands',
    unit: 'Hz',
    help: '8-30 is one band, "8-12, 16-24" two, and 4-40/4 nine. 1- is a high-pass, -40 a low-pass, and none leaves only the notch.',
  },
  design: {
    kind: 'choice',
    default: 'butterworth',
    choices: { butterworth: 'Butterworth', fir: "FIR, as MNE's default" },
    label: 'Design',
    help: 'FIR repeats an analysis that was made with MNE. It is zero-phase only, and long, so put it before bci-epochs.',
  },
  order: {
    kind: 'number',
    default: 5,
    min: 1,
    max: 12,
    integer: true,
    when: { design: ['butterworth'] },
    label: 'Order',
    help: 'As in SciPy: a band-pass has twice this many poles.',
  },
  phase: {
    kind: 'choice',
    default: 'zero',
    choices: { zero: 'zero-phase (no delay)', causal: 'causal (forward only)' },
    label: 'Phase',
    help: 'Ahead of bci-epochs, only a causal filter runs live exactly as it was trained. After it, both do.',
  },
  notch: {
    kind: 'number',
    above: 0,
    label: 'Notch',
    unit: 'Hz',
    placeholder: 'none',
    help: 'The mains frequency to take out: 50 or 60.',
  },
} as const satisfies OptionSpecs;

const seconds = (samples: number, rate: number): string => `${Number((samples / rate).toFixed(2))} s`;

function designBand(band: BandEdges, { design, order, phase }: Options<typeof options>, rate: number): Filter {
  if (design !== 'fir') return butterworth(band, order, rate, phase);
  checkBand(band, rate);
  const filter = fir(band, rate);
  if (phase === 'zero') return filter;
  throw new Error(
    `A FIR filter cannot be causal, as a stream needs: it would make ${bandName(band)} ${seconds(filter.pad, rate)} late. Use the Butterworth design.`,
  );
}

/** The filters of each band. With only a notch, the one band has no name. */
export function designBank(chosen: Options<typeof options>, rate: number): { name: string; filters: Filter[] }[] {
  const mains = chosen.notch === undefined ? [] : [notch(chosen.notch, rate, chosen.phase)];
  const bands = parseBands(chosen.bands);
  if (bands.length + mains.length === 0) throw new Error('There is nothing to filter. Give a band or a notch.');
  if (bands.length === 0) return [{ name: '', filters: mains }];
  return bands.map((band) => ({
    name: bandName(band),
    filters: [...mains, designBand(band, chosen, rate)],
  }));
}

function filtered(data: Signal, band: Band, name: string, filters: readonly Filter[]): Band {
  const named = { ...band, name: data.bands.length > 1 && name ? `${band.name} and ${name}` : name || band.name };
  if (data.kind === 'recording') return { ...named, before: [...band.before, ...filters] };
  const pad = Math.max(...filters.map((filter) => (filter.taps ? 0 : filter.pad)));
  if (data.length <= pad) {
    throw new Error(
      `Trials of ${data.length} samples are too short for this zero-phase filter, which needs over ${pad}. Lengthen them, lower the order, or filter before bci-epochs.`,
    );
  }
  return { ...named, after: [...band.after, ...filters] };
}

function lengthWarning(data: Signal, filters: readonly Filter[]): string | undefined {
  const taps = Math.max(...filters.map((filter) => filter.taps?.length ?? 0));
  const [room, what, advice] =
    data.kind === 'trials'
      ? [data.length, 'a trial', 'Filter before bci-epochs, or use']
      : [
          data.segments.reduce((least, { start, end }) => Math.min(least, end - start), Infinity),
          'a stretch of the recording',
          'Use',
        ];
  if (taps <= room) return undefined;
  return `The FIR filter (${seconds(taps, data.rate)}) is longer than ${what} (${seconds(room, data.rate)}), so it distorts it. ${advice} the Butterworth design.`;
}

export const filterBank = defineTransform({
  name: 'filter-bank',
  accepts: ['recording', 'trials'],
  options,
  params: v.object({}),
  learns: () => 'nothing',
  isRecipe: () => true,
  fit: () => ({}),
  apply(data, _, chosen, context) {
    const bank = designBank(chosen, data.rate);
    const bands = data.bands.flatMap((band) => bank.map(({ name, filters }) => filtered(data, band, name, filters)));
    if (bands.length > MOST_BANDS) throw new Error(`That makes ${bands.length} bands, and the most is ${MOST_BANDS}.`);
    const warning = lengthWarning(
      data,
      bank.flatMap(({ filters }) => filters),
    );
    if (warning) context.warn(warning);
    return { ...data, bands };
  },
});
