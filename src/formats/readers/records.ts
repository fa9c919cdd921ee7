// What EDF, BDF and GDF share: a header, then records that hold a few samples of each signal in turn.
import { listed, tally } from '../../data/describe';
import { allocateRows } from '../limits';
import type { InputFile, RawEvent, ReadContext } from '../reader';
import { SAMPLE_TYPES, type SampleType } from './sample-types';
import { channelEvents, silenceRestingLevel } from '../clean/triggers';

export interface StoredSignal {
  readonly name: string;
  readonly kind: string;
  readonly unit: string;
  readonly type: SampleType;
  /** Samples in a record. */
  readonly count: number;
  /** Bytes from the start of a record. */
  readonly offset: number;
  readonly physical: readonly [min: number, max: number];
  readonly digital: readonly [min: number, max: number];
}

export interface Records {
  readonly start: number;
  readonly count: number;
  /** Of one record. */
  readonly bytes: number;
  readonly seconds: number;
}

const BLOCK_BYTES = 2 ** 20;
/** BioSemi's 24-bit Status has the trigger inputs in its low 16 bits, and the amplifier's state above them. */
const TRIGGER_BITS = 0xffff;

export function isMeasured({ kind }: StoredSignal): boolean {
  return !['annotations', 'trigger', 'counter'].includes(kind);
}

/** Rounded, so that 25 samples in 0.1 s are 250 Hz exactly. */
export function rateOf({ count }: StoredSignal, { seconds }: Records): number {
  return Number((count / seconds).toPrecision(14));
}

/** The records, about a megabyte at a time. */
export function* recordBlocks(
  file: InputFile,
  { start, count, bytes }: Omit<Records, 'seconds'>,
): Generator<{ block: Buffer; first: number; count: number }> {
  const step = Math.ceil(BLOCK_BYTES / bytes);
  for (let first = 0; first < count; first += step) {
    const some = Math.min(step, count - first);
    yield { block: file.bytes(start + first * bytes, some * bytes), first, count: some };
  }
}

/** Fills a row for each signal with its digital values. */
export function readRecords(
  file: InputFile,
  records: Records,
  signals: readonly StoredSignal[],
  rows: readonly Float64Array[],
): void {
  for (const { block, first, count } of recordBlocks(file, records)) {
    const view = new DataView(block.buffer);
    signals.forEach(({ type, offset, count: each }, index) => {
      if (each === 1) return type.decode(view, offset, records.bytes, rows[index], first, count);
      for (let record = 0; record < count; record++) {
        type.decode(view, record * records.bytes + offset, type.bytes, rows[index], (first + record) * each, each);
      }
    });
  }
}

/** From digital to physical values, in place. */
export function calibrate(row: Float64Array, { name, physical, digital }: StoredSignal, context: ReadContext): void {
  const gain = (physical[1] - physical[0]) / (digital[1] - digital[0]);
  if (!Number.isFinite(gain) || gain === 0) {
    return context.warn(`The header gives ${name} no range, so its values are not scaled.`);
  }
  const offset = physical[0] - digital[0] * gain;
  for (let at = 0; at < row.length; at++) row[at] = row[at] * gain + offset;
}

/** The signals at the rate that most EEG channels have; of two such rates, the higher. */
export function atMainRate(signals: readonly StoredSignal[], seconds: number, context: ReadContext): StoredSignal[] {
  const eeg = signals.filter(({ kind }) => kind === 'eeg');
  const declared = eeg.filter(({ name }) => /^eeg/i.test(name));
  const voters = [declared, eeg, signals].find((some) => some.length > 0) ?? [];
  const [main] = [...tally(voters.map(({ count }) => count))].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [];
  const hertz = (count: number): string => `${Number((count / seconds).toFixed(3))} Hz`;
  const others = signals.filter(({ count }) => count !== main).map(({ name, count }) => `${name} (${hertz(count)})`);
  if (others.length > 0) context.warn(`Kept the channels at ${hertz(main)}, and left out ${listed(others)}.`);
  return signals.filter(({ count }) => count === main);
}

/** The events of the trigger signals. Each keeps its own rate, whatever that of the EEG. */
export function readTriggers(
  file: InputFile,
  records: Records,
  signals: readonly StoredSignal[],
  context: ReadContext,
): RawEvent[] {
  const triggers = signals.filter(({ kind }) => kind === 'trigger');
  const rows = triggers.map(({ count }) => allocateRows(1, records.count * count)[0]);
  if (triggers.length > 0) readRecords(file, records, triggers, rows);
  return triggers.flatMap((signal, index) => {
    const samples = rows[index];
    const isStatus = signal.type === SAMPLE_TYPES.int24 && /^status$/i.test(signal.name);
    if (!isStatus) calibrate(samples, signal, context);
    for (let at = 0; at < samples.length; at++)
      samples[at] = isStatus ? samples[at] & TRIGGER_BITS : Math.round(samples[at]);
    silenceRestingLevel(samples);
    return channelEvents({ name: signal.name, samples }, rateOf(signal, records), context);
  });
}
