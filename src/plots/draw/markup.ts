// SVG and HTML in which a string is always text. Only `tag` and `trusted` make markup.

export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | false | undefined | readonly Content[];
export type Attributes = Readonly<Record<string, string | number | false | undefined>>;

/** Control characters and lone surrogates, which XML cannot hold even as references. */
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Braces are escaped too, since a Dashboard template would evaluate what lies between them. */
function escape(text: string): string {
  return text.replace(FORBIDDEN, '\ufffd').replace(/[&<>"'{}]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === 'string') return escape(content);
  return content ? content.map(sourceOf).join('') : '';
}

/** A tenth of a pixel is enough. */
export const px = (value: number): number => Math.round(value * 10) / 10;

export function tag(name: string, attributes: Attributes, ...content: Content[]): Markup {
  const pairs = Object.entries(attributes).map(([key, value]) => {
    if (value === undefined || value === false) return '';
    return ` ${key}="${typeof value === 'number' ? Math.round(value * 100) / 100 : escape(value)}"`;
  });
  return new Markup(`<${name}${pairs.join('')}>${sourceOf(content)}</${name}>`);
}

/** For constants in this package, never for data. */
export function trusted(source: string): Markup {
  return new Markup(source);
}

/** A piece of SVG that starts at 0, 0. */
export interface Drawing {
  readonly height: number;
  readonly content: Content;
}

export function moved(x: number, y: number, content: Content, attributes: Attributes = {}): Markup {
  return tag('g', { transform: `translate(${px(x)} ${px(y)})`, ...attributes }, content);
}

export function stacked(drawings: readonly Drawing[], gap = 0): Drawing {
  let top = 0;
  const content = drawings
    .filter(({ height }) => height > 0)
    .map((drawing) => moved(0, (top += drawing.height + gap) - drawing.height - gap, drawing.content));
  return { height: Math.max(0, top - gap), content };
}

export function line(x1: number, y1: number, x2: number, y2: number, attributes: Attributes = {}): Markup {
  return tag('line', { x1, y1, x2, y2, stroke: 'currentColor', ...attributes });
}

/** Null lifts the pen. */
export function polyline(points: readonly (readonly [number, number] | null)[]): string {
  return points
    .map((point, at) => (point ? `${points[at - 1] ? ' ' : 'M'}${px(point[0])} ${px(point[1])}` : ''))
    .join('');
}
