// Maps of a value over two axes, side by side on one scale of colours.
import type { Maps } from '../figure';
import { AXIS_HEIGHT, bottomAxis, DASHED, scaleOf } from './axes';
import { line, moved, px, stacked, tag, type Content, type Drawing } from './markup';
import { diverging } from './palette';
import { END, label, LINE, MIDDLE, MUTED } from './text';

/** Shades on each side of zero. */
const LEVELS = 10;
const NARROWEST = 190;
const CRISP = { 'shape-rendering': 'crispEdges' };

const ends = (values: readonly number[]): [number, number] => {
  const half = (values[1] - values[0]) / 2;
  return [values[0] - half, values.at(-1)! + half];
};

/** One path for each shade, of its runs along each row: a tenth of the size of a rectangle for each cell. */
function cells(values: Maps['maps'][number]['values'], limit: number, width: number, height: number): Content {
  const paths = new Map<number, string>();
  values.forEach((row, index) => {
    const levels = row.map((value) => Math.round(LEVELS * Math.max(-1, Math.min(1, value / limit))));
    const [top, bottom] = [index + 1, index].map((edge) => px(height * (1 - edge / values.length)));
    for (let from = 0, to = 1; from < row.length; to++) {
      if (levels[to] === levels[from]) continue;
      const [left, right] = [from, to].map((edge) => px((width * edge) / row.length));
      paths.set(levels[from], `${paths.get(levels[from]) ?? ''}M${left} ${top}H${right}V${bottom}H${left}z`);
      from = to;
    }
  });
  return [...paths].map(([level, d]) => tag('path', { d, fill: diverging(level / LEVELS), ...CRISP }));
}

function panel({ x, y, limit }: Maps, map: Maps['maps'][number], width: number): Drawing {
  const [left, right, top] = [34, width - 8, LINE + 2];
  const bottom = top + Math.round(Math.min(150, Math.max(96, 0.4 * width)));
  const across = scaleOf({ label: x.label, range: ends(x.values) }, [], [left, right], Math.floor((right - left) / 45));
  const up = scaleOf({ label: y.label, range: ends(y.values) }, [], [bottom, top], 4);
  const content = [
    label(left, 11, map.label, {}, right - left),
    moved(left, top, cells(map.values, limit, right - left, bottom - top)),
    up.ticks.map(({ value, text }) => label(left - 4, up.at(value) + 4, text, { ...END, ...MUTED })),
    label(-(top + bottom) / 2, 10, y.label, { ...MIDDLE, transform: 'rotate(-90)' }),
    bottomAxis(x.label, across, { left, right, top: bottom, bottom }),
    line(across.at(0), top, across.at(0), bottom, { ...DASHED, stroke: '#222222' }),
  ];
  return { height: bottom + AXIS_HEIGHT, content };
}

function colourBar({ limit, unit }: Maps): Drawing {
  const [left, size] = [76, 5];
  const shades = Array.from({ length: 2 * LEVELS + 1 }, (_, at) =>
    tag('rect', { x: left + at * size, y: 2, width: size, height: 10, fill: diverging(at / LEVELS - 1), ...CRISP }),
  );
  const right = left + shades.length * size;
  return {
    height: LINE,
    content: [label(left - 4, 11, `−${limit}${unit}`, END), shades, label(right + 4, 11, `+${limit}${unit}`)],
  };
}

export function drawMaps(figure: Maps, width: number): Drawing {
  const columns = width >= figure.columns * NARROWEST ? figure.columns : 1;
  const panels = figure.maps.map((map) => panel(figure, map, width / columns));
  const down = panels[0].height + 6;
  const content = panels.map((own, at) =>
    moved((at % columns) * (width / columns), Math.floor(at / columns) * down, own.content),
  );
  return stacked([colourBar(figure), { height: Math.ceil(panels.length / columns) * down - 6, content }], 6);
}
