// BCI2000's .dat: a header of text, and then for each sample its channels and its states.
import { listed } from '../../../data/describe';
import { endOfContent } from '../../open/input-file';
import { allocateRows } from '../../limits';
import type { InputFile, RawChannel, RawRecording, ReadContext, Reader } from '../../reader';
import { recordBlocks } from '../records';
import { FIRST_LINE, readHeader, type Header } from './header';
import { readStates } from './states';

/** What BCI2000's own reader takes, in microvolts. */
const DEFAULT_GAIN = '0.033';

/** `0.1muV` is 0.1 of `uV`. */
function quantity(text = ''): { value: number; unit: string } {
  const [, number, unit = ''] = /^([-+]?[\d.]+(?:e[-+]?\d+)?)([^\d.+*/-]*)$/i.exec(text) ?? [];
  return { value: Number(number), unit: unit.replace(/^mu(?=V)/, 'u') };
}

function rateOf({ values }: Header): number {
  const [text] = values('SamplingRate');
  const { value, unit } = quantity(text);
  if (value > 0 && /^(k?Hz)?$/i.test(unit)) return /^k/i.test(unit) ? 1000 * value : value;
  throw new Error(`The header is damaged: its SamplingRate is ${text ? `"${text}"` : 'missing'}.`);
}

/** Calibrates the rows in place. A gain with no unit gives microvolts. */
function channelsOf({ values }: Header, rows: readonly Float64Array[], context: ReadContext): RawChannel[] {
  const [names, offsets, gains] = ['ChannelNames', 'SourceChOffset', 'SourceChGain'].map(values);
  const nameOf = (index: number): string => names[index] || `ch${index + 1}`;
  const bare = rows.map((_, index) => nameOf(index)).slice(gains.length);
  if (bare.length > 0) context.warn(`It gives ${listed(bare)} no gain. Took ${DEFAULT_GAIN} µV, as BCI2000 does.`);
  return rows.map((samples, index) => {
    const [{ value: gain, unit }, offset] = [quantity(gains[index] ?? DEFAULT_GAIN), parseFloat(offsets[index]) || 0];
    if (!Number.isFinite(gain))
      throw new Error(`The header is damaged: the gain of ${nameOf(index)} is "${gains[index]}".`);
    for (let at = 0; at < samples.length; at++) samples[at] = (samples[at] - offset) * gain;
    return { name: nameOf(index), unit: unit || 'uV', samples };
  });
}

/** Before any zeros that a crash left. States often end in zeros of their own, but then so do the sample's before. */
function countFrames(file: InputFile, start: number, bytes: number): number {
  const [whole, filled] = [Math.floor((file.size - start) / bytes), endOfContent(file) - start];
  const reached = Math.ceil(filled / bytes);
  if (reached >= whole || reached < 2) return Math.min(Math.max(reached, 0), whole);
  const before = file.bytes(start + (reached - 2) * bytes, bytes);
  return before.subarray(filled - (reached - 1) * bytes).some(Boolean) ? reached - 1 : reached;
}

function read(file: InputFile, context: ReadContext): RawRecording {
  const header = readHeader(file);
  const { start, type } = header;
  const rate = rateOf(header);
  const bytes = header.channels * type.bytes + header.stateBytes;
  const frames = { start, bytes, count: countFrames(file, start, bytes) };
  if (frames.count === 0) throw new Error('It has a header, and no samples.');
  if (start + frames.count * bytes < file.size) {
    context.warn(`The file is cut off, or ends in zeros. Read its ${frames.count} whole samples.`);
  }
  const rows = allocateRows(header.channels, frames.count);
  for (const { block, first, count } of recordBlocks(file, frames)) {
    const view = new DataView(block.buffer);
    rows.forEach((row, index) => type.decode(view, index * type.bytes, bytes, row, first, count));
  }
  const events = readStates(file, frames, header, rate, context);
  return { kind: 'recording', rate, channels: channelsOf(header, rows, context), events };
}

export const bci2000: Reader = {
  name: 'BCI2000',
  // Too many other programs call their files .dat.
  extensions: [],
  recognises(head) {
    const start = head.toString('latin1', 0, 256);
    return start.startsWith('BCI2000V=') || FIRST_LINE.test(start);
  },
  read,
};
