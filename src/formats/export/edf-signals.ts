// How each channel is described in an EDF+ header, and rounded to 16 bits.
import { channelKinds, channelNames, listed } from '../../data/describe';
import type { RecordingData } from '../../data/types';
import { kindOf, tidyNames } from '../../data/channel-kinds';
import { eightCharacters } from './edf-records';
import type { Warn } from './types';

export interface EdfSignal {
  readonly label: string;
  readonly transducer: string;
  readonly unit: string;
  readonly physical: readonly [low: number, high: number];
  /** The digital maximum. The minimum is always `LOWEST`. */
  readonly top: number;
}

export const LOWEST = -32768;
const STEPS = 65535;
const LABEL_LENGTH = 16;
const VOLTAGES = ['eeg', 'eog', 'ecg', 'emg'];
/** Microvolts. Rounding by more than this is no longer far below an amplifier's own noise. */
const COARSE_STEP = 1;

export const ANNOTATIONS: EdfSignal = {
  label: 'EDF Annotations',
  transducer: '',
  unit: '',
  physical: [-1, 1],
  top: LOWEST + STEPS,
};

export const stepOf = ({ physical: [low, high], top }: EdfSignal): number => (high - low) / (top - LOWEST);

/** The range is the channel's own, so a DC offset costs no resolution. */
function scaleOf(row: Float64Array, name: string): Pick<EdfSignal, 'physical' | 'top'> {
  let [least, most, isWhole] = [Infinity, -Infinity, true];
  for (let at = 0; at < row.length; at++) {
    if (row[at] < least) least = row[at];
    if (row[at] > most) most = row[at];
    isWhole &&= Number.isInteger(row[at]);
  }
  const low = Number(eightCharacters(least, Math.floor));
  const high = Number(eightCharacters(most > least ? most : most + 1, Math.ceil));
  if (!(high > low)) {
    throw new Error(`${name} goes from ${least} to ${most}, which EDF+ cannot state. Use the binary form or CSV.`);
  }
  // Whole numbers that fit are stored as they are.
  return { physical: [low, high], top: LOWEST + (isWhole ? Math.min(high - low, STEPS) : STEPS) };
}

function labelsFor(names: readonly string[], warn: Warn): string[] {
  const ascii = names.map((name) =>
    name
      .normalize('NFKD')
      .replace(/\p{Mark}/gu, '')
      .replace(/[^ -~]/gu, '_')
      .replace(/^([EB]DF) (?=Annotations)/, '$1_'),
  );
  let labels: string[] = [];
  for (
    let length = LABEL_LENGTH;
    length === LABEL_LENGTH || labels.some((label) => label.length > LABEL_LENGTH);
    length--
  ) {
    labels = tidyNames(ascii.map((name) => name.slice(0, length)));
  }
  const changes = names.flatMap((name, at) => (name === labels[at] ? [] : `${name} as ${labels[at]}`));
  if (changes.length > 0) warn(`EDF+ names have up to 16 ASCII characters. Wrote ${listed(changes, 4)}.`);
  return labels;
}

export function describeSignals(recording: RecordingData, rows: readonly Float64Array[], warn: Warn): EdfSignal[] {
  const kinds = channelKinds(recording);
  const signals = labelsFor(channelNames(recording), warn).map((label, at): EdfSignal => {
    const [transducer, unit] = VOLTAGES.includes(kinds[at]) ? [kinds[at].toUpperCase(), 'uV'] : ['MISC', ''];
    return { label, transducer, unit, ...scaleOf(rows[at], label) };
  });
  const names = (some: EdfSignal[]): string =>
    listed(
      some.map(({ label }) => label),
      6,
    );
  const coarse = signals.filter((signal) => signal.unit && stepOf(signal) > COARSE_STEP);
  if (coarse.length > 0) {
    const step = Math.max(...coarse.map(stepOf)).toPrecision(2);
    warn(
      `16 bits round ${names(coarse)} to steps of up to ${step} µV. High-pass filter first, or use the binary form.`,
    );
  }
  const misnamed = signals.filter(({ label }, at) => kinds[at] === 'eeg' && kindOf(label) !== 'eeg');
  if (misnamed.length > 0) warn(`By name, ${names(misnamed)} will not be read back as EEG.`);
  return signals;
}
