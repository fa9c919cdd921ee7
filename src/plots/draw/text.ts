// Fits text without measuring it, since a server has no fonts.
import { tag, type Attributes, type Drawing, type Markup } from './markup';

export const FONT = { 'font-family': 'Helvetica Neue, Arial, sans-serif', 'font-size': 11 };
export const LINE = 14;
export const MUTED = { 'fill-opacity': 0.72 };
export const MIDDLE = { 'text-anchor': 'middle' };
export const END = { 'text-anchor': 'end' };
export const BOLD = { 'font-weight': 600 };

/** In pixels, and on the wide side. */
function advance(character: string): number {
  if (/[ .,:;'|!()ijlftrI-]/.test(character)) return 4;
  return /[mwMW%@\u2e80-\u{10ffff}]/u.test(character) ? 10.8 : /[A-Z<>=+×]/.test(character) ? 8 : 6.8;
}

export function widthOf(text: string): number {
  let width = 0;
  for (const character of text) width += advance(character);
  return width;
}

export function widest(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, widthOf(text)), 0);
}

/** As much of the text as fits, and at least one character. */
function head(text: string, room: number): string {
  let kept = '';
  for (const character of text) {
    if ((room -= advance(character)) < -0.01 && kept) break;
    kept += character;
  }
  return kept;
}

/** Text that would be wider than `room` is cut short, and shown whole as a tooltip. */
export function label(x: number, y: number, text: string, attributes: Attributes = {}, room = Infinity): Markup {
  const fits = widthOf(text) <= room + 0.01;
  return tag('text', { x, y, ...attributes }, fits ? text : [`${head(text, room - 8)}…`, tag('title', {}, text)]);
}

function wrap(text: string, room: number): string[] {
  const lines: string[] = [];
  for (let rest = text.replace(/\s+/g, ' ').trim(); rest;) {
    const most = head(rest, room);
    const space = most.length < rest.length ? rest.lastIndexOf(' ', most.length) : -1;
    lines.push(space > 0 ? rest.slice(0, space) : most);
    rest = rest.slice(lines.at(-1)!.length).trimStart();
  }
  return lines;
}

export function paragraph(text: string, width: number, attributes: Attributes = {}): Drawing {
  const lines = wrap(text, width);
  return { height: lines.length * LINE, content: lines.map((own, at) => label(0, 11 + at * LINE, own, attributes)) };
}
