// Spatial patterns: a scalp map for each, or bars where the electrodes' places are unknown.
import { HEAD_RADIUS, type Pattern, type Patterns } from '../figure';
import { FRAME, GRID } from './axes';
import { line, moved, polyline, px, stacked, tag, type Content, type Drawing } from './markup';
import { colourOf, diverging } from './palette';
import { BOLD, END, label, LINE, MIDDLE, MUTED, widest } from './text';

const R = HEAD_RADIUS;
/** The nose, then each ear. */
export const FEATURES = `M-16 ${1 - R}L0 ${-R - 17}L16 ${1 - R}M${1 - R}-17q-13-6-12 17t12 17M${R - 1}-17q13-6 12 17t-12 17`;
const SPECTRUM = { height: 26, decibels: 40 };
const MOST_BARS = 8;

function scalpMap({ contours = [] }: Pattern, places: Patterns['places'], size: number): Content {
  const scale = size / (2 * R + 36);
  const ink = { fill: 'none', 'stroke-linecap': 'round', 'stroke-linejoin': 'round' };
  return tag(
    'g',
    { class: 'bci-map', transform: `translate(${px(size / 2)} ${px(size / 2 + 3)}) scale(${scale.toFixed(3)})` },
    tag('circle', { r: R, fill: diverging(0) }),
    tag(
      'g',
      { 'fill-rule': 'evenodd', stroke: '#000', 'stroke-opacity': 0.16, 'stroke-width': 0.5 / scale },
      contours.map(({ level, path }) => tag('path', { d: path, fill: diverging(level * 1.1), 'data-level': level })),
    ),
    tag('path', {
      d: places.map(([x, y]) => `M${x} ${y}h.1`).join(''),
      ...ink,
      stroke: '#222',
      'stroke-opacity': 0.6,
      'stroke-width': (places.length > 32 ? 1.3 : 2) / scale,
    }),
    tag(
      'g',
      { ...ink, stroke: 'currentColor', 'stroke-width': 1.2 / scale },
      tag('circle', { r: R }),
      tag('path', { class: 'bci-nose', d: FEATURES }),
    ),
  );
}

/** The largest weights, in the channels' own order. */
function weightBars({ weights }: Pattern, electrodes: readonly string[], size: number): Content {
  const ranked = weights.map((_, index) => index).sort((a, b) => Math.abs(weights[b]) - Math.abs(weights[a]));
  const shown = ranked.slice(0, MOST_BARS).sort((a, b) => a - b);
  const names = Math.min(widest(shown.map((index) => electrodes[index])), size / 2);
  const [half, step] = [(size - names - 6) / 2, 12];
  const zero = size - half - 2;
  return [
    shown.map((index, row) => {
      const [y, width] = [4 + row * step, Math.abs(weights[index]) * half];
      const fill = diverging(0.85 * Math.sign(weights[index]));
      return [
        label(names, y + 9, electrodes[index], END, names),
        tag('rect', { x: weights[index] < 0 ? zero - width : zero, y: y + 1, width, height: step - 3, fill }),
      ];
    }),
    line(zero, 3, zero, 4 + shown.length * step, FRAME),
  ];
}

function smallSpectrum(spectrum: readonly number[], highest: number, width: number): Content {
  const { height, decibels } = SPECTRUM;
  const points = spectrum.map(
    (level, at) => [(at / (spectrum.length - 1)) * width, Math.min(1, -level / decibels) * height] as const,
  );
  const tens = Array.from({ length: Math.floor(highest / 10) }, (_, at) => ((at + 1) * 10 * width) / highest);
  return [
    tens.map((x) => line(x, 0, x, height, GRID)),
    line(0, height, width, height, FRAME),
    tag('path', { d: polyline(points), fill: 'none', stroke: colourOf('plain'), 'stroke-width': 1.3 }),
    label(0, height + 10, '0', { ...MUTED, 'font-size': 9 }),
    label(width, height + 10, `${Math.round(highest)} Hz`, { ...END, ...MUTED, 'font-size': 9 }),
  ];
}

function card(pattern: Pattern, { electrodes, places, highest }: Patterns, width: number): Drawing {
  const { contours, spectrum, lines, removed, component, colour } = pattern;
  const inner = width - 10;
  const size = contours ? Math.min(inner, 116) : inner;
  const picture = contours ? size + 2 : 12 * Math.min(MOST_BARS, electrodes.length) + 8;
  const textTop = 16 + picture + (spectrum ? SPECTRUM.height + 13 : 0);
  const height = textTop + (lines.length + (component ? 1 : 0)) * LINE + 6;
  const frame = removed
    ? { fill: colourOf('warning'), 'fill-opacity': 0.14, stroke: colourOf('warning'), 'stroke-width': 1.5 }
    : { fill: 'currentColor', 'fill-opacity': 0.04 };
  const content = [
    tag('rect', { x: 2, y: 1, width: width - 4, height: height - 2, rx: 4, ...frame }),
    colour !== undefined && tag('rect', { x: 2, y: 1, width: width - 4, height: 2.5, fill: colourOf(colour) }),
    label(width / 2, 15, pattern.label, { ...MIDDLE, ...BOLD }, inner),
    moved((width - size) / 2, 16, contours ? scalpMap(pattern, places, size) : weightBars(pattern, electrodes, size)),
    spectrum && moved(8, 16 + picture, smallSpectrum(spectrum, highest!, width - 16)),
    lines.map((text, at) => label(width / 2, textTop + 11 + at * LINE, text, { ...MIDDLE, ...MUTED }, inner + 4)),
    component !== undefined &&
      label(width / 2, height - 9, removed ? `✕ ${removed}` : 'kept', { ...MIDDLE, ...(removed && BOLD) }, inner),
  ];
  return {
    height,
    content: tag('g', { 'data-component': component, 'data-removed': Boolean(removed) && 'true' }, content),
  };
}

function colourBar(): Drawing {
  const steps = Array.from({ length: 11 }, (_, at) =>
    tag('rect', { x: 14 + 8 * at, y: 3, width: 8, height: 9, fill: diverging((at - 5) / 5) }),
  );
  return {
    height: LINE,
    content: [label(2, 11, '−'), steps, label(107, 11, '+'), label(122, 11, 'weight, relative', MUTED)],
  };
}

export function drawPatterns(figure: Patterns, width: number): Drawing {
  const fit = Math.max(1, Math.floor(width / (figure.places.length > 0 ? 92 : 130)));
  // A group that is wider than the figure is split into even rows, so that CSP's classes get a row each.
  const largest = Math.max(...figure.groups.map(({ patterns }) => patterns.length));
  const columns = Math.ceil(largest / Math.ceil(largest / fit));
  const across = Math.min(width / columns, 150);
  const drawings = figure.groups.flatMap(({ heading, patterns }) => {
    const cards = patterns.map((pattern) => card(pattern, figure, across));
    const down = Math.max(...cards.map(({ height }) => height)) + 2;
    const content = cards.map((own, at) =>
      moved((at % columns) * across, Math.floor(at / columns) * down, own.content),
    );
    return [
      { height: heading ? LINE + 2 : 0, content: label(2, 12, heading, {}, width) },
      { height: Math.ceil(cards.length / columns) * down, content },
    ];
  });
  return stacked([...drawings, ...(figure.places.length > 0 ? [colourBar()] : [])], 2);
}
