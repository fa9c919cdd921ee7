// Several figures as one SVG image.
import { draw, svg } from '.';
import type { Figure } from '../figure';
import { moved, stacked, tag, trusted, type Drawing } from './markup';
import { THEMES, type Theme } from './palette';
import { MUTED, paragraph } from './text';

const MARGIN = 16;
const GAP = 24;
const NARROWEST_PAIR = 640;

/** Its selectors are our own, so that it changes nothing in a page that it is pasted into. */
const FOLLOW_VIEWER = trusted(
  `<style>@media (prefers-color-scheme: dark) { .bci-auto { color: ${THEMES.dark.ink} } .bci-auto > rect { fill: ${THEMES.dark.ground} } }</style>`,
);

/** Whether a figure needs the whole width, rather than half. */
export function isWide(figure: Figure): boolean {
  if (figure.kind === 'grid' && figure.name === 'table') return figure.columns.length > 6;
  return ['traces', 'patterns', 'maps'].includes(figure.kind) || figure.name === 'ranking';
}

function captioned(figure: Figure, width: number): Drawing {
  // Titles are larger than the text that `paragraph` reckons with.
  const title = paragraph(figure.title, width / 1.25, { 'font-size': 13, 'font-weight': 600 });
  const { height, content } = stacked([title, draw(figure, width), paragraph(figure.note ?? '', width, MUTED)], 6);
  return { height, content: tag('g', { 'data-figure': figure.name }, content) };
}

function rowsOf(figures: readonly Figure[], width: number): Drawing[] {
  const half = (width - GAP) / 2;
  const rows: Drawing[] = [];
  for (let at = 0; at < figures.length;) {
    const pair = figures.slice(at, at + 2);
    const isPair = width >= NARROWEST_PAIR && pair.length === 2 && !pair.some(isWide);
    if (isPair) {
      const [left, right] = pair.map((figure) => captioned(figure, half));
      const content = [left.content, moved(half + GAP, 0, right.content)];
      rows.push({ height: Math.max(left.height, right.height), content });
    } else rows.push(captioned(pair[0], width));
    at += isPair ? 2 : 1;
  }
  return rows;
}

export function sheet(figures: readonly Figure[], title: string, width: number, theme: Theme): string {
  const inner = width - 2 * MARGIN;
  const heading = paragraph(title, inner / 1.45, { 'font-size': 15, 'font-weight': 600 });
  const rows = stacked([heading, ...rowsOf(figures, inner)], GAP - 6);
  const height = Math.ceil(rows.height + 2 * MARGIN);
  const { ink, ground } = THEMES[theme === 'auto' ? 'light' : theme];
  const content = [
    theme === 'auto' && FOLLOW_VIEWER,
    tag('rect', { width, height, fill: ground }),
    moved(MARGIN, MARGIN, rows.content),
  ];
  const name = title || figures.map((figure) => figure.title).join('; ');
  return svg({ height, content }, width, { class: `bci-${theme}`, color: ink, role: 'img', 'aria-label': name }).source;
}
