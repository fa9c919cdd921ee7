// Labelled bars, with intervals and a dashed line.
import type { Bar, Bars } from '../figure';
import { AXIS_HEIGHT, bottomAxis, DASHED, scaleOf, type Scale } from './axes';
import { legend } from './legend';
import { line, moved, stacked, tag, type Content, type Drawing } from './markup';
import { colourOf } from './palette';
import { END, label, LINE, widest } from './text';

const ROW = 19;
const LABEL_SHARE = 0.45;

function whisker(low: number, high: number, y: number): Content {
  return [line(low, y, high, y, { 'stroke-width': 1.4 }), [low, high].map((x) => line(x, y - 3.5, x, y + 3.5))];
}

function drawBar({ value, colour, interval, rule }: Bar, { at }: Scale): Content {
  const [x, width] = [Math.min(at(0), at(value)), Math.abs(at(value) - at(0))];
  return [
    tag('rect', { x, y: 3, width, height: ROW - 6, rx: 1.5, fill: colourOf(colour), 'fill-opacity': 0.8 }),
    interval && whisker(at(interval[0]), at(interval[1]), ROW / 2),
    rule !== undefined && line(at(rule), 0, at(rule), ROW, DASHED),
  ];
}

export function drawBars({ x, bars, rule }: Bars, width: number): Drawing {
  const longest = widest(bars.map((bar) => bar.label));
  // Labels too long to stand beside their bars go above them.
  const above = longest > LABEL_SHARE * width ? LINE : 0;
  const [left, right] = [above ? 12 : longest + 8, width - widest(bars.map(({ text }) => text)) - 10];
  const values = [0, ...bars.flatMap(({ value, interval = [] }) => [value, ...interval])];
  const scale = scaleOf(x, values, [left, right], Math.floor((right - left) / 55));
  const bottom = bars.length * (ROW + above) + 2;
  const rows = bars.map((bar, index) =>
    moved(0, index * (ROW + above) + above, [
      above ? label(left, -1, bar.label, {}, width - left) : label(left - 6, 13.5, bar.label, END),
      drawBar(bar, scale),
      label(width - 1, 13.5, bar.text, END),
    ]),
  );
  const keys = [
    ...(rule === undefined ? [] : [{ sign: line(-8, 0, 8, 0, DASHED), text: rule }]),
    ...(bars.some(({ interval }) => interval) ? [{ sign: whisker(-7, 7, 0), text: '95% interval' }] : []),
  ];
  const content = [bottomAxis(x.label, scale, { left, right, top: 0, bottom }), rows];
  return stacked([legend(keys, width), { height: bottom + AXIS_HEIGHT, content }]);
}
