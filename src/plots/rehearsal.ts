// What a rehearsal found: its result in words, and what each threshold buys and costs.
import { percent, plural } from '../data/describe';
import type { Outcome, Rehearsal } from '../pipeline/rehearsal';
import { facts } from './facts';
import { rounded, type Chart, type Facts, type Figure, type Series } from './figure';

/** The plot reaches to this many times the budget, and at least to this many false commands a minute. */
const [BUDGETS_SHOWN, LEAST_SHOWN] = [4, 8];

const rate = (value: number): string => value.toFixed(1);

function rehearsalFacts(rehearsal: Rehearsal): Facts {
  const { threshold, smoothing, dwell, cues, hits, wrong, delay, restMinutes, falseInterval, caveats } = rehearsal;
  return facts('rehearsal', 'Rehearsal', [
    ['verdict', rehearsal.verdict],
    ['rule', `threshold ${threshold}, smoothing ${smoothing} s, dwell ${dwell} s`],
    ['hits', `${percent(hits / cues)} (${hits} of ${plural(cues, 'cue')})`],
    ['wrong', `${percent(wrong / cues)} (${wrong})`],
    [
      'false a minute',
      `${rate(rehearsal.falsePerMinute)} (${rehearsal.falseCommands} in ${rate(restMinutes)} min of rest), 95% interval ${falseInterval.map(rate).join(' to ')}`,
    ],
    ['upper bound', `${rate(rehearsal.falseBound)} at 80%, for a budget of ${rehearsal.budget}`],
    delay !== null && ['delay', `${delay.toFixed(1)} s from a cue to its hit (median)`],
    ...caveats.map((caveat) => ['caveat', caveat] as const),
  ]);
}

function tradeChart(rehearsal: Rehearsal): Chart {
  const { curve, cues, budget, threshold } = rehearsal;
  const most = Math.max(LEAST_SHOWN, BUDGETS_SHOWN * budget, rehearsal.falsePerMinute);
  const shown = curve.slice(curve.findLastIndex(({ falsePerMinute }) => falsePerMinute > most) + 1);
  const series = (points: readonly Outcome[], key: 'hits' | 'wrong'): Pick<Series, 'x' | 'y'> => ({
    x: points.map(({ falsePerMinute }) => rounded(falsePerMinute)),
    y: points.map((point) => rounded(point[key] / cues)),
  });
  const furthest = Math.max(budget, rehearsal.falsePerMinute, ...shown.map(({ falsePerMinute }) => falsePerMinute));
  return {
    kind: 'chart',
    name: 'commands',
    title: 'Hits against false commands',
    note: 'Each line follows the threshold, from the highest at the left. The rule lies within the budget by its upper bound.',
    x: { label: 'false commands a minute', range: [0, rounded(1.1 * furthest, 2)] },
    y: { label: 'share of cues', range: [0, 1], percent: true },
    series: [
      { label: 'hits', colour: 0, ...series(shown, 'hits') },
      { label: 'wrong', colour: 1, ...series(shown, 'wrong') },
      { label: `the rule, ${threshold}`, colour: 'plain', marks: 'points', ...series([rehearsal], 'hits') },
    ],
    rules: [{ axis: 'x', at: budget, label: 'budget' }],
  };
}

export function rehearsalFigures(rehearsal: Rehearsal | undefined): Figure[] {
  return rehearsal ? [tradeChart(rehearsal), rehearsalFacts(rehearsal)] : [];
}
