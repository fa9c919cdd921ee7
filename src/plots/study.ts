// A study: what it found, its table, and each person's line from one pipeline to the next.
import { figureText, isClear, pIs, rangeText, valueText } from '../study/findings';
import { METRICS, type Study } from '../study/types';
import { facts } from './facts';
import { firstOf, sentences, type Bars, type Chart, type Figure, type Grid, type Series } from './figure';

const MOST_ROWS = 200;
const MOST_PAIRS = 45;

function tableGrid(study: Study): Grid {
  const { metric, subjects, pipelines, table, thresholds, aboveChance, means, holes } = study;
  const shown = subjects.slice(0, MOST_ROWS);
  const hasThresholds = metric === 'accuracy' && thresholds.some(Boolean);
  const values = table.flat().filter((value) => value !== null);
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), values[0] ?? 0));
  const cell = (value: number | null, shade = 0): Grid['cells'][number][number] => ({
    text: value === null ? '–' : figureText(value, metric),
    shade,
  });
  const shaded = (value: number | null, isAbove?: boolean | null): ReturnType<typeof cell> =>
    cell(value, value === null ? 0 : isAbove === false ? -0.35 : 0.15 + (0.7 * (value - low)) / (high - low || 1));
  const marked = (value: number | null, isAbove: boolean | null): ReturnType<typeof cell> => {
    const own = shaded(value, isAbove);
    return isAbove === false ? { ...own, text: `${own.text}†` } : own;
  };
  return {
    kind: 'grid',
    name: 'table',
    title: `Each subject's ${METRICS[metric]}${metric === 'accuracy' ? ', in percent' : ''}`,
    note: sentences(
      hasThresholds && 'The last column is what it takes to beat chance at p ≤ 0.05.',
      aboveChance.flat().includes(false) && '† is not above chance.',
      holes.length > 0 && 'A dash is a missing score.',
      firstOf(shown.length, subjects.length),
    ),
    rowsLabel: 'subject',
    columnsLabel: 'pipeline',
    rows: [...shown, 'mean'],
    columns: [...pipelines, ...(hasThresholds ? ['needed'] : [])],
    cells: [
      ...shown.map((_, row) => [
        ...table[row].map((value, column) => marked(value, aboveChance[row][column])),
        ...(hasThresholds ? [cell(thresholds[row])] : []),
      ]),
      [...means.map((value) => shaded(value)), ...(hasThresholds ? [{ text: '', shade: 0 }] : [])],
    ],
  };
}

function pairedChart({ metric, pipelines, table, means, intervals, thresholds }: Study): Chart {
  const x = pipelines.map((_, at) => at);
  const people = table.slice(0, MOST_ROWS).map((y): Series => ({ colour: 'faint', x, y, marks: 'both' }));
  const summaries = pipelines.flatMap((name, colour): Series[] => {
    const [mean, at] = [means[colour], colour + 0.12];
    // With few subjects, Student's interval reaches far past any score.
    const interval = intervals[colour]?.map((end) => Math.min(1, Math.max(metric === 'kappa' ? -1 : 0, end)));
    if (mean === null) return [];
    const label = `${name}: ${valueText(mean, metric)}${interval ? ` (${rangeText(interval, metric)})` : ''}`;
    return [
      ...(interval ? [{ colour, x: [at, at], y: interval }] : []),
      { label, colour, x: [at], y: [mean], marks: 'points' },
    ];
  });
  const levels = new Set(thresholds.filter((threshold) => threshold !== null));
  return {
    kind: 'chart',
    name: 'paired',
    title: 'Subject by subject',
    note: sentences(
      'A grey line for each subject, beside the mean and its 95% interval over subjects.',
      firstOf(people.length, table.length),
    ),
    x: { label: 'pipeline', categories: pipelines },
    y: { label: METRICS[metric], percent: metric === 'accuracy' },
    series: [...people, ...summaries],
    rules: metric === 'accuracy' && levels.size === 1 ? [{ axis: 'y', at: [...levels][0], label: 'beats chance' }] : [],
  };
}

function differenceBars({ metric, pairs }: Study): Bars {
  const scale = metric === 'accuracy' ? 100 : 1;
  const bars = pairs.slice(0, MOST_PAIRS).map((pair) => ({
    label: `${pair.a} − ${pair.b}`,
    value: scale * pair.difference,
    interval: [scale * pair.interval[0], scale * pair.interval[1]] as const,
    text: pIs(pair.wilcoxon.holm),
    colour: isClear(pair) ? ('plain' as const) : ('faint' as const),
  }));
  return {
    kind: 'bars',
    name: 'differences',
    title: 'Paired differences',
    note: sentences(
      "p is Wilcoxon's, after Holm's correction, and grey does not pass 0.05. The intervals are not corrected.",
      firstOf(bars.length, pairs.length),
    ),
    x: { label: metric === 'accuracy' ? 'points of accuracy' : METRICS[metric] },
    bars,
  };
}

export function studyFigures(study: Study): Figure[] {
  const { findings, caveats, pairs } = study;
  const words = [
    ...findings.slice(0, MOST_PAIRS + 1).map((text) => ['', text] as const),
    ...caveats.map((text) => ['caveat', text] as const),
  ];
  return [
    tableGrid(study),
    pairedChart(study),
    ...(words.length > 0 ? [facts('findings', 'What it shows', words)] : []),
    ...(pairs.length > 0 ? [differenceBars(study)] : []),
  ];
}
