// What MNE calls `info`: the rate, and each channel's name, kind and calibration.
import { listed, plural } from '../../../data/describe';
import { kindOf } from '../../../data/channel-kinds';
import { fieldText } from '../../open/decode-text';
import { checkShape } from '../../limits';
import type { RawChannel, ReadContext } from '../../reader';
import { looksLikeVolts } from '../../../data/units';
import { BLOCKS, TAGS } from './codes';
import { damaged, type Block } from './tags';

export interface ChannelInfo {
  readonly name: string;
  readonly kind: string;
  readonly isVolts: boolean;
  /** Raw samples are multiplied by both of these, and epochs only by `cal`. */
  readonly range: number;
  readonly cal: number;
}

export interface Info {
  readonly rate: number;
  readonly channels: readonly ChannelInfo[];
  /** Seconds since 1970. */
  readonly date?: number;
  /** Projectors that are not yet applied to the samples. */
  readonly pending: number;
}

const CHANNEL_BYTES = 96;
const VOLTS = 107;
const KINDS = new Map([
  ...[2, 802, 803, 902].map((code): [number, string] => [code, 'eeg']),
  [3, 'trigger'],
  [202, 'eog'],
  [302, 'emg'],
  [402, 'ecg'],
]);

/** Seconds, and perhaps microseconds. */
export function dateIn(block: Block): number | undefined {
  const [seconds, micros = 0] = block.numbers(TAGS.date);
  // MNE once wrote this pair for "no date".
  return seconds === undefined || micros === 2 ** 31 - 1 ? undefined : seconds + micros / 1e6;
}

export function readInfo(root: Block): Info {
  const [info] = root.find(BLOCKS.info);
  if (!info?.isClosed) throw damaged('its list of channels is missing or cut off');
  const tags = info.tags.filter(({ kind }) => kind === TAGS.channel);
  checkShape(tags.length, 0);
  if (
    tags.length === 0 ||
    tags.length !== info.number(TAGS.channelCount) ||
    tags.some(({ size }) => size < CHANNEL_BYTES)
  ) {
    throw damaged('its channels are not as many as it says');
  }
  const bads = new Set(root.find(BLOCKS.bads).flatMap((block) => block.names(TAGS.names)));
  // Names of over 15 letters are given again in full.
  const extended = info.find(BLOCKS.channel);
  const channels = tags.map((tag, index) => {
    const bytes = info.content(tag);
    const short = fieldText(bytes, 80, 16);
    const name = extended[index]?.text(TAGS.longName) ?? short;
    const stated = KINDS.get(bytes.readInt32BE(8)) ?? 'other';
    // Scripts call every channel EEG, their counters and triggers too.
    const kind = stated === 'eeg' ? kindOf(name) : stated;
    return {
      name,
      kind: kind === 'eeg' && (bads.has(name) || bads.has(short)) ? 'bad' : kind,
      isVolts: stated === 'eeg' || bytes.readInt32BE(72) === VOLTS,
      range: bytes.readFloatBE(12),
      cal: bytes.readFloatBE(16),
    };
  });
  const pending = info.find(BLOCKS.projector).filter((item) => !item.number(TAGS.isApplied)).length;
  return { rate: info.number(TAGS.rate) ?? NaN, channels, date: dateIn(info), pending };
}

/** Calibrates the rows in place. */
export function channelsOf(
  { channels, pending }: Info,
  rows: readonly Float64Array[],
  gainOf: (channel: ChannelInfo) => number,
  context: ReadContext,
): RawChannel[] {
  channels.forEach((channel, index) => {
    const [row, gain] = [rows[index], gainOf(channel)];
    if (gain !== 1) for (let at = 0; at < row.length; at++) row[at] *= gain;
  });
  const bads = channels.filter(({ kind }) => kind === 'bad').map(({ name }) => name);
  if (bads.length > 0) context.warn(`It marks ${listed(bads)} as bad, so nothing is learned from them.`);
  if (pending > 0) {
    context.warn(
      `Its ${plural(pending, 'projector')} had not been applied. If they should be, save it after apply_proj().`,
    );
  }
  // MNE takes whatever a script hands it as volts.
  const eeg = rows.filter((_, index) => channels[index].kind === 'eeg');
  const isDoubtful = eeg.some((row) => row.some((value) => Math.abs(value) > 1)) && !looksLikeVolts(eeg);
  const isOverruled = isDoubtful && context.options.unit !== 'auto';
  if (isDoubtful && !isOverruled) {
    context.warn('It states volts, but its values are far too large for that. If they are microvolts, set "unit".');
  }
  return channels.map(({ name, kind, isVolts }, index) => {
    const unit = isVolts && kind !== 'trigger' && !isOverruled ? 'V' : undefined;
    return { name, kind, unit, samples: rows[index] };
  });
}
