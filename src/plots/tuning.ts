// The scores of a grid search, against each option.
import { percent } from '../data/describe';
import type { Tuning } from '../pipeline/tune-grid';
import { firstOf, sentences, type Axis, type Bars, type Figure } from './figure';
import { settingsText } from './score';

const MOST_BARS = 12;
const MOST_TICKS = 9;
const LONGEST_TICK = 5;
const TOO_HIGH = 'The best of these is too high, for having been picked: bci-evaluate gives the honest score.';

interface Result {
  readonly label: string;
  readonly score: number | null;
  readonly isBest: boolean;
}

function barsOf(title: string, results: readonly Result[], axis: Axis, note: string): Bars {
  const bars = results.map(({ label, score, isBest }) => ({
    label,
    value: score ?? 0,
    text: score === null ? 'failed' : axis.percent ? percent(score) : score.toFixed(2),
    colour: isBest ? ('plain' as const) : ('faint' as const),
  }));
  return { kind: 'bars', name: 'tuning', title, note, x: axis, bars };
}

export function tuningFigures({ options, table, best }: Tuning): Figure[] {
  const metric = `${options.metric ?? 'accuracy'}`;
  const axis = { label: `${metric === 'auc' ? 'ROC AUC' : metric}, inner folds`, percent: metric === 'accuracy' };
  const names = Object.keys(table[best].options);
  const note = names.length > 1 ? 'At the best setting of the other options.' : TOO_HIGH;
  const figures = names.map((name): Figure => {
    const values = [...new Set(table.map((row) => `${row.options[name]}`))];
    const results = values.map((label) => {
      const scores = table.flatMap((row) => (`${row.options[name]}` === label ? (row.score ?? []) : []));
      return {
        label,
        score: scores.length > 0 ? Math.max(...scores) : null,
        isBest: label === `${table[best].options[name]}`,
      };
    });
    const title = `Score against ${name}`;
    const isCurve =
      values.length > 2 &&
      values.length <= MOST_TICKS &&
      values.every((value) => value.length <= LONGEST_TICK && /\d/.test(value));
    if (!isCurve) return barsOf(title, results, axis, note);
    return {
      kind: 'chart',
      name: 'tuning',
      title,
      note: sentences(note, results.some(({ score }) => score === null) && 'A value with no point failed.'),
      x: { label: name, categories: values },
      y: axis,
      series: [{ colour: 'plain', x: values.map((_, at) => at), y: results.map(({ score }) => score), marks: 'both' }],
      rules: [{ axis: 'x', at: results.findIndex(({ isBest }) => isBest), label: 'chosen' }],
    };
  });
  if (names.length === 1) return figures;
  const ranked = table
    .map(({ options: own, score }, index) => ({ label: settingsText(own), score, isBest: index === best }))
    .sort((a, b) => (b.score ?? -2) - (a.score ?? -2));
  return [
    ...figures,
    barsOf(
      'Candidates, best first',
      ranked.slice(0, MOST_BARS),
      axis,
      sentences(firstOf(MOST_BARS, ranked.length), TOO_HIGH),
    ),
  ];
}
