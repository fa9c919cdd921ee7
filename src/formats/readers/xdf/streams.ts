// The first pass over an XDF file: which streams it has, how long they are, and their clock offsets.
import { listed } from '../../../data/describe';
import { checkShape } from '../../limits';
import type { InputFile } from '../../reader';
import { SAMPLE_TYPES, type SampleType } from '../sample-types';
import { chunksOf, TAGS } from './chunks';
import type { ClockOffset } from './clock';
import { channelsOf, parseDescription, textOf, type ChannelInfo } from '../../../data/lsl-description';

export interface Stream {
  readonly id: number;
  readonly name: string;
  readonly type: string;
  /** 0 for an irregular stream. */
  readonly rate: number;
  /** Absent for strings. */
  readonly sampleType?: SampleType;
  readonly channels: readonly ChannelInfo[];
  readonly offsets: ClockOffset[];
  samples: number;
  isClosed: boolean;
}

const FORMATS = new Map<string, SampleType | undefined>([
  ['string', undefined],
  ['int8', SAMPLE_TYPES.int8],
  ['int16', SAMPLE_TYPES.int16],
  ['int32', SAMPLE_TYPES.int32],
  ['int64', SAMPLE_TYPES.int64],
  ['float32', SAMPLE_TYPES.float32],
  ['double64', SAMPLE_TYPES.float64],
]);
const MOST_STREAMS = 1000;
const MOST_HEADER_BYTES = 2 ** 24;

async function describeStream(id: number, xml: string): Promise<Stream> {
  const info = await parseDescription(xml).catch((error: Error) => {
    throw new Error(`A stream's header is damaged: ${error.message}`);
  });
  const name = textOf(info, 'name') || `stream ${id}`;
  const [count, rate] = [Number(textOf(info, 'channel_count') || NaN), Number(textOf(info, 'nominal_srate') || NaN)];
  const format = textOf(info, 'channel_format');
  if (!(Number.isInteger(count) && count >= 0 && rate >= 0 && rate < Infinity && FORMATS.has(format))) {
    throw new Error(`The header of "${name}" is damaged: it needs a channel count, a rate and a known format.`);
  }
  checkShape(count, 0);
  const described = channelsOf(info);
  // A list of another length cannot be matched to the channels.
  const channels =
    described.length === count ? described : Array.from({ length: count }, () => ({ label: '', type: '', unit: '' }));
  const type = textOf(info, 'type');
  return { id, name, type, rate, sampleType: FORMATS.get(format), channels, offsets: [], samples: 0, isClosed: false };
}

export async function findStreams(file: InputFile, onRemains: (bytes: number) => void): Promise<Stream[]> {
  const streams = new Map<number, Stream>();
  for (const { tag, stream: id, content } of chunksOf(file, onRemains)) {
    const stream = streams.get(id);
    if (tag === TAGS.header) {
      if (stream || content.bytes.length > MOST_HEADER_BYTES) throw content.damaged();
      if (streams.size === MOST_STREAMS)
        throw new Error(`It has more than ${MOST_STREAMS} streams, which is the limit.`);
      streams.set(id, await describeStream(id, content.text()));
    } else if (!stream) throw content.damaged();
    else if (tag === TAGS.footer) stream.isClosed = true;
    else if (tag === TAGS.clockOffset) stream.offsets.push({ time: content.double(), offset: content.double() });
    else {
      const count = content.count();
      const smallestSample = 1 + stream.channels.length * (stream.sampleType?.bytes ?? 2);
      if (count * smallestSample > content.bytes.length) throw content.damaged();
      stream.samples += count;
    }
  }
  return [...streams.values()];
}

export function isMarkerStream({ sampleType, type, rate, channels }: Stream): boolean {
  return !sampleType || /marker|event|trigger|stim/i.test(type) || (rate === 0 && channels.length === 1);
}

/** The stream that `wanted` names, or else the only one that can be the EEG. */
export function chooseStream(streams: readonly Stream[], wanted: string): Stream {
  const list = (some: readonly Stream[]): string =>
    listed(some.map(({ id, name, type, samples }) => `${id} "${name}" (${type || 'no type'}, ${samples} samples)`));
  const signals = streams.filter((stream) => !isMarkerStream(stream) && stream.samples * stream.channels.length > 0);
  const is = (text: string, other: string): boolean => text.toLowerCase() === other.toLowerCase();
  const choices = wanted
    ? [
        signals.filter(({ name }) => is(name, wanted)),
        signals.filter(({ id, type }) => is(type, wanted) || String(id) === wanted),
      ]
    : [signals.filter(({ type }) => is(type, 'eeg')), signals];
  const found = choices.find(({ length }) => length > 0);
  if (!found) {
    if (!streams.some(({ samples }) => samples > 0)) {
      throw new Error(`It has a header, and no samples. Its streams are: ${list(streams) || 'none'}.`);
    }
    const what = wanted ? `signal stream "${wanted}"` : 'stream with a signal in it';
    throw new Error(`It has no ${what}. Its streams are: ${list(streams)}.`);
  }
  if (found.length > 1) throw new Error(`Set "stream" to the name or number of one of its streams: ${list(found)}.`);
  return found[0];
}
