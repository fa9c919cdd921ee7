// Each channel's quality.
import type { Band } from '../data/types';
import type { Layout } from '../live/chunks';
import { checkSignal, verdictOf, type Contact } from '../live/signals/signal-check';
import type { Rows } from './excerpt';
import { firstOf, rounded, sentences, type Tile, type Tiles } from './figure';
import { placeOf } from './scalp';

const MOST_TILES = 320;

export function tileOf({ channel, grade, troubles, size }: Contact): Tile {
  const text = size === undefined ? '–' : size < 0.005 ? '0' : String(rounded(size, size < 100 ? 2 : 3));
  const place = placeOf(channel)?.map(Math.round) as Tile['place'];
  return { label: channel, text, fault: troubles[0], grade, place };
}

export function qualityTiles(layout: Layout & Partial<Band>, pieces: readonly Rows[], note: string): Tiles {
  const channels = layout.channels.slice(0, MOST_TILES);
  const isRaw = !layout.before?.length && !layout.after?.length && !layout.mix;
  const contacts = checkSignal({ ...layout, channels }, pieces, isRaw);
  const { summary, advice } = verdictOf(contacts);
  return {
    kind: 'tiles',
    name: 'quality',
    title: 'Signal check (µV RMS, 1–45 Hz)',
    note: sentences(
      summary,
      ...advice.flat(),
      !isRaw && 'Earlier stages may hide a fault.',
      note,
      firstOf(channels.length, layout.channels.length),
    ),
    tiles: contacts.map((contact, at) => (contact ? tileOf(contact) : { label: channels[at], text: layout.kinds[at] })),
  };
}
