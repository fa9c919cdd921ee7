// The signal check: each electrode on the head, and a tile for each channel.
import { HEAD_RADIUS, type Tile, type Tiles } from '../figure';
import { moved, stacked, tag, type Content, type Drawing } from './markup';
import { colourOf } from './palette';
import { FEATURES } from './patterns';
import { BOLD, label, MIDDLE, MUTED, widest, widthOf } from './text';

/** They differ in lightness and in shape too, for the colour-blind. */
const LOOKS = {
  good: { fill: '#00815e', ink: '#fff', corner: 1 },
  poor: { fill: '#f0c430', ink: '#222', corner: 0.55 },
  bad: { fill: '#c42b1c', ink: '#fff', corner: 0.1 },
};
/** From the middle of the head to the edge of its picture, which holds the ears' electrodes and their words. */
const REACH = 1.24 * HEAD_RADIUS;
const WIDEST_HEAD = 320;
/** Of an electrode's mark, in the head's units. */
const RADIUS = { least: 4, most: 13, withName: 7, withFault: 12 };

function electrode({ label: name, fault, grade = 'good', place }: Tile, radius: number): Content {
  const { fill, ink, corner } = LOOKS[grade];
  const size = Math.min(0.8 * radius, (11 * 1.9 * radius) / widthOf(name));
  return moved(
    ...place!,
    [
      tag('title', {}, `${name}: ${grade}${fault ? `, ${fault}` : ''}`),
      tag('rect', { x: -radius, y: -radius, width: 2 * radius, height: 2 * radius, rx: corner * radius, fill }),
      radius >= RADIUS.withName && label(0, 0.35 * size, name, { ...MIDDLE, ...BOLD, fill: ink, 'font-size': size }),
      radius >= RADIUS.withFault && fault && label(0, radius + 9, fault, { ...MIDDLE, ...BOLD, 'font-size': 9 }),
    ],
    { 'data-electrode': name, 'data-grade': grade },
  );
}

/** Seen from above, with the nose up. It has no height where no electrode's place is known. */
export function drawHead(tiles: readonly Tile[], width: number): Drawing {
  const placed = tiles.filter(({ place }) => place);
  if (placed.length === 0) return { height: 0, content: [] };
  const nearest = placed.reduce(
    (least, { place: a }, at) =>
      Math.min(least, ...placed.slice(0, at).map(({ place: b }) => Math.hypot(a![0] - b![0], a![1] - b![1]))),
    Infinity,
  );
  const radius = Math.max(RADIUS.least, Math.min(RADIUS.most, 0.48 * nearest));
  const size = Math.min(width, WIDEST_HEAD);
  const outline = { fill: 'none', stroke: 'currentColor', 'stroke-opacity': 0.6, 'stroke-linejoin': 'round' };
  const content = tag(
    'g',
    { class: 'bci-head', transform: `translate(${width / 2} ${size / 2}) scale(${(size / 2 / REACH).toFixed(3)})` },
    tag('g', outline, tag('circle', { r: HEAD_RADIUS }), tag('path', { d: FEATURES })),
    placed.map((tile) => electrode(tile, radius)),
  );
  return { height: size, content };
}

export function drawTileGrid(tiles: readonly Tile[], width: number): Drawing {
  const wanted = Math.min(110, 6 + widest(tiles.flatMap((tile) => [tile.label, tile.fault ?? tile.text])));
  const columns = Math.max(1, Math.floor(width / Math.max(wanted, 36)));
  const [across, down] = [width / columns, 31];
  const content = tiles.map(({ label: name, text, fault, grade }, index) => {
    const fill = { fill: grade ? LOOKS[grade].fill : colourOf('faint'), 'fill-opacity': fault ? 0.5 : 0.2 };
    return moved((index % columns) * across, Math.floor(index / columns) * down, [
      tag(
        'rect',
        { width: across - 2, height: down - 2, rx: 3, ...fill },
        fault && tag('title', {}, `${grade}: ${text}`),
      ),
      label(across / 2 - 1, 12, name, MIDDLE, across - 4),
      label(across / 2 - 1, 25, fault ?? text, { ...MIDDLE, ...(fault ? BOLD : MUTED) }, across - 4),
    ]);
  });
  return { height: Math.ceil(tiles.length / columns) * down, content };
}

export function drawTiles({ tiles }: Tiles, width: number): Drawing {
  return stacked([drawHead(tiles, width), drawTileGrid(tiles, width)], 4);
}
