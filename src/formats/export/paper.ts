// A study as a paper prints it: the table, the tests and the methods, in Markdown or LaTeX.
import { figureText, pText, rangeText } from '../../study/findings';
import { METRICS, type Study } from '../../study/types';

interface Table {
  readonly caption: string;
  readonly head: readonly string[];
  /** Groups of rows, with a rule between. */
  readonly groups: readonly (readonly (readonly string[])[])[];
}

const HOLE = '–';
const NOT_ABOVE = '†';

function scoreTable(study: Study): Table {
  const { metric, subjects, pipelines, table, thresholds, aboveChance } = study;
  const text = (value: number | null): string => (value === null ? HOLE : figureText(value, metric));
  const hasThresholds = metric === 'accuracy' && thresholds.some(Boolean);
  const last = (cell: string): string[] => (hasThresholds ? [cell] : []);
  const caption = [
    `Each subject's ${METRICS[metric]}${metric === 'accuracy' ? ', in percent' : ''}.`,
    hasThresholds && 'The threshold is the accuracy that beats chance at p ≤ 0.05.',
    aboveChance.flat().includes(false) && `${NOT_ABOVE} marks an accuracy that is not above chance.`,
    study.holes.length > 0 && 'A dash is a missing score.',
  ];
  return {
    caption: caption.filter(Boolean).join(' '),
    head: ['Subject', ...pipelines, ...last('Threshold')],
    groups: [
      subjects.map((subject, row) => [
        subject,
        ...table[row].map((value, column) => (aboveChance[row][column] === false ? NOT_ABOVE : '') + text(value)),
        ...last(text(thresholds[row])),
      ]),
      [
        ['Mean', ...study.means.map(text), ...last('')],
        ['SD', ...study.deviations.map(text), ...last('')],
        ['95% interval', ...study.intervals.map((ends) => (ends ? rangeText(ends, metric) : HOLE)), ...last('')],
      ],
    ],
  };
}

function pairTable({ metric, pairs }: Study): Table {
  const rows = pairs.map(({ a, b, subjects, difference, interval, t, wilcoxon }) => [
    `${a} − ${b}`,
    `${subjects}`,
    figureText(difference, metric),
    rangeText(interval, metric),
    ...[t.p, t.holm, wilcoxon.p, wilcoxon.holm].map(pText),
  ]);
  return {
    caption: `Paired differences in ${METRICS[metric]}${metric === 'accuracy' ? ', in points' : ''}, with two-sided p-values before and after Holm's correction.`,
    head: ['Pair', 'n', 'Difference', '95% interval', 't-test', 'Holm', 'Wilcoxon', 'Holm'],
    groups: [rows],
  };
}

interface Style {
  readonly preamble: string;
  heading(title: string): string;
  text(text: string): string;
  table(table: Table): string;
}

function* document(study: Study, { preamble, heading, text, table }: Style): Generator<string> {
  const blocks = [
    heading('Results'),
    table(scoreTable(study)),
    ...(study.pairs.length > 0 ? [table(pairTable(study))] : []),
    ...study.findings.map(text),
    ...(study.caveats.length > 0 ? [heading('Caveats'), ...study.caveats.map(text)] : []),
    heading('Methods'),
    ...study.methods.map(text),
  ];
  yield `${preamble}${blocks.join('\n\n')}\n`;
}

const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, ' ').trim();

/** Users' names must not become markup, a link, a list or another column. */
const markdownText = (text: string): string =>
  oneLine(text)
    .replace(/[\\`*_{}[\]<>|#&~$]/g, '\\$&')
    .replace(/^(\d*)([-+.)])(?= )/, '$1\\$2');

export const writeMarkdown = (study: Study): Iterable<string> =>
  document(study, {
    preamble: '',
    heading: (title) => `## ${title}`,
    text: markdownText,
    table({ caption, head, groups }) {
      const [names, ...rows] = [head, ...groups.flat()].map((cells) => cells.map(markdownText));
      const widths = names.map((name, at) => Math.max(3, name.length, ...rows.map((cells) => cells[at].length)));
      const line = (cells: readonly string[]): string =>
        `| ${cells.map((cell, at) => (at ? cell.padStart(widths[at]) : cell.padEnd(widths[at]))).join(' | ')} |`;
      const rule = widths.map((width, at) => (at ? ':'.padStart(width, '-') : '-'.repeat(width)));
      return [markdownText(caption), '', ...[names, rule, ...rows].map(line)].join('\n');
    },
  });

const LATEX: Readonly<Record<string, string>> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  // After the end of a row, LaTeX would take these for its arguments.
  '[': '{[}',
  '*': '{*}',
  '"': "''",
  '<': '$<$',
  '>': '$>$',
  '|': '$|$',
  '≤': '$\\leq$',
  '±': '$\\pm$',
  µ: '$\\mu$',
  '→': '$\\rightarrow$',
  '−': '$-$',
  [HOLE]: '--',
  [NOT_ABOVE]: '$^\\dagger$',
  ...Object.fromEntries([...'&%$#_{}'].map((sign) => [sign, `\\${sign}`])),
};

const latexText = (text: string): string =>
  oneLine(text)
    .replace(/"([^"]*)"/g, '``$1"')
    .replace(/(?<=^|[ (])-(?=\d)/g, '−')
    .replace(/./gu, (sign) => LATEX[sign] ?? sign);

export const writeLatex = (study: Study): Iterable<string> =>
  document(study, {
    preamble: '% For \\input, with \\usepackage{booktabs}.\n',
    heading: (title) => `\\subsection*{${title}}`,
    text: latexText,
    table({ caption, head, groups }) {
      const line = (cells: readonly string[]): string => `${cells.map(latexText).join(' & ')} \\\\`;
      return [
        '\\begin{table}[htbp]\n\\centering\\small',
        `\\caption{${latexText(caption)}}`,
        `\\begin{tabular}{l${'r'.repeat(head.length - 1)}}\n\\toprule`,
        [[head], ...groups].map((rows) => rows.map(line).join('\n')).join('\n\\midrule\n'),
        '\\bottomrule\n\\end{tabular}\n\\end{table}',
      ].join('\n');
    },
  });
