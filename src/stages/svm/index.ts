// A support vector machine for each pair of classes, as scikit-learn's SVC has them.
import * as v from 'valibot';
import type { Trial } from '../../data/types';
import { kernels } from '../../kernels';
import { radialBasis } from '../../linalg/distances';
import {
  argmax,
  centred,
  checkFinite,
  checkSize,
  columnMeans,
  dot,
  dots,
  fromRows,
  matrixOf,
  multiply,
  pickColumns,
  pickRows,
  range,
  rowsOf,
  squaredNorms,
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

/** A trial that the SVM has seen lies too far from its boundary, so the sigmoid is fitted to held-out decisions. */
function fitPair(
  kernel: Matrix,
  trials: readonly Trial[],
  isFirst: readonly boolean[],
  c: number,
): Solution & { curve: [number, number] } {
  const solution = solveDual(kernel, range(trials.length), isFirst, c);
  const folds = innerFolds(trials);
  const decisions = folds ? new Float64Array(trials.length) : solution.decisions;
  for (const { train, test } of folds ?? []) {
    const held = solveDual(kernel, train, isFirst, c).decisions;
    for (const trial of test) decisions[trial] = held[trial];
  }
  return { ...solution, curve: fitSigmoid(decisions, isFirst) };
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
    checkFinite(squaredNorms(x));
    const pairs = pairsOf(classes.length);
    const duals = zeros(pairs.length, trials.length);
    const fitted = pairs.map(([first, second], pair) => {
      const own = range(trials.length).filter((trial) => targets[trial] === first || targets[trial] === second);
      const points = pickRows(x, own);
      const found = kernels.withRoom(own.length ** 2, (room) =>
        fitPair(
          chosen.kernel === 'rbf' ? radialBasis(points, points, gamma, room) : dots(points, points, room),
          own.map((trial) => trials[trial]),
          own.map((trial) => targets[trial] === first),
          chosen.c,
        ),
      );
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
    const inputs = rbf ? radialBasis(values, matrixOf(rbf.vectors), rbf.gamma) : values;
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
