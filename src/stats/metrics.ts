// Measures of predictions against the truth.
import type { Predictions } from '../data/types';
import { dot, range, sum } from '../linalg/matrix';

/** Two-sided 95%. */
const Z = 1.959963984540054;
const SIGNIFICANCE = 0.05;

export type Scored = Pick<Predictions, 'classes' | 'labels' | 'probabilities' | 'decisions'> & { truth: string[] };

export interface Metrics {
  accuracy: number;
  /** Cohen's: 0 at chance, and 1 when all are right. */
  kappa: number;
  /** Of the ROC curve; for more classes, the mean of each against the rest. Null where only one class was tested. */
  auc: number | null;
  classes: string[];
  /** [true class][predicted class] */
  confusion: number[][];
  correct: number;
  trials: number;
}

/** The chance that a positive outranks a negative, with ties counted half. */
function areaUnderCurve(scores: readonly number[], isPositive: readonly boolean[]): number {
  const order = range(scores.length).sort((a, b) => scores[a] - scores[b]);
  let [area, below] = [0, 0];
  for (let at = 0; at < order.length;) {
    let [positives, negatives] = [0, 0];
    for (const score = scores[order[at]]; at < order.length && scores[order[at]] === score; at++) {
      if (isPositive[order[at]]) positives++;
      else negatives++;
    }
    area += positives * (below + negatives / 2);
    below += negatives;
  }
  return area / (below * (scores.length - below));
}

export function metrics({ classes, labels, probabilities, decisions, truth }: Scored): Metrics {
  const places = new Map(classes.map((name, index) => [name, index]));
  const confusion = classes.map(() => classes.map(() => 0));
  truth.forEach((label, trial) => confusion[places.get(label)!][places.get(labels[trial])!]++);
  const trials = truth.length;
  const correct = sum(confusion.map((row, index) => row[index]));
  const expected =
    dot(
      confusion.map(sum),
      classes.map((_, col) => sum(confusion.map((row) => row[col]))),
    ) /
    trials ** 2;
  // A probability near 1 rounds to it and ties, so two classes are ranked by a difference that keeps its digits.
  const rank = (trial: number, index: number): number => {
    if (classes.length > 2) return probabilities[trial][index];
    const lead =
      decisions?.[trial][0] ??
      Math.log(Math.max(probabilities[trial][1], 1e-320)) - Math.log(Math.max(probabilities[trial][0], 1e-320));
    return index ? lead : -lead;
  };
  const areas = classes
    .map((name, index) =>
      areaUnderCurve(
        truth.map((_, trial) => rank(trial, index)),
        truth.map((label) => label === name),
      ),
    )
    .filter(Number.isFinite);
  return {
    accuracy: correct / trials,
    kappa: expected < 1 ? (correct / trials - expected) / (1 - expected) : 0,
    auc: areas.length > 0 ? sum(areas) / areas.length : null,
    classes: [...classes],
    confusion,
    correct,
    trials,
  };
}

/** Wilson's 95% interval. */
export function interval(accuracy: number, count: number): [number, number] {
  const weight = Z ** 2 / count;
  const half = Z * Math.sqrt((accuracy * (1 - accuracy)) / count + weight / (4 * count));
  const [low, high] = [-half, half].map((side) => (accuracy + weight / 2 + side) / (1 + weight));
  return [Math.max(0, Math.min(low, accuracy)), Math.min(1, Math.max(high, accuracy))];
}

/** The least accuracy that guessing reaches at most 5% of the time. Null where even a perfect score is likelier. */
export function chanceThreshold(chance: number, count: number): number | null {
  let [logTerm, tail] = [count * Math.log(chance), 0];
  for (let correct = count; correct > 0; correct--) {
    tail += Math.exp(logTerm);
    if (tail > SIGNIFICANCE) return correct === count ? null : (correct + 1) / count;
    logTerm += Math.log((correct / (count - correct + 1)) * ((1 - chance) / chance));
  }
  return 1 / count;
}
