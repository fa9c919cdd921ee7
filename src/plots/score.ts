// A score, and several side by side.
import { percent, plural } from '../data/describe';
import { sum } from '../linalg/matrix';
import type { Plan } from '../pipeline/history';
import { namesApart } from '../pipeline/names';
import { beatsChance, type Score } from '../pipeline/score';
import { facts } from './facts';
import { firstOf, sentences, type Bar, type Bars, type Facts, type Figure, type Grid } from './figure';

const MOST_BARS = 60;
const MOST_CLASSES = 40;
const ACCURACY = { label: 'accuracy', range: [0, 1], percent: true } as const;
const SCHEMES = {
  blocks: 'blocks in time order',
  stratified: 'stratified and shuffled',
  groups: 'one run left out at a time',
  subjects: 'one person left out at a time',
  'held-out': 'predictions of a kept model',
};

function verdict(score: Score): string {
  if (score.threshold === null) return 'There are too few trials for any score to beat it.';
  return `Beating it at p ≤ 0.05 takes ${percent(score.threshold)}, which this score ${beatsChance(score) ? 'reaches' : 'does not reach'}.`;
}

function scoreFacts(score: Score): Facts {
  const { accuracy, correct, trials, interval, independent, kappa, auc, scheme, folds, seed } = score;
  return facts('score', 'Score', [
    ['accuracy', `${percent(accuracy)} (${correct} of ${trials})`],
    [
      '95% interval',
      interval.map(percent).join(' to ') +
        (independent < trials ? `, from ${plural(independent, 'independent trial')}` : ''),
    ],
    ['chance', `${percent(score.chance)}. ${verdict(score)}`],
    ['kappa', kappa.toFixed(2)],
    auc !== null && ['ROC AUC', auc.toFixed(2)],
    [
      'scheme',
      [SCHEMES[scheme], folds.length > 0 && plural(folds.length, 'fold'), seed !== undefined && `seed ${seed}`]
        .filter(Boolean)
        .join(', '),
    ],
    ...score.caveats.map((caveat) => ['caveat', caveat] as const),
  ]);
}

function confusionGrid({ classes, confusion }: Score): Grid {
  const shown = classes.slice(0, MOST_CLASSES);
  return {
    kind: 'grid',
    name: 'confusion',
    title: 'Confusion matrix',
    note: sentences('Trials, shaded by their share of the true class.', firstOf(shown.length, classes.length)),
    rowsLabel: 'true',
    columnsLabel: 'predicted',
    rows: shown,
    columns: shown,
    cells: shown.map((_, row) =>
      confusion[row]
        .slice(0, MOST_CLASSES)
        .map((count) => ({ text: `${count}`, shade: count / sum(confusion[row]) || 0 })),
    ),
  };
}

function barOf(label: string, score: Score): Bar {
  const { accuracy: value, interval, chance: rule } = score;
  return { label, value, text: percent(value), colour: beatsChance(score) ? 'plain' : 'faint', interval, rule };
}

function foldBars(score: Score): Bars {
  const folds = score.folds.slice(0, MOST_BARS).map(({ name, accuracy, correct, trials }): Bar => ({
    label: name,
    value: accuracy,
    text: `${correct}/${trials}`,
    colour: 4,
    rule: score.chance,
  }));
  return {
    kind: 'bars',
    name: 'folds',
    title: folds.length > 0 ? 'Folds' : 'Accuracy',
    note: firstOf(folds.length, score.folds.length),
    x: ACCURACY,
    bars: [...folds, barOf('all', score)],
    rule: `chance, ${percent(score.chance)}`,
  };
}

export function scoreFigures(score: Score): Figure[] {
  const choices = score.folds
    .slice(0, MOST_BARS)
    .flatMap(({ name, chosen }) => (chosen ? [[name, settingsText(chosen)] as const] : []));
  return [
    scoreFacts(score),
    confusionGrid(score),
    foldBars(score),
    ...(choices.length > 0 ? [facts('tuning', 'What each fold chose', choices)] : []),
  ];
}

export function settingsText(settings: Readonly<Record<string, unknown>>): string {
  return Object.entries(settings)
    .map(([name, value]) => `${name} ${value}`)
    .join(', ');
}

export interface Entry {
  readonly name?: string;
  readonly score: Score;
  /** What it scored, where that is known. */
  readonly plans?: readonly Plan[];
  readonly origin?: Readonly<Record<string, unknown>>;
}

/** What sets each score apart from the others: its data, its stages, or their options. */
function namesOf(entries: readonly Entry[]): string[] {
  const traits = entries.map(({ name, plans = [], origin = {}, score }) => {
    const options = plans.flatMap(({ stage, options: own }) =>
      Object.entries(own).map(([name, value]) => [`${stage}.${name}`, `${value ?? ''}`] as const),
    );
    const data = Object.entries(origin).map(([name, value]) => [name, `${value}`] as const);
    return {
      name,
      stages: plans.map(({ stage }) => stage),
      values: new Map([...data, ...options, ['scheme', score.scheme]]),
    };
  });
  return namesApart(traits);
}

export function rankingFigures(entries: readonly Entry[]): Figure[] {
  const names = namesOf(entries);
  const ranked = entries
    .map(({ score }, index) => ({ name: names[index], score }))
    .sort((a, b) => b.score.accuracy - a.score.accuracy);
  const [{ score: best }] = ranked;
  const differ = (what: (score: Score) => unknown): boolean => new Set(ranked.map(({ score }) => what(score))).size > 1;
  const bars: Bars = {
    kind: 'bars',
    name: 'ranking',
    title: 'Scores, best first',
    note: sentences(
      ranked.some(({ score }) => !beatsChance(score)) && 'Grey is not above chance.',
      differ(({ classes, trials, scheme }) => JSON.stringify([classes, trials, scheme])) &&
        'The scores differ in their trials, classes or scheme.',
      ranked.length > 1 && 'The best of several scores is too high, for having been picked. Confirm it on new data.',
      firstOf(MOST_BARS, ranked.length),
    ),
    x: ACCURACY,
    bars: ranked.slice(0, MOST_BARS).map(({ name, score }) => barOf(name, score)),
    rule: differ(({ chance }) => chance) ? 'chance' : `chance, ${percent(best.chance)}`,
  };
  const rows = ranked.map(({ name, score }, index) => {
    const { accuracy, correct, trials, interval, kappa, caveats } = score;
    const text = `${percent(accuracy)} (${correct} of ${trials}), ${interval.map(percent).join(' to ')}, kappa ${kappa.toFixed(2)}.`;
    return [`${index + 1}. ${name}`, sentences(text, !beatsChance(score) && 'Not above chance.', ...caveats)] as const;
  });
  return [bars, facts('ranking', 'Accuracy, with its 95% interval', rows)];
}
