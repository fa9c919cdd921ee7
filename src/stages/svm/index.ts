// A support vector machine for each pair of classes, as scikit-learn's SVC has them.
import * as v from 'valibot';
import type { Trial } from '../../data/types';
import { radialBasis, squaredDistances } from '../../linalg/distances';
import {
  argmax,
  centred,
  checkFinite,
  checkSize,
  columnMeans,
  dot,
  dots,
  fromRows,
  gram,
  matrixOf,
  multiply,
  pickColumns,
  pickRows,
  range,
  rowsOf,
  sum,
  toTable,
  zeros,
  type Matrix,
} from '../../linalg/matrix';
import type { OptionSpecs } from '../../options/spec';
import { innerFolds } from '../../stats/folds';
import { checkTrialLimit, classesToLearn, defineClassifier, finite, numbers, table, texts } from '../stage';
import { couple, fitSigmoid, pairsOf, sigmoid } from './calibrate';
import { solveDual, type Solution } from './dual';

const MOST_TRIALS = 5000;

const options = {
  kernel: {
    kind: 'choice',
    default: 'linear',
    choices: { linear: 'linear', rbf: 'RBF' },
    label: 'Kernel',
    help: 'RBF can draw curved boundaries, and needs more trials.',
  },
  c: {
    kind: 'number',
    default: 1,
    above: 0,
    label: 'C',
    help: 'The cost of a training error. Smaller values give a wider margin.',
  },
  gamma: {
    kind: 'number',
    default: 'auto',
    words: ['auto'],
    above: 0,
    when: { kernel: ['rbf'] },
    label: 'Gamma',
    help: "auto is scikit-learn's scale: 1 over the features' count times their variance.",
  },
} as const satisfies OptionSpecs;

function scaleGamma({ data, cols }: Matrix): number {
  const mean = sum(data) / data.length;
  const variance = data.reduce((total, value) => total + (value - mean) ** 2, 0) / data.length;
  return variance > 0 ? 1 / (cols * variance) : 1;
}

/** The sum over the chosen trials of weight × kernel, in the kernel's row that begins at `first`. */
function decide(kernel: Float64Array, first: number, chosen: readonly number[], weights: Float64Array): number {
  let total = 0;
  for (let at = 0; at < chosen.length; at++) total += weights[at] * kernel[first + chosen[at]];
  return total;
}

/** A trial that the SVM has seen lies too far from its boundary, so the sigmoid is fitted to held-out decisions. */
function fitPair(
  kernel: Matrix,
  trials: readonly Trial[],
  chosen: number[],
  isFirst: (trial: number) => boolean,
  c: number,
): Solution & { curve: [number, number] } {
  const solution = solveDual(kernel, chosen, isFirst, c);
  const decisions = new Float64Array(chosen.length);
  const decideAt = (places: number[], known: number[], { weights, intercept }: Solution): void =>
    places.forEach(
      (place) => (decisions[place] = intercept + decide(kernel.data, chosen[place] * kernel.cols, known, weights)),
    );
  const folds = innerFolds(chosen.map((trial) => trials[trial]));
  if (!folds) decideAt(range(chosen.length), chosen, solution);
  folds?.forEach(({ train, test }) => {
    const known = train.map((place) => chosen[place]);
    decideAt(test, known, solveDual(kernel, known, isFirst, c));
  });
  return { ...solution, curve: fitSigmoid(decisions, chosen.map(isFirst)) };
}

export const svm = defineClassifier({
  name: 'svm',
  options,
  /** Each list has an entry a pair of classes. `weights` is over the features, or over the RBF's support vectors. */
  params: v.object({
    classes: texts,
    weights: table,
    intercepts: numbers,
    slopes: numbers,
    offsets: numbers,
    rbf: v.optional(v.object({ gamma: finite, vectors: table })),
  }),

  fit({ values, trials }, chosen, context) {
    const { classes, targets } = classesToLearn(trials);
    checkTrialLimit(trials.length, MOST_TRIALS, 'The SVM');
    const gamma = chosen.gamma === 'auto' ? scaleGamma(values) : chosen.gamma;
    const centre = columnMeans(values);
    const x = centred(values, centre);
    const kernel = chosen.kernel === 'rbf' ? radialBasis(squaredDistances(values, values), gamma) : gram(x);
    checkFinite(kernel.data);
    const pairs = pairsOf(classes.length);
    const duals = zeros(pairs.length, trials.length);
    const fitted = pairs.map(([first, second], pair) => {
      const own = range(trials.length).filter((trial) => targets[trial] === first || targets[trial] === second);
      const found = fitPair(kernel, trials, own, (trial) => targets[trial] === first, chosen.c);
      own.forEach((trial, at) => (duals.data[pair * trials.length + trial] = found.weights[at]));
      return found;
    });
    if (fitted.some(({ converged }) => !converged))
      context.warn('The SVM did not converge. Lower C, or scale the features down.');
    const support = range(trials.length).filter((trial) =>
      pairs.some((_, pair) => duals.data[pair * trials.length + trial]),
    );
    context.note(`${support.length} support vectors`);
    const shared = {
      classes,
      slopes: fitted.map(({ curve }) => curve[0]),
      offsets: fitted.map(({ curve }) => curve[1]),
    };
    const intercepts = fitted.map(({ intercept }) => intercept);
    if (chosen.kernel === 'rbf') {
      return {
        ...shared,
        intercepts,
        weights: toTable(pickColumns(duals, support)),
        rbf: { gamma, vectors: toTable(pickRows(values, support)) },
      };
    }
    const weights = toTable(multiply(duals, x));
    return {
      ...shared,
      weights,
      intercepts: intercepts.map((intercept, pair) => intercept - dot(weights[pair], centre)),
    };
  },

  classify(values, { classes, weights, intercepts, slopes, offsets, rbf }) {
    for (const list of [weights, intercepts, slopes, offsets])
      checkSize(list.length, (classes.length * (classes.length - 1)) / 2);
    const pairs = pairsOf(classes.length);
    const inputs = rbf ? radialBasis(squaredDistances(values, matrixOf(rbf.vectors)), rbf.gamma) : values;
    const decisions = rowsOf(dots(inputs, matrixOf(weights))).map((row) =>
      intercepts.map((intercept, pair) => row[pair] + intercept),
    );
    const chosen = decisions.map((row) => {
      const votes = classes.map(() => 0);
      row.forEach((decision, pair) => votes[pairs[pair][decision > 0 ? 0 : 1]]++);
      return argmax(votes);
    });
    const probabilities = decisions.map((row) =>
      couple(
        row.map((decision, pair) => sigmoid(slopes[pair] * decision + offsets[pair])),
        pairs,
        classes.length,
      ),
    );
    // With two classes, scikit-learn's decision is positive for the second.
    return {
      chosen,
      probabilities: fromRows(probabilities),
      decisions: fromRows(classes.length === 2 ? decisions.map(([value]) => [-value]) : decisions),
    };
  },
});
