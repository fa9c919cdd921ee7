// Spectra by band and by class.
import { classesOf, indicesOfKind, labelsOf, plural } from '../data/describe';
import type { Band, Signal, TrialsData } from '../data/types';
import { range } from '../linalg/matrix';
import { median } from './d3';
import { sampleOf, spread, type Rows, type Sample } from './excerpt';
import { firstOf, rounded, sentences, type Chart, type Colour, type Traces, type View } from './figure';
import { pagesOf } from './traces';
import { Welch, type Spectrum } from './welch';

/** How many numbers a figure may read. */
export const BUDGET = 2 ** 21;
/** Past both mains frequencies and their first harmonics. */
const HIGHEST = 130;
/** A filter's stop band would otherwise take up most of the axis. */
const DEPTH = 1e-6;
const HIGHEST_BY_CHANNEL = 70;
const DECIBELS_A_ROW = 20;
const MOST_LINES = 14;
const MOTOR = ['c3', 'c4'];

export interface Curve {
  readonly label?: string;
  readonly colour: Colour;
  readonly spectrum: Spectrum | undefined;
}

/** The EEG channels, or all where none is EEG. */
export function eegOrAll(band: Pick<Band, 'kinds'>): number[] {
  const eeg = indicesOfKind(band, 'eeg');
  return eeg.length > 0 ? eeg : range(band.kinds.length);
}

export function meanSpectrum(pieces: readonly Rows[], channels: readonly number[], rate: number): Spectrum | undefined {
  const longest = Math.max(0, ...pieces.map((rows) => rows[0].length));
  return new Welch(rate, longest).of(pieces.flatMap((rows) => channels.map((channel) => rows[channel])));
}

/** No figure where the signal is too short or flat to have a spectrum. */
export function spectrumChart(title: string, curves: readonly Curve[], note: string, highest = HIGHEST): Chart[] {
  const found = curves.flatMap(({ spectrum, ...style }) => {
    const bins = range(spectrum?.power.length ?? 0).filter((bin) => bin > 0 && spectrum!.frequencies[bin] <= highest);
    const [x, y] = [spectrum?.frequencies, spectrum?.power].map((list) => bins.map((bin) => rounded(list![bin])));
    return bins.length > 0 ? [{ ...style, x, y }] : [];
  });
  const peak = Math.max(0, ...found.map(({ y }) => Math.max(...y)));
  if (!(peak > 0 && Number.isFinite(peak))) return [];
  const series = found.map((own) => ({ ...own, y: own.y.map((power) => (power >= DEPTH * peak ? power : null)) }));
  const x = { label: 'frequency (Hz)', range: [0, Math.max(...found.map((own) => own.x.at(-1)!))] as const };
  return [{ kind: 'chart', name: 'spectrum', title, note, x, y: { label: 'power (µV²/Hz)', log: true }, series }];
}

/** One row for each channel, so that a single electrode's hum or missing alpha stands out. */
export function channelSpectra({ bands, rate }: Signal, { pieces, note }: Sample, { page }: View): Traces | undefined {
  const pages = pagesOf(bands[0].channels);
  const { channels } = pages[page] ?? pages[0];
  const spectra = channels.map((channel) => meanSpectrum(pieces, [channel], rate));
  const frequencies =
    spectra[0]?.frequencies.slice(1).filter((own) => own <= HIGHEST_BY_CHANNEL && own < rate / 2) ?? [];
  if (frequencies.length < 2) return undefined;
  const rows = spectra.map((spectrum) => {
    const decibels = frequencies.map((_, bin) => 10 * Math.log10(spectrum!.power[bin + 1]));
    const middle = median(decibels) ?? 0;
    return decibels.map((own) => (Number.isFinite(own - middle) ? rounded((own - middle) / DECIBELS_A_ROW, 3) : null));
  });
  return {
    kind: 'traces',
    name: 'channel-spectra',
    title: "Each channel's spectrum",
    note: sentences('Each is drawn about its own median. A flat channel has none.', note),
    xLabel: 'frequency (Hz)',
    times: frequencies.map((own) => rounded(own)),
    channels: channels.map((channel) => bands[0].channels[channel]),
    rows,
    spacing: DECIBELS_A_ROW,
    unit: 'dB',
    events: [],
    pages: pages.map(({ name }) => name),
    last: 0,
  };
}

export const meanOf = (channels: readonly number[]): string => `The mean of ${plural(channels.length, 'channel')}.`;

export function bandSpectra(signal: Signal): Chart[] {
  const bands = spread(signal.bands, MOST_LINES);
  const samples = bands.map((band) => sampleOf(signal, band, BUDGET / bands.length));
  const curves = bands.map((band, index) => ({
    label: band.name || undefined,
    colour: index,
    spectrum: meanSpectrum(samples[index].pieces, eegOrAll(band), signal.rate),
  }));
  const some = bands.length < signal.bands.length && `${bands.length} of the ${signal.bands.length} bands.`;
  return spectrumChart('Spectrum', curves, sentences(meanOf(eegOrAll(bands[0])), samples[0].note, some));
}

/** Over all channels, and at C3 and C4, where a mean over the head would hide imagined movement. */
export function classSpectra(data: TrialsData): Chart[] {
  const labels = labelsOf(data.trials);
  if (!labels || data.bands.length > 1) return bandSpectra(data);
  const [band] = data.bands;
  const all = classesOf(labels);
  const classes = all.slice(0, MOST_LINES);
  const samples = classes.map((name) => {
    const members = range(labels.length).filter((index) => labels[index] === name);
    return sampleOf(data, band, BUDGET / classes.length, members);
  });
  const curves = (channels: readonly number[]): Curve[] =>
    classes.map((label, colour) => ({
      label,
      colour,
      spectrum: meanSpectrum(samples[colour].pieces, channels, data.rate),
    }));
  const note = sentences(samples.find((sample) => sample.note)?.note, firstOf(classes.length, all.length));
  const motor = range(band.channels.length).filter((index) => MOTOR.includes(band.channels[index].toLowerCase()));
  return [
    ...spectrumChart('Spectrum by class', curves(eegOrAll(band)), sentences(meanOf(eegOrAll(band)), note)),
    ...motor.flatMap((index) =>
      spectrumChart(`Spectrum by class at ${band.channels[index]}`, curves([index]), note, 40),
    ),
  ];
}
