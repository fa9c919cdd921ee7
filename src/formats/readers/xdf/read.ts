// XDF, as LabRecorder writes it: one stream gives the signals, and every marker stream gives events.
import { listed } from '../../../data/describe';
import { kindOf, kindOfType } from '../../../data/channel-kinds';
import { warnOfLostEvents } from '../../clean/gaps';
import { allocateRows, checkEventCount, sizeText } from '../../limits';
import type { InputFile, RawChannel, RawEvent, RawRecording, ReadContext, Reader } from '../../reader';
import { isNoise, triggerEvents } from '../../clean/triggers';
import { chunksOf, TAGS, type Cursor } from './chunks';
import { synchronise } from './clock';
import { chooseStream, findStreams, isMarkerStream, type Stream } from './streams';
import { Timeline } from './timeline';

interface Contents {
  readonly stream: Stream;
  readonly stamps: Float64Array;
  /** Of a stream of numbers. */
  readonly rows: readonly Float64Array[];
  /** Of a stream of strings: one for each sample. */
  readonly texts: string[];
  filled: number;
}

const RATE_TOLERANCE = 0.01;

function makeRoom(stream: Stream): Contents {
  const { sampleType, channels, samples } = stream;
  const rows = sampleType ? allocateRows(channels.length, samples) : [];
  return { stream, stamps: allocateRows(1, samples)[0], rows, texts: [], filled: 0 };
}

function readChunk(content: Cursor, contents: Contents): void {
  const { stamps, rows, texts } = contents;
  const { sampleType, channels, rate } = contents.stream;
  const view = new DataView(content.bytes.buffer, content.bytes.byteOffset, content.bytes.length);
  for (let left = content.count(); left > 0; left--) {
    const at = contents.filled++;
    const stampBytes = content.byte();
    // A sample with no stamp follows on from the one before.
    stamps[at] = stampBytes === 8 ? content.double() : (stamps[at - 1] ?? 0) + (rate && 1 / rate);
    if ((stampBytes !== 0 && stampBytes !== 8) || !Number.isFinite(stamps[at])) throw content.damaged();
    if (sampleType) {
      const from = content.take(rows.length * sampleType.bytes);
      for (let row = 0; row < rows.length; row++) rows[row][at] = sampleType.get(view, from + row * sampleType.bytes);
    } else {
      const parts = channels.map(() => content.text(content.count()).trim());
      const text = parts.filter(Boolean).join('/');
      if (text) texts[at] = text;
    }
  }
  if (content.at !== content.bytes.length) throw content.damaged();
}

function readContents(file: InputFile, streams: readonly Stream[]): Contents[] {
  const all = new Map(streams.map((stream) => [stream.id, makeRoom(stream)]));
  for (const { tag, stream, content } of chunksOf(file)) {
    if (tag === TAGS.samples && all.has(stream)) readChunk(content, all.get(stream)!);
  }
  for (const { stamps, stream } of all.values()) synchronise(stamps, stream.offsets);
  return [...all.values()];
}

/** With onsets in the recorder's time. Numbers at a regular rate are a trigger channel. */
function markersOf({ stream, stamps, rows, texts }: Contents, context: ReadContext): RawEvent[] {
  if (!stream.sampleType) return texts.flatMap((label, at) => ({ onset: stamps[at], label }));
  if (stream.rate > 0) {
    const lines = rows.filter((samples) => !isNoise({ name: `stream "${stream.name}"`, samples }, context));
    return lines.flatMap((row) => triggerEvents(row, 1).map(({ onset, label }) => ({ onset: stamps[onset], label })));
  }
  checkEventCount(stamps.length);
  return Array.from(stamps, (onset, at) => ({ onset, label: rows.map((row) => row[at]).join('/') }));
}

function channelsOf({ stream, rows }: Contents): RawChannel[] {
  return stream.channels.map(({ label, type, unit }, index) => {
    // Many outlets call every channel EEG, their counters and triggers too.
    const [named, stated = named] = [kindOf(label, unit), kindOfType(type)];
    return { name: label, unit, kind: named === 'eeg' ? stated : named, samples: rows[index] };
  });
}

function placeMarkers(markers: RawEvent[], timeline: Timeline, rate: number, context: ReadContext): RawEvent[] {
  checkEventCount(markers.length);
  if (markers.length > 0 && timeline.overlaps) {
    throw new Error(
      'Its time stamps run back over themselves, with no clock offsets to say why, so its markers cannot be placed.',
    );
  }
  const placed = markers.map(({ onset, label }) => ({ onset: (timeline.indexAt(onset) ?? NaN) / rate, label }));
  const lost = placed.filter(({ onset }) => Number.isNaN(onset));
  warnOfLostEvents(lost, 'from times with no samples', context);
  return placed.filter(({ onset }) => !Number.isNaN(onset));
}

async function read(file: InputFile, context: ReadContext): Promise<RawRecording> {
  const streams = await findStreams(file, (bytes) =>
    context.warn(`Left out its last ${sizeText(bytes)}, which hold no whole chunk.`),
  );
  const main = chooseStream(streams, context.options.stream);
  const rate = main.rate || context.options.rate;
  if (!rate) throw new Error(`Stream "${main.name}" states no sampling rate. Give it as "rate".`);
  if (!main.isClosed) context.warn('The recording was not closed, or the file is cut off. Read what is there.');
  const others = streams.filter((stream) => stream !== main && stream.samples > 0);
  const unread = others.filter((stream) => !isMarkerStream(stream)).map(({ name }) => `"${name}"`);
  if (unread.length > 0) context.warn(`Read stream "${main.name}", and left out ${listed(unread)}.`);

  const [signal, ...markers] = readContents(file, [main, ...others.filter(isMarkerStream)]);
  const timeline = new Timeline(signal.stamps, rate);
  const { measuredRate } = timeline;
  if (Math.abs(measuredRate / rate - 1) > RATE_TOLERANCE) {
    context.warn(`Its rate is given as ${rate} Hz, but by its time stamps it is ${measuredRate.toFixed(1)} Hz.`);
  }
  return {
    kind: 'recording',
    rate,
    channels: channelsOf(signal),
    events: placeMarkers(
      markers.flatMap((contents) => markersOf(contents, context)),
      timeline,
      rate,
      context,
    ),
    breaks: timeline.stretches.map(({ start }) => start),
  };
}

export const xdf: Reader = {
  name: 'XDF',
  extensions: ['.xdf', '.xdfz'],
  recognises: (head) => head.toString('latin1', 0, 4) === 'XDF:',
  read,
};
