// Grades a few seconds of signal, and draws the head for the subject's page.
import { svg } from '../../plots/draw';
import { stacked } from '../../plots/draw/markup';
import { drawHead, drawTileGrid } from '../../plots/draw/quality';
import { tileOf } from '../../plots/quality';
import { checkSignal, verdictOf } from '../signals/signal-check';
import type { SignalView } from './scene';

const WIDTH = 300;
const MOST_CHANNELS = 256;
const MOST_UNPLACED = 32;

export function viewOf(layout: Parameters<typeof checkSignal>[0], rows: Float64Array[]): SignalView {
  const contacts = checkSignal({ ...layout, channels: layout.channels.slice(0, MOST_CHANNELS) }, [rows]);
  const tiles = contacts.flatMap((contact) => (contact ? tileOf(contact) : []));
  const unplaced = tiles.filter(({ place }) => !place).slice(0, MOST_UNPLACED);
  const picture = svg(stacked([drawHead(tiles, WIDTH), drawTileGrid(unplaced, WIDTH)]), WIDTH).source;
  const { grade, summary, advice } = verdictOf(contacts);
  return { mood: grade, summary, advice, picture };
}
