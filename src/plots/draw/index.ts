// Draws any figure. The editor bundles this folder, so nothing in it may need Node.js.
import type { Figure } from '../figure';
import { drawBars } from './bars';
import { drawChart } from './chart';
import { drawMaps } from './maps';
import { tag, type Attributes, type Content, type Drawing, type Markup } from './markup';
import { drawPatterns } from './patterns';
import { drawTiles } from './quality';
import { drawFacts, drawGrid } from './tables';
import { FONT } from './text';
import { drawTraces } from './traces';

export function draw(figure: Figure, width: number): Drawing {
  switch (figure.kind) {
    case 'chart':
      return drawChart(figure, width);
    case 'bars':
      return drawBars(figure, width);
    case 'grid':
      return drawGrid(figure, width);
    case 'patterns':
      return drawPatterns(figure, width);
    case 'maps':
      return drawMaps(figure, width);
    case 'tiles':
      return drawTiles(figure, width);
    case 'traces':
      return drawTraces(figure, width);
    case 'facts':
      return drawFacts(figure, width);
  }
}

export function svg({ height, content }: Drawing, width: number, attributes: Attributes = {}): Markup {
  const size = { width, height: Math.ceil(height), viewBox: `0 0 ${width} ${Math.ceil(height)}` };
  return tag(
    'svg',
    { xmlns: 'http://www.w3.org/2000/svg', ...size, ...FONT, fill: 'currentColor', ...attributes },
    content,
  );
}

function body(figure: Figure, width: number): Markup {
  if (figure.kind !== 'facts') return svg(draw(figure, width), width, { role: 'group', 'aria-label': figure.title });
  return tag(
    'table',
    {},
    figure.rows.map(([name, value]) =>
      tag('tr', {}, name && tag('th', {}, name), tag('td', { colspan: name ? undefined : 2 }, value)),
    ),
  );
}

/** A figure with its title and note, for a page. */
export function figureHtml(figure: Figure, width: number, content: Content = body(figure, width)): Markup {
  const { name, title, note } = figure;
  return tag('figure', { 'data-figure': name }, tag('figcaption', {}, title), content, note && tag('p', {}, note));
}
