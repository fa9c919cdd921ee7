// From what a reader decoded to what the pack promises: named and typed channels, finite microvolts, and events.
import { listed } from '../../data/describe';
import { kindOf, tidyNames } from '../../data/channel-kinds';
import { closeGaps, warnOfLostEvents } from './gaps';
import { checkEventCount } from '../limits';
import type { RawChannel, RawEvent, RawRecording, RawSignal, RawTrials, ReadContext } from '../reader';
import { channelEvents } from './triggers';
import { isGarbled, isUnstated, looksLikeVolts, microvoltsPer } from '../../data/units';

const VOLTAGES = new Set(['eeg', 'bad', 'eog', 'ecg', 'emg']);

function unstatedScale(channels: readonly RawChannel[], context: ReadContext): number {
  if (context.options.unit !== 'auto') return microvoltsPer(context.options.unit)!;
  if (!looksLikeVolts(channels.map(({ samples }) => samples))) return 1;
  context.note('taken as volts');
  return 1e6;
}

function toMicrovolts(channels: readonly RawChannel[], context: ReadContext): void {
  const unstated = new Set(channels.filter(({ kind, unit }) => VOLTAGES.has(kind!) && isUnstated(unit)));
  const guess = unstatedScale([...unstated], context);
  const garbled = channels.find(({ unit }) => isGarbled(unit));
  if (garbled && context.options.unit === 'auto') {
    context.warn(
      `The unit "${garbled.unit}" is garbled, and was taken as ${guess === 1 ? 'micro' : ''}volts. Set "unit" if that is wrong.`,
    );
  }
  for (const channel of channels) {
    const { samples, unit = '' } = channel;
    const scale = unstated.has(channel) ? guess : (microvoltsPer(unit) ?? 1);
    if (scale !== 1) for (let at = 0; at < samples.length; at++) samples[at] *= scale;
  }
}

/** Where its units leave a file with no EEG, the option `unit` overrules them. */
function overruleUnits(channels: readonly RawChannel[], context: ReadContext): readonly RawChannel[] {
  if (context.options.unit === 'auto' || channels.some(({ kind }) => kind === 'eeg')) return channels;
  return channels.map((channel) => {
    const isMisread = kindOf(channel.name) === 'eeg' && kindOf(channel.name, channel.unit) !== 'eeg';
    return isMisread ? { ...channel, kind: 'eeg', unit: undefined } : channel;
  });
}

/** As MNE does: an event is clipped to the recording, and one that lies outside it is dropped. */
function clipEvents({ events = [], channels, rate }: RawRecording, context: ReadContext): RawEvent[] {
  const end = channels[0].samples.length / rate;
  const isInside = ({ onset, duration = 0 }: RawEvent): boolean => onset <= end && onset + duration >= 0;
  warnOfLostEvents(
    events.filter((event) => !isInside(event)),
    'outside the recording',
    context,
  );
  return events.filter(isInside).map(({ onset, duration = 0, label }) => {
    const start = Math.max(onset, 0);
    return { onset: start, duration: Math.max(Math.min(duration - (start - onset), end - start), 0), label };
  });
}

function checkFinite({ channels, length }: RawTrials): void {
  for (const { name, samples } of channels) {
    const at = samples.findIndex((value) => !Number.isFinite(value));
    if (at < 0) continue;
    throw new Error(
      `Trial ${Math.floor(at / length) + 1} has ${samples[at]} in channel ${name}. Remove that trial, or fill it in.`,
    );
  }
}

/** Every channel of the result has a kind. */
export function tidy(raw: RawSignal, context: ReadContext): RawSignal {
  const { rate } = raw;
  if (!(rate > 0 && Number.isFinite(rate))) throw new Error(`Its sampling rate is ${rate}, so it is damaged.`);
  const names = tidyNames(raw.channels.map(({ name }) => name));
  const all = raw.channels.map((channel, index) => ({
    ...channel,
    name: names[index],
    kind: channel.kind ?? kindOf(channel.name, channel.unit),
  }));
  const channels = overruleUnits(all, context).filter(({ kind }) => kind !== 'trigger' && kind !== 'counter');
  if (channels.length === 0) throw new Error(`It has no signals${all.length ? `, only ${listed(names)}` : ''}.`);
  if (channels[0].samples.length === 0) throw new Error('It has no samples.');
  toMicrovolts(channels, context);
  if (raw.kind === 'trials') {
    checkFinite({ ...raw, channels });
    return { ...raw, channels };
  }
  const triggers = all.filter(({ kind }) => kind === 'trigger').map((channel) => channelEvents(channel, rate, context));
  const events = [raw.events ?? [], ...triggers].flat();
  checkEventCount(events.length);
  return closeGaps({ ...raw, channels, events: clipEvents({ ...raw, channels, events }, context) }, context);
}
