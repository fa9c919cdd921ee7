// The .vhdr file, as in Brain Products' "BrainVision Core Data Format" and the older, wider exchange format.
import { checkShape } from '../../limits';
import type { InputFile } from '../../reader';
import { isGarbled, isUnstated } from '../../../data/units';
import { fieldsOf, readSections, type Entry } from './sections';

export interface ChannelInfo {
  readonly name: string;
  readonly resolution: number;
  readonly unit: string;
  readonly kind?: string;
}

export interface VisionHeader {
  readonly rate: number;
  readonly channels: readonly ChannelInfo[];
  /** The V-Amp's recorder stores one channel more than it lists, after the others. */
  readonly unlisted: number;
  /** Channel after channel, rather than sample after sample. */
  readonly isVectorized: boolean;
  readonly isAscii: boolean;
  /** Samples in each channel, where the header says. */
  readonly points?: number;
  /** A value from [Common Infos], [Binary Infos] or [ASCII Infos]. Empty where there is none. */
  setting(key: string): string;
  /** A setting that is a whole number, by default 0. */
  count(key: string): number;
}

function readChannel(entry: Entry | undefined, number: number): ChannelInfo {
  if (!entry) throw new Error(`[Channel Infos] has no Ch${number}, so the header is damaged or cut off.`);
  const [name, , step, unit] = fieldsOf(entry);
  const resolution = Number(step || 1);
  // A decimal comma would push the fraction into the unit's place.
  if (!resolution || !Number.isFinite(resolution) || /^\d+$/.test(unit ?? '')) {
    throw new Error(`Line ${entry.line}: "${entry.value}" needs a resolution such as 0.1 in its third field.`);
  }
  return {
    name,
    resolution,
    unit: unit || 'uV',
    kind: unit && isUnstated(unit) && !isGarbled(unit) ? 'other' : undefined,
  };
}

export function readHeader(file: InputFile): VisionHeader {
  const sections = readSections(file);
  const setting = (key: string): string =>
    ['common infos', 'binary infos', 'ascii infos']
      .map((section) => sections.get(section)?.get(key.toLowerCase())?.value)
      .find(Boolean) ?? '';
  const wrong = (key: string, needed: string): Error =>
    new Error(`The header's ${key} is ${setting(key) ? `"${setting(key)}"` : 'missing'}, where it needs ${needed}.`);
  const count = (key: string): number => {
    if (!/^\d{0,15}$/.test(setting(key))) throw wrong(key, 'a whole number');
    return Number(setting(key));
  };
  const choice = (key: string, ...choices: string[]): string => {
    const value = setting(key).toUpperCase() || choices[0];
    if (!choices.includes(value)) throw wrong(key, choices.join(' or '));
    return value;
  };

  choice('DataType', 'TIMEDOMAIN');
  const channelCount = count('NumberOfChannels');
  if (channelCount === 0) throw wrong('NumberOfChannels', 'a number from 1');
  checkShape(channelCount, 0);
  const interval = Number(setting('SamplingInterval'));
  if (!(interval > 0)) throw wrong('SamplingInterval', 'a number of microseconds');
  const infos = sections.get('channel infos');
  if (infos?.has(`ch${channelCount + 1}`))
    throw wrong('NumberOfChannels', `to count all ${infos.size} that are listed`);
  return {
    rate: 1e6 / interval,
    channels: Array.from({ length: channelCount }, (_, index) => readChannel(infos?.get(`ch${index + 1}`), index + 1)),
    unlisted: Number(/\.ahdr$/i.test(file.name) || /\.amrk$/i.test(setting('MarkerFile'))),
    isVectorized: choice('DataOrientation', 'MULTIPLEXED', 'VECTORIZED') === 'VECTORIZED',
    isAscii: choice('DataFormat', 'BINARY', 'ASCII') === 'ASCII',
    points: count('DataPoints') || undefined,
    setting,
    count,
  };
}
