// MNE's Raw: buffers of samples, each with all channels of one sample after another.
import { allocateRows } from '../../limits';
import type { RawRecording, ReadContext } from '../../reader';
import { BLOCKS, TAGS } from './codes';
import { readAnnotations, withStimEvents } from './events';
import { channelsOf, type Info } from './info';
import { damaged, typeOf, viewOf, type Block, type Tag } from './tags';

interface Piece {
  readonly block: Block;
  readonly tag: Tag;
  /** In the amplifier's count of samples. */
  readonly first: number;
  readonly count: number;
}

const BLOCK_BYTES = 2 ** 20;
/** Where MNE joined two recordings, or EEGLAB cut a stretch out. */
const SEAM = /^(edge\b.*|boundary)$/is;
const SKIPPED = /^bad_acq_skip$/i;

function piecesOf(block: Block, channels: number): Piece[] {
  const pieces: Piece[] = [];
  let [first, skipped] = [block.number(TAGS.firstSample) ?? 0, 0];
  for (const tag of block.tags) {
    if (tag.kind === TAGS.skip) skipped = block.numbers(tag)[0];
    if (tag.kind !== TAGS.buffer) continue;
    const count = tag.size / (channels * typeOf(tag).bytes);
    if (!Number.isInteger(count) || !(skipped >= 0))
      throw damaged(`the samples at byte ${tag.at} do not fit its channels`);
    // A skip counts buffers as long as the one that follows it.
    first += skipped * count;
    pieces.push({ block, tag, first, count });
    [first, skipped] = [first + count, 0];
  }
  return pieces;
}

function fill(rows: readonly Float64Array[], { block, tag, count }: Piece, start: number): void {
  const type = typeOf(tag);
  const frame = rows.length * type.bytes;
  const step = Math.ceil(BLOCK_BYTES / frame);
  for (let done = 0; done < count; done += step) {
    const some = Math.min(step, count - done);
    const view = viewOf(block.file, tag.at + done * frame, some * rows.length, type);
    rows.forEach((row, index) => type.decode(view, index * type.bytes, frame, row, start + done, some));
  }
}

/** `parts` are the files of a split recording, in order. */
export function readRaw(parts: readonly Block[], info: Info, context: ReadContext): RawRecording {
  const { rate } = info;
  const blocks = parts.flatMap((part) => part.find(...BLOCKS.raw).slice(0, 1));
  if (blocks.length < parts.length) throw damaged('one of its parts has no samples');
  const pieces = blocks.flatMap((block) => piecesOf(block, info.channels.length));
  if (pieces.length === 0) throw new Error('It has a header, and no samples.');
  const origin = pieces[0].first;
  const endOf = ({ first, count }: Piece): number => first + count - origin;
  const stray = pieces.find(({ first }, index) => index > 0 && first - origin < endOf(pieces[index - 1]));
  if (stray) throw new Error(`${stray.block.file.name} does not follow on from the part before it. Save it again.`);
  const length = endOf(pieces.at(-1)!);
  // A skip takes no room in the file, so a damaged one could ask for any amount of memory.
  if (length > 1000 * pieces.reduce((sum, { count }) => sum + count, 0)) throw damaged('nearly all of it is skipped');
  if (!blocks.at(-1)!.isClosed) context.warn(`The file is cut off. Read its first ${+(length / rate).toFixed(1)} s.`);

  const rows = allocateRows(info.channels.length, length);
  const blank = (start: number, end: number): void => rows.forEach((row) => row.fill(NaN, Math.max(start, 0), end));
  pieces.forEach((piece, index) => {
    if (index > 0) blank(endOf(pieces[index - 1]), piece.first - origin);
    fill(rows, piece, piece.first - origin);
  });
  const annotations = readAnnotations(parts[0], info, origin);
  let blanked = 0;
  for (const { onset, duration = 0 } of annotations.filter(({ label }) => SKIPPED.test(label))) {
    const start = Math.max(Math.round(onset * rate), blanked);
    blank(start, (blanked = Math.max(Math.round((onset + duration) * rate), start)));
  }
  const channels = channelsOf(info, rows, ({ range, cal }) => range * cal, context);
  return {
    kind: 'recording',
    rate,
    channels: channels.filter(({ kind }) => kind !== 'trigger'),
    events: withStimEvents(annotations, channels, rate, context),
    breaks: annotations.filter(({ label }) => SEAM.test(label)).map(({ onset }) => Math.round(onset * rate)),
  };
}
