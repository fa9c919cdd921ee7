// The header of EDF (Kemp et al. 1992), EDF+ (Kemp and Olivan 2003) and BioSemi's 24-bit BDF.
import { kindOf, kindOfType } from '../../../data/channel-kinds';
import { fieldText } from '../../open/decode-text';
import { checkShape, cutOff } from '../../limits';
import type { InputFile, ReadContext } from '../../reader';
import type { Records, StoredSignal } from '../records';
import { SAMPLE_TYPES } from '../sample-types';
import { isElectrode } from '../text/meaning/names';
import { countRecords } from './remains';

export interface EdfHeader {
  /** EDF+D: the records need not follow on from each other. */
  readonly isDiscontinuous: boolean;
  readonly records: Records;
  /** Those of kind `annotations` hold text. */
  readonly signals: readonly StoredSignal[];
}

/** The header has this many bytes for the file, and as many for each signal. */
const BLOCK = 256;
/** Each field's offset within a signal's share of the header, and its width. */
const FIELDS = {
  label: [0, 16],
  transducer: [16, 80],
  unit: [96, 8],
  'physical minimum': [104, 8],
  'physical maximum': [112, 8],
  'digital minimum': [120, 8],
  'digital maximum': [128, 8],
  'sample count': [216, 8],
} as const;

function numberIn(text: string, what: string, isSound: (value: number) => boolean = Number.isFinite): number {
  const value = text === '' ? NaN : Number(text.replace(',', '.'));
  if (!isSound(value)) throw new Error(`The header is damaged: ${what} is ${JSON.stringify(text)}.`);
  return value;
}

const isCount = (value: number): boolean => Number.isInteger(value) && value >= 0;

function signalKind(name: string, unit: string, transducer: string): string {
  if (/^[EB]DF Annotations$/.test(name)) return 'annotations';
  const stated = /^(eeg|eog|ecg|emg|other|misc)$/i.test(transducer) ? kindOfType(transducer) : undefined;
  const named = kindOf(name, unit);
  // Some writers call every transducer "EEG".
  return named === 'eeg' || (stated && stated !== 'eeg') ? (stated ?? named) : named;
}

function readSignals(header: Buffer, count: number, isBdf: boolean): StoredSignal[] {
  const type = isBdf ? SAMPLE_TYPES.int24 : SAMPLE_TYPES.int16;
  let end = 0;
  return Array.from({ length: count }, (_, index) => {
    const text = (field: keyof typeof FIELDS): string =>
      fieldText(header, FIELDS[field][0] * count + FIELDS[field][1] * index, FIELDS[field][1]);
    const [name, unit] = [text('label'), text('unit')];
    const kind = signalKind(name, unit, text('transducer'));
    const limit = (field: keyof typeof FIELDS): number =>
      kind === 'annotations' ? 0 : numberIn(text(field), `the ${field} of ${name}`);
    const samples = numberIn(text('sample count'), `the sample count of ${name}`, isCount);
    const offset = end;
    end += samples * type.bytes;
    return {
      name,
      kind,
      unit,
      type,
      offset,
      count: samples,
      physical: [limit('physical minimum'), limit('physical maximum')],
      digital: [limit('digital minimum'), limit('digital maximum')],
    };
  });
}

/** Emotiv gives its motion sensors and flags microvolts too, and describes each marker in three signals. */
function withEmotivKinds(signals: StoredSignal[]): StoredSignal[] {
  const has = (pattern: RegExp): boolean => signals.some(({ name }) => pattern.test(name));
  const [isEmotiv, hasValues] = [has(/^(EEG\.)?INTERPOLATED$/i) && has(/^(EEG\.)?AF3$/), has(/^Marker_?ValueInt$/i)];
  return signals.map((signal) => {
    if (hasValues && /^Marker_?(Index|Type)$/i.test(signal.name)) return { ...signal, kind: 'counter' };
    return isEmotiv && signal.kind === 'eeg' && !isElectrode(signal.name) ? { ...signal, kind: 'other' } : signal;
  });
}

/** Whether the header's length fits its count of signals. Emotiv writes a date where the version belongs. */
export function hasEdfLengths(head: Buffer): boolean {
  const [size, count] = [fieldText(head, 184, 8), fieldText(head, 252, 4)];
  return head.length >= BLOCK && /^[1-9]\d*$/.test(count) && size === String(BLOCK * (Number(count) + 1));
}

export function readHeader(file: InputFile, context: ReadContext): EdfHeader {
  if (file.size < BLOCK) throw cutOff('the header', BLOCK, file.size);
  const fixed = file.bytes(0, BLOCK);
  const count = numberIn(fieldText(fixed, 252, 4), 'the number of signals', isCount);
  checkShape(count, 0);
  const start = BLOCK * (count + 1);
  numberIn(fieldText(fixed, 184, 8), `its size, for ${count} signals,`, (size) => size === start);
  if (file.size < start) throw cutOff('the header', start, file.size);
  const isBdf = fixed[0] === 0xff;
  const signals = withEmotivKinds(readSignals(file.bytes(BLOCK, start - BLOCK), count, isBdf));
  const bytes = signals.reduce((sum, signal) => sum + signal.count * signal.type.bytes, 0);
  if (bytes === 0) throw new Error('It has no signals.');
  const claimed = numberIn(fieldText(fixed, 236, 8), 'the number of records', (value) => isCount(value + 1));
  const seconds = numberIn(fieldText(fixed, 244, 8), 'the duration of a record', (value) => value >= 0);
  const records = { start, bytes, seconds, count: claimed };
  return {
    isDiscontinuous: /^[EB]DF\+D/.test(fieldText(fixed, 192, 44)),
    records: { ...records, count: countRecords(file, records, signals, context) },
    signals: signals.filter((signal) => signal.count > 0),
  };
}
