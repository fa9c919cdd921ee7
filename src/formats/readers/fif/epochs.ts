// MNE's Epochs: one array of epochs × channels × samples, and an event for each epoch.
import { verifiedTiming } from '../arrays/timing';
import { allocateRows, checkEventCount } from '../../limits';
import type { RawTrials, ReadContext } from '../../reader';
import { BLOCKS, TAGS } from './codes';
import { channelsOf, type Info } from './info';
import { damaged, typeOf, viewOf, type Block, type Tag } from './tags';

interface Part {
  readonly block: Block;
  readonly tag: Tag;
  readonly length: number;
  readonly events: readonly { readonly sample: number; readonly label: string }[];
}

/** The three lengths, and their count, follow the numbers. */
const SHAPE_BYTES = 16;

function partOf(root: Block, channels: number): Part {
  const [block] = root.find(BLOCKS.epochs);
  const [tag, listing] = [block?.tag(TAGS.epochs), block?.find(BLOCKS.events)[0]];
  if (!tag || !listing || !block.isClosed) throw damaged('its epochs are missing or cut off');
  // Three numbers for each: its sample, the code before it, and its own.
  const list = listing.numbers(TAGS.eventList);
  checkEventCount(list.length / 3);
  // "left:1;right:2"
  const pairs = [...(listing.text(TAGS.comment) ?? '').matchAll(/([^]*?):(-?\d+)(?:;|$)/gy)];
  const names = new Map(pairs.reverse().map(([, name, code]) => [Number(code), name]));
  const events = Array.from({ length: list.length / 3 }, (_, at) => {
    const code = list[3 * at + 2];
    return { sample: list[3 * at], label: names.get(code) ?? String(code) };
  });
  if (events.length === 0) throw new Error('It has a header, and no epochs: all were dropped.');
  const length = block.number(TAGS.lastSample)! - block.number(TAGS.firstSample)! + 1;
  if (!(length > 0) || tag.size !== events.length * channels * length * typeOf(tag).bytes + SHAPE_BYTES) {
    throw damaged(`its samples are not ${events.length} epochs of ${channels} channels`);
  }
  return { block, tag, length, events };
}

/** `roots` are the files of a split set, in order. */
export function readEpochs(roots: readonly Block[], info: Info, context: ReadContext): RawTrials {
  const parts = roots.map((root) => partOf(root, info.channels.length));
  const [{ length, block: first }] = parts;
  if (parts.some((part) => part.length !== length)) throw damaged('its parts have epochs of different lengths');
  const events = parts.flatMap((part) => part.events);
  const rows = allocateRows(info.channels.length, events.length * length);
  let filled = 0;
  for (const { block, tag, events: own } of parts) {
    const [type, size] = [typeOf(tag), rows.length * length];
    for (let epoch = 0; epoch < own.length; epoch++, filled += length) {
      const view = viewOf(block.file, tag.at + epoch * size * type.bytes, size, type);
      rows.forEach((row, index) => type.decode(view, index * length * type.bytes, type.bytes, row, filled, length));
    }
  }
  const channels = channelsOf(info, rows, ({ cal }) => cal, context);
  // Events stay in the samples of the recording, also after decimation.
  const scale = info.rate / (first.number(TAGS.rawRate) ?? info.rate);
  const starts = events.map(({ sample }) => Math.round(sample * scale));
  return {
    kind: 'trials',
    rate: info.rate,
    length,
    channels,
    labels: events.map(({ label }) => label),
    timing: verifiedTiming(channels, length, starts),
  };
}
