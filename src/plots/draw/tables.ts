// Figures that are mostly text: a shaded grid, and facts.
import type { Facts, Grid } from '../figure';
import { moved, stacked, tag, type Drawing } from './markup';
import { colourOf } from './palette';
import { END, label, MIDDLE, MUTED, paragraph, widest } from './text';

export function drawGrid({ rows, columns, cells, rowsLabel, columnsLabel }: Grid, width: number): Drawing {
  const left = 22 + Math.min(widest(rows), 0.35 * width);
  const across = Math.min(84, (width - left) / columns.length);
  const down = Math.max(18, Math.min(rows.length > 4 ? 24 : 44, across));
  const isTurned = widest(columns) > across - 2 && across < 60;
  const headRoom = isTurned ? Math.min(widest(columns), 110) : across - 2;
  const top = 22 + (isTurned ? headRoom : 12);
  const showsText = widest(cells.flat().map(({ text }) => text)) <= across + 2;
  const content = [
    label(left + (across * columns.length) / 2, 11, columnsLabel, { ...MIDDLE, ...MUTED }),
    label(-top - (down * rows.length) / 2, 10, rowsLabel, { ...MIDDLE, ...MUTED, transform: 'rotate(-90)' }),
    columns.map((text, column) =>
      moved(
        left + (column + 0.5) * across,
        top - 5,
        label(0, isTurned ? 4 : 0, text, isTurned ? { transform: 'rotate(-90)' } : MIDDLE, headRoom),
      ),
    ),
    rows.map((name, row) =>
      moved(left, top + row * down, [
        label(-6, down / 2 + 4, name, END, left - 22),
        cells[row].map(({ text, shade }, column) => {
          const fill = { fill: colourOf(shade < 0 ? 1 : 0), 'fill-opacity': 0.05 + 0.65 * Math.abs(shade) };
          const box = { x: column * across, y: 0, width: across - 1, height: down - 1 };
          return [
            tag('rect', { ...box, ...fill }, !showsText && tag('title', {}, text)),
            showsText && label((column + 0.5) * across, down / 2 + 3.5, text, MIDDLE),
          ];
        }),
      ]),
    ),
  ];
  return { height: top + rows.length * down, content };
}

export function drawFacts({ rows }: Facts, width: number): Drawing {
  const names = Math.min(widest(rows.map(([name]) => name)) + 1, 0.4 * width);
  const drawings = rows.map(([name, value]) => {
    const [first, second] = [paragraph(name, names, MUTED), paragraph(value, width - names - 10)];
    return {
      height: Math.max(first.height, second.height),
      content: [first.content, moved(names + 10, 0, second.content)],
    };
  });
  return stacked(drawings, 3);
}
