// Tests of methods that were scored on the same people. All are two-sided, and follow SciPy's defaults.
import { createRequire } from 'node:module';
import type * as Cephes from 'cephes';
import { tally } from '../data/describe';
import { range, sum } from '../linalg/matrix';

/** SciPy counts every pattern of signs up to these many pairs, and beyond them takes the normal approximation. */
const MOST_EXACT = { distinct: 50, tied: 13 };
/** Past this, the tail of a chi-square is under 1e-100 for any study, and Cephes would throw for the underflow. */
const LARGEST_CHI_SQUARE = 1000;

let loaded: typeof Cephes | undefined;
/** It compiles WebAssembly, which a flow with no study can do without. */
const cephes = (): typeof Cephes => (loaded ??= createRequire(__filename)('cephes') as typeof Cephes);

/** 31/45 − 30/45 and 36/45 − 35/45 are a tie, though their last bits differ. SciPy's manual advises the same. */
export const settled = (value: number): number => Math.round(value * 1e12) / 1e12 + 0;

export const mean = (values: readonly number[]): number => sum(values) / values.length;

/** Of a sample of two or more. */
export function deviation(values: readonly number[]): number {
  const centre = mean(values);
  return settled(Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1)));
}

/** Student's 95% interval of the mean. */
export function meanInterval(values: readonly number[]): [number, number] {
  const half = (cephes().stdtri(values.length - 1, 0.975) * deviation(values)) / Math.sqrt(values.length);
  return [mean(values) - half, mean(values) + half];
}

/** Where the differences do not vary there is no statistic, and p is 1 if they are all zero. */
export function pairedT(differences: readonly number[]): { statistic: number | null; p: number } {
  const { length } = differences;
  if (deviation(differences) === 0) return { statistic: null, p: settled(differences[0]) === 0 ? 1 : 0 };
  const statistic = (mean(differences) / deviation(differences)) * Math.sqrt(length);
  return { statistic, p: 2 * cephes().stdtr(length - 1, -Math.abs(statistic)) };
}

/** From 1, with ties sharing their mean rank. `ties` is Σ (t³ − t) over the sizes of the ties. */
function ranked(values: readonly number[]): { ranks: number[]; ties: number } {
  const counts = [...tally(values)].sort(([a], [b]) => a - b);
  let below = 0;
  const rankOf = new Map(counts.map(([value, count]) => [value, (below += count) - (count - 1) / 2]));
  return { ranks: values.map((value) => rankOf.get(value)!), ties: sum(counts.map(([, size]) => size ** 3 - size)) };
}

/** The share of all patterns of signs whose positive ranks sum to `most` or less. Ranks are whole once doubled. */
function signedRankTail(ranks: readonly number[], most: number): number {
  const ways = new Float64Array(2 * most + 1);
  ways[0] = 1;
  for (const rank of ranks) for (let at = 2 * most; at >= 2 * rank; at--) ways[at] += ways[at - 2 * rank];
  return sum(ways) / 2 ** ranks.length;
}

/** Wilcoxon's signed-rank test. Equal pairs are left out, and p is 1 if all are equal. */
export function wilcoxon(differences: readonly number[]): { statistic: number; p: number; exact: boolean } {
  const unequal = differences.map(settled).filter((difference) => difference !== 0);
  const n = unequal.length;
  const { ranks, ties } = ranked(unequal.map(Math.abs));
  const positive = sum(ranks.filter((_, at) => unequal[at] > 0));
  const statistic = Math.min(positive, (n * (n + 1)) / 2 - positive);
  const exact = n === 0 || differences.length <= MOST_EXACT[ties > 0 || n < differences.length ? 'tied' : 'distinct'];
  const spread = Math.sqrt((n * (n + 1) * (2 * n + 1) - ties / 2) / 24);
  const z = (statistic - (n * (n + 1)) / 4) / spread;
  const tail = exact ? signedRankTail(ranks, statistic) : cephes().ndtr(Math.max(z, -37));
  return { statistic, p: Math.min(1, 2 * tail), exact };
}

/** Friedman's test of [subject][method], corrected for ties. p is 1 if every row is all ties. */
export function friedman(table: readonly (readonly number[])[]): { statistic: number; p: number } {
  const [n, k] = [table.length, table[0].length];
  const rows = table.map((row) => ranked(row.map(settled)));
  const untied = 1 - sum(rows.map(({ ties }) => ties)) / (n * k * (k * k - 1));
  if (untied === 0) return { statistic: 0, p: 1 };
  const squares = range(k).map((method) => (sum(rows.map(({ ranks }) => ranks[method])) - (n * (k + 1)) / 2) ** 2);
  const statistic = (12 * sum(squares)) / (n * k * (k + 1)) / untied;
  return { statistic, p: statistic > LARGEST_CHI_SQUARE ? 0 : cephes().chdtrc(k - 1, statistic) };
}

/** Holm's step-down correction of a family of p-values, in their order. */
export function holm(values: readonly number[]): number[] {
  const corrected = [...values];
  let highest = 0;
  for (const [place, index] of range(values.length)
    .sort((a, b) => values[a] - values[b])
    .entries())
    corrected[index] = highest = Math.min(1, Math.max(highest, (values.length - place) * values[index]));
  return corrected;
}
