import { extent, scaleLinear, scaleLog } from '../d3';
import type { Axis } from '../figure';
import { line, type Content } from './markup';
import { label, MIDDLE, MUTED } from './text';

export const GRID = { 'stroke-opacity': 0.13 };
export const FRAME = { 'stroke-opacity': 0.5 };
export const DASHED = { 'stroke-dasharray': '4 3', 'stroke-opacity': 0.85 };
/** Pixels that an axis along the bottom takes. */
export const AXIS_HEIGHT = 33;

export interface Scale {
  /** Values beyond the axis stop at its ends. */
  readonly at: (value: number) => number;
  readonly ticks: readonly { readonly value: number; readonly text: string }[];
  /** The width that a category's name may take. */
  readonly room?: number;
}

function numberText(value: number): string {
  const size = Math.abs(value);
  const text = size !== 0 && (size < 1e-3 || size >= 1e6) ? value.toExponential(2) : value.toPrecision(7);
  return text
    .replace(/(\.\d*?)0*(e|$)/, '$1$2')
    .replace(/\.(e|$)/, '$1')
    .replace('e+', 'e')
    .replace(/^-/, '−');
}

function logScale(values: readonly number[], pixels: [number, number], count: number): Scale {
  const [low = 1, high = 10] = extent(values.filter((value) => value > 0));
  const first = Math.floor(Math.log10(low));
  const last = Math.max(first + 1, Math.ceil(Math.log10(high)));
  const scale = scaleLog([10 ** first, 10 ** last], pixels);
  const step = Math.ceil((last - first) / (count + 1));
  const decades = Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, at) => 10 ** (last - at * step));
  return {
    at: (value) => scale(Math.max(value, 10 ** first)),
    ticks: decades.map((value) => ({ value, text: numberText(value) })),
  };
}

/** `count` is about how many ticks there is room for. */
export function scaleOf(axis: Axis, values: readonly number[], pixels: [number, number], count: number): Scale {
  if (axis.categories) {
    const at = scaleLinear([-0.5, axis.categories.length - 0.5], pixels);
    return { at, ticks: axis.categories.map((text, value) => ({ value, text })), room: Math.abs(at(1) - at(0)) + 6 };
  }
  if (axis.log) return logScale(values, pixels, count);
  const [low = 0, high = 1] = axis.range ?? extent(values);
  const scale = scaleLinear(low < high ? [low, high] : [low - 1, high + 1], pixels).clamp(true);
  if (!axis.range) scale.nice(Math.max(count, 4));
  const ticks = scale.ticks(Math.max(2, count)).filter((value) => !axis.whole || Number.isInteger(value));
  const text = (value: number): string => (axis.percent ? `${numberText(100 * value)}%` : numberText(value));
  return { at: scale, ticks: ticks.map((value) => ({ value, text: text(value) })) };
}

/** An axis from `left` to `right` along `bottom`, with grid lines up to `top`. */
export function bottomAxis(
  title: string,
  { at, ticks, room }: Scale,
  { left, right, top, bottom }: Readonly<Record<'left' | 'right' | 'top' | 'bottom', number>>,
): Content {
  return [
    ticks.map(({ value, text }) => [
      line(at(value), top, at(value), bottom + 3, GRID),
      label(at(value), bottom + 14, text, { ...MIDDLE, ...MUTED }, room),
    ]),
    line(left, bottom, right, bottom, FRAME),
    label((left + right) / 2, bottom + 29, title, MIDDLE, right - left + 20),
  ];
}
