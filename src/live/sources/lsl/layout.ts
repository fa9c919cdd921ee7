// What each channel of a stream is, by the same rules as for files.
import { listed } from '../../../data/describe';
import { kindOf, kindOfType, tidyNames } from '../../../data/channel-kinds';
import { isUnstated, microvoltsPer } from '../../../data/units';
import type { ChannelInfo } from '../../../data/lsl-description';
import { parseList } from '../../../options/syntax';
import { quote, StreamError } from './error';
import type { StreamInfo } from './info';
import type { InletOptions } from './options';

export interface Column {
  /** Its place in the stream's samples. */
  readonly index: number;
  readonly name: string;
  readonly kind: string;
  /** What makes microvolts of a voltage, and 1 for anything else. Undefined for a voltage with no unit. */
  readonly scale: number | undefined;
}

export interface Layout {
  readonly signals: readonly Column[];
  readonly triggers: readonly Column[];
  readonly warnings: readonly string[];
}

const VOLTAGES = new Set(['eeg', 'eog', 'ecg', 'emg']);
const LONGEST_NAME = 100;
/** Types that say nothing of what is measured. */
const VAGUE = /^(exg|data|signals?|raw)$/i;
/** A converter's steps, whose size the stream does not give. */
const COUNTS = /^(counts?|adc|lsb)$/i;

const statedKind = (type: string): string | undefined => (VAGUE.test(type) ? undefined : kindOfType(type));
/** MNE-LSL writes a unit as the power of ten that multiplies the SI unit. Its 0 may mean volts, or no unit at all. */
const powerOfTen = (unit: string): number | undefined => (/^-?\d$/.test(unit) ? Number(unit) : undefined);

/** Programs often type every channel as EEG, so a name such as AccX outranks that. */
function columnKind(name: string, { type, unit }: ChannelInfo, streamType: string): string {
  const stated = statedKind(type);
  const named = kindOf(name, stated || powerOfTen(unit) !== undefined ? undefined : unit);
  if (stated === 'other' && (named === 'trigger' || named === 'counter')) return named;
  if (stated && stated !== 'eeg') return stated;
  if (named !== 'eeg' || stated) return named;
  return statedKind(streamType) === 'trigger' ? 'other' : (statedKind(streamType) ?? 'eeg');
}

function scaleOf(kind: string, unit: string, chosen: InletOptions['unit']): number | undefined {
  if (!VOLTAGES.has(kind)) return microvoltsPer(unit) ?? 1;
  if (chosen !== 'auto') return microvoltsPer(chosen);
  const power = powerOfTen(unit);
  if (isUnstated(unit) || power === 0) return undefined;
  return power === undefined ? (microvoltsPer(unit) ?? 1) : 10 ** (power + 6);
}

function describedChannels(info: StreamInfo, names: readonly string[], warnings: string[]): ChannelInfo[] {
  const { channelCount, channels } = info;
  if (names.length > 0 && names.length !== channelCount)
    throw new StreamError(`It has ${channelCount} channels, but "channels" names ${names.length}. Name each one.`);
  const fits = channels.length === channelCount;
  if (names.length === 0 && !(fits && channels.some(({ label }) => label))) {
    const found = fits || channels.length === 0 ? 'names none' : `describes ${channels.length}`;
    warnings.push(
      `It ${found} of its ${channelCount} channels, so a counter or trigger could pass for EEG. Name them in "channels".`,
    );
  }
  return Array.from({ length: channelCount }, (_, index) => {
    const { label, type, unit } = fits ? channels[index] : { label: '', type: '', unit: '' };
    return { label: (names[index] ?? label).slice(0, LONGEST_NAME), type, unit };
  });
}

export function layoutOf(info: StreamInfo, options: Pick<InletOptions, 'channels' | 'drop' | 'unit'>): Layout {
  const warnings: string[] = [];
  const channels = describedChannels(info, parseList(options.channels), warnings);
  const names = tidyNames(channels.map(({ label }) => label));
  const dropped = parseList(options.drop).map((name) => {
    const index = names.findIndex((each) => each.toLowerCase() === name.toLowerCase());
    if (index < 0) throw new StreamError(`It has no channel "${name}" to drop. It has ${listed(names)}.`);
    return index;
  });
  const columns = channels
    .map((channel, index) => {
      const kind = columnKind(names[index], channel, info.type);
      return { index, name: names[index], kind, scale: scaleOf(kind, channel.unit, options.unit) };
    })
    .filter(({ index }) => !dropped.includes(index));
  const signals = columns.filter(({ kind }) => kind !== 'trigger' && kind !== 'counter');
  if (signals.length === 0) throw new StreamError(`It has no signals left among ${listed(names)}.`);
  const units = signals.filter(({ kind }) => VOLTAGES.has(kind)).map(({ index }) => channels[index].unit);
  const foreign = units.find(
    (unit) => COUNTS.test(unit) || !(isUnstated(unit) || microvoltsPer(unit) || powerOfTen(unit) !== undefined),
  );
  if (foreign && options.unit === 'auto')
    warnings.push(`Its unit ${quote(foreign)} is not a voltage, so its values pass unscaled, not as microvolts.`);
  return { signals, triggers: columns.filter(({ kind }) => kind === 'trigger'), warnings };
}
