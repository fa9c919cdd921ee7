// Says which EEG channels of a file are dead, and keeps a marker that is named like one from being learned from.
import { listed } from '../../data/describe';
import { findFault, type Fault } from '../../signal/quality';
import type { RawSignal, ReadContext } from '../reader';

const ADVICE = 'Check the electrodes, or drop the channels with bci-channels.';

export function inspect(signal: RawSignal, context: ReadContext): RawSignal {
  const eeg = signal.channels.filter(({ kind }) => kind === 'eeg');
  if (eeg.length === 0) {
    const kinds = signal.channels.map(({ name, kind, unit }) => `${name} (${[kind, unit].filter(Boolean).join(', ')})`);
    context.warn(`By their names and units, none of its channels is EEG: ${listed(kinds, 4)}.`);
  }
  const faults = new Map(eeg.map((channel) => [channel, findFault(channel.samples)]));
  const report = (fault: Fault, sentence: (names: string) => string): void => {
    const names = eeg.filter((channel) => faults.get(channel) === fault).map(({ name }) => name);
    if (names.length > 0) context.warn(sentence(listed(names)));
  };
  report('flat', (names) => `Flat for much or all of the time: ${names}. ${ADVICE}`);
  report('railed', (names) => `Railed (stuck at the end of the range): ${names}. ${ADVICE}`);
  // Where all are steps, this is a test signal and there is nothing else to learn from.
  if (![...faults.values()].includes(undefined)) return signal;
  report('stepped', (names) => `Not taken as EEG, since they only step between a few values, like markers: ${names}.`);
  const channels = signal.channels.map((channel) => {
    return faults.get(channel) === 'stepped' ? { ...channel, kind: 'other' } : channel;
  });
  return { ...signal, channels };
}
