// A study's numbers as text, and its tests in words.
import { percent, plural } from '../data/describe';
import type { Metric, Pair, Study } from './types';

const SIGNIFICANCE = 0.05;
export type Results = Omit<Study, 'findings' | 'caveats' | 'methods'>;

/** Accuracy is in percent, without the sign. */
export function figureText(value: number, metric: Metric): string {
  return (metric === 'accuracy' ? (100 * value).toFixed(1) : value.toFixed(3)).replace(/^-(?=[0.]+$)/, '');
}

export const valueText = (value: number, metric: Metric): string =>
  metric === 'accuracy' ? percent(value) : figureText(value, metric);

export const rangeText = (interval: readonly number[], metric: Metric): string =>
  interval.map((end) => figureText(end, metric)).join(' to ');

export const pText = (p: number): string => (p < 0.001 ? '< 0.001' : p.toFixed(3));
export const pIs = (p: number): string => `p ${p < 0.001 ? '' : '= '}${pText(p)}`;

/** One test decides, so that a reader cannot pick the kinder of two. */
export const isClear = ({ wilcoxon }: Pair): boolean => wilcoxon.holm <= SIGNIFICANCE;

function pairFinding(pair: Pair, metric: Metric): string {
  const { a, b, difference, interval, wins, subjects, wilcoxon } = pair;
  if (wins[0] + wins[1] === 0) return `${a} and ${b} score the same for all ${subjects} subjects.`;
  const [first, second, won, span] =
    difference >= 0 ? [a, b, wins[0], interval] : [b, a, wins[1], [-interval[1], -interval[0]]];
  const size = figureText(Math.abs(difference), metric) + (metric === 'accuracy' ? ' points' : '');
  const lost = wins[0] + wins[1] - won;
  const behind = won + lost < subjects ? `, behind for ${lost}` : '';
  const evidence = `95% interval ${rangeText(span, metric)}; ahead for ${won} of ${subjects}${behind}; corrected Wilcoxon ${pIs(wilcoxon.holm)}`;
  const doubt = span[0] > 0 ? 'the corrected test cannot tell from noise' : 'is within the noise';
  if (!isClear(pair)) return `${first} leads ${second} by ${size}, which ${doubt} (${evidence}).`;
  // The ranks can favour one side while a few large losses give the mean to the other.
  return 2 * won < wins[0] + wins[1]
    ? `${second} beats ${first} for most subjects, though its mean is lower by ${size} (for ${first}: ${evidence}).`
    : `${first} beats ${second} by ${size} (${evidence}).`;
}

export function findingsOf({ metric, friedman, pairs, pipelines }: Results): string[] {
  // The least that Wilcoxon's p can be is 2 / 2ⁿ, and Holm multiplies the smallest by the number of pairs.
  const needed = Math.ceil(Math.log2((2 * pairs.length) / SIGNIFICANCE));
  const most = Math.max(...pairs.map(({ subjects }) => subjects));
  // Friedman's test sees only each subject's ranking, so it can miss what a pair's test finds.
  const doubt = pairs.some(isClear) ? 'have no clear order, though a pair differs' : 'differ by no more than noise';
  const overall = friedman && (friedman.p <= SIGNIFICANCE ? 'differ' : doubt);
  return [
    ...(friedman
      ? [`Taken together, the ${pipelines.length} pipelines ${overall} (Friedman ${pIs(friedman.p)}).`]
      : []),
    ...pairs.map((pair) => pairFinding(pair, metric)),
    ...(pairs.length > 0 && most < needed
      ? [`With ${plural(most, 'subject')}, no difference could pass the test, however large. That takes ${needed}.`]
      : []),
  ];
}

/** For a status. It names a winner only where that beats every other. */
export function studySummary({ metric, subjects, pipelines, means, pairs }: Results): string {
  const top = Math.max(...means.map((value) => value ?? -Infinity));
  const best = pipelines[means.indexOf(top)];
  const who = plural(subjects.length, 'subject');
  if (best === undefined) return `${who}, no score`;
  if (pipelines.length === 1) return `${who}, mean ${valueText(top, metric)}`;
  const beaten = pairs.filter((pair) => isClear(pair) && (pair.wins[0] > pair.wins[1] ? pair.a : pair.b) === best);
  return beaten.length === pipelines.length - 1 ? `${who}, ${best} is best` : `${who}, no clear best`;
}
