// Signals one above another, with their events.
import type { Traces } from '../figure';
import { AXIS_HEIGHT, bottomAxis, scaleOf } from './axes';
import { legend } from './legend';
import { line, polyline, stacked, tag, type Content, type Drawing } from './markup';
import { colourOf } from './palette';
import { END, label, widest, widthOf } from './text';

export const TRACE_COLOURS = { trace: colourOf('plain'), before: colourOf(1), event: colourOf(3) };

/** Pixels from one trace to the next. */
export function rowHeight({ rows }: Traces): number {
  return Math.max(18, Math.min(48, Math.round(200 / rows.length)));
}

export function tracesLegend({ before, spacing, unit = 'µV' }: Traces, width: number): Drawing {
  const key = (stroke: string): Content => line(-8, 0, 8, 0, { stroke, 'stroke-width': 2 });
  const compared = [
    { sign: key(TRACE_COLOURS.before), text: 'before' },
    { sign: key(TRACE_COLOURS.trace), text: 'after' },
  ];
  const scale = {
    sign: tag('path', { d: 'M1-5h6m-3 0v10m-3 0h6', stroke: 'currentColor' }),
    text: `${spacing} ${unit} a row`,
  };
  return legend([...(before ? compared : []), scale], width);
}

export function drawTraces(figure: Traces, width: number): Drawing {
  const { times, channels, rows, before = [], events } = figure;
  const step = rowHeight(figure);
  const [left, right] = [Math.min(widest(channels), width / 3) + 8, width - 12];
  const [top, bottom] = [14, 14 + (rows.length + 1) * step];
  const range = [times[0], times.at(-1)!] as const;
  const scale = scaleOf({ label: '', range }, [], [left, right], Math.floor((right - left) / 60));
  const trace = (stroke: string) => (row: Traces['rows'][number], index: number) => {
    const y = (value: number): number => Math.max(top, Math.min(bottom, top + (index + 1 - value) * step));
    const d = polyline(row.map((value, at) => (value === null ? null : [scale.at(times[at]), y(value)])));
    return tag('path', { d, fill: 'none', stroke, 'stroke-width': 0.8, 'stroke-linejoin': 'round' });
  };
  let free = 0;
  const marks = events.map(({ time, label: text }) => {
    const x = scale.at(time);
    const isLabelled = x >= free;
    if (isLabelled) free = x + Math.min(widthOf(text), 120) + 6;
    return [
      line(x, 2, x, bottom, { stroke: TRACE_COLOURS.event, 'stroke-width': 1.2 }),
      isLabelled && label(x + 3, 10, text, {}, Math.min(120, width - x - 3)),
    ];
  });
  const content = [
    bottomAxis(figure.xLabel, scale, { left, right, top, bottom }),
    channels.map((name, index) => label(left - 5, top + (index + 1) * step + 4, name, END, left - 8)),
    before.map(trace(TRACE_COLOURS.before)),
    rows.map(trace(TRACE_COLOURS.trace)),
    marks,
  ];
  return stacked([tracesLegend(figure, width), { height: bottom + AXIS_HEIGHT, content }]);
}
