// What bci-plot does on its worker.
import { listed, plural } from '../data/describe';
import { parseList } from '../options/syntax';
import { defineTask } from '../tasks/task';
import { sheet } from './draw/sheet';
import type { Figure } from './figure';
import { figuresOf } from './figures';
import type { PlotOptions } from './options';
import { report, type Versions } from './report';
import type { Subject } from './subject';

function chosen(figures: readonly Figure[], list: string): readonly Figure[] {
  const names = [...new Set(parseList(list.toLowerCase()))];
  const present = [...new Set(figures.map(({ name }) => name))];
  const missing = names.filter((name) => !present.includes(name));
  if (missing.length > 0)
    throw new Error(`There is no figure "${listed(missing)}" of this payload. Its figures are: ${present.join(', ')}.`);
  return names.length > 0 ? names.flatMap((name) => figures.filter((figure) => figure.name === name)) : figures;
}

export const renderTask = defineTask(
  __filename,
  'renderTask',
  ({ subject, options, versions }: { subject: Subject; options: PlotOptions; versions: Versions }) => {
    const { format, title, width, theme } = options;
    if (format === 'html') return { text: report(subject, title, theme, versions), summary: 'report' };
    const figures = chosen(figuresOf(subject), options.figures);
    return { text: sheet(figures, title, width, theme), summary: plural(figures.length, 'figure') };
  },
);
