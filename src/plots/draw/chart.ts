// Lines and points on two axes.
import type { Chart, Colour, Series } from '../figure';
import { AXIS_HEIGHT, bottomAxis, DASHED, GRID, scaleOf, type Scale } from './axes';
import { legend, type Key } from './legend';
import { line, polyline, px, stacked, tag, type Attributes, type Content, type Drawing } from './markup';
import { colourOf, dashOf } from './palette';
import { END, label, MIDDLE, MUTED, widest } from './text';

/** A disc, a triangle, a square and a diamond, so that classes differ by more than colour. */
const SHAPES = [
  'm-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0',
  'm0-4l3.6 6.5h-7.2z',
  'm-2.7-2.7h5.4v5.4h-5.4z',
  'm0-4l4 4-4 4-4-4z',
];

const stroke = (colour: Colour): Attributes => ({
  fill: 'none',
  stroke: colourOf(colour),
  'stroke-width': colour === 'faint' ? 1 : 1.6,
  'stroke-dasharray': dashOf(colour),
  'stroke-linejoin': 'round',
});

function points(colour: Colour, places: readonly (readonly [number, number] | null)[]): Content {
  const shape = SHAPES[typeof colour === 'number' ? colour % SHAPES.length : 0];
  const d = places.map((place) => (place ? `M${px(place[0])} ${px(place[1])}${shape}` : '')).join('');
  return tag('path', { d, fill: colourOf(colour), 'fill-opacity': 0.85 });
}

function drawSeries({ colour, x, y, marks = 'line' }: Series, across: Scale, up: Scale): Content {
  const places = y.map((value, at) => (value === null ? null : ([across.at(x[at]), up.at(value)] as const)));
  return [
    marks !== 'points' && tag('path', { d: polyline(places), ...stroke(colour) }),
    marks !== 'line' && points(colour, places),
  ];
}

function keysOf({ series, rules = [] }: Chart): Key[] {
  const own = series.flatMap(({ label: text, colour, marks = 'line' }): Key[] => {
    const sign =
      marks === 'line' ? line(-8, 0, 8, 0, { ...stroke(colour), 'stroke-width': 2 }) : points(colour, [[0, 0]]);
    return text === undefined ? [] : [{ sign, text }];
  });
  return [...own, ...rules.map(({ label: text }) => ({ sign: line(-8, 0, 8, 0, DASHED), text }))];
}

export function drawChart(chart: Chart, width: number): Drawing {
  const { series, rules = [] } = chart;
  const [top, bottom] = [8, Math.round(Math.min(220, Math.max(140, width * 0.45)))];
  const valuesOn = (axis: 'x' | 'y'): number[] => [
    ...series.flatMap((own) => own[axis].flatMap((value) => value ?? [])),
    ...rules.filter((rule) => rule.axis === axis).map(({ at }) => at),
  ];
  const up = scaleOf(chart.y, valuesOn('y'), [bottom, top], 4);
  const [left, right] = [22 + widest(up.ticks.map(({ text }) => text)), width - 12];
  const across = scaleOf(chart.x, valuesOn('x'), [left, right], Math.floor((right - left) / 55));
  const content = [
    up.ticks.map(({ value, text }) => [
      line(left - 3, up.at(value), right, up.at(value), GRID),
      label(left - 5, up.at(value) + 4, text, { ...END, ...MUTED }),
    ]),
    label(-(top + bottom) / 2, 10, chart.y.label, { ...MIDDLE, transform: 'rotate(-90)' }, bottom + top),
    bottomAxis(chart.x.label, across, { left, right, top, bottom }),
    series.map((own) => drawSeries(own, across, up)),
    rules.map(({ axis, at }) =>
      axis === 'x'
        ? line(across.at(at), top, across.at(at), bottom, DASHED)
        : line(left, up.at(at), right, up.at(at), DASHED),
    ),
  ];
  return stacked([legend(keysOf(chart), width), { height: bottom + AXIS_HEIGHT, content }]);
}
