// Chooses mCCACSP's alpha by cross-validation on the training trials, with log-power and LDA as in the paper.
import { variances } from '../../data/covariance';
import type { Trial } from '../../data/types';
import { argmax, fromRows, joinColumns, multiply, pickRows, range, type Matrix } from '../../linalg/matrix';
import { innerFolds } from '../../stats/folds';
import { fitLda } from '../lda';
import { classifyLinear } from '../linear';
import { classesToLearn } from '../stage';
import { chooseFilters, contrasts, type Contrast, type Moments } from './filters';

function logPowers({ plain }: Moments, found: readonly Contrast[], pairs: number, alpha: number): Matrix {
  const filters = fromRows(
    found.flatMap((contrast) => chooseFilters(contrast, pairs, alpha)).map(({ weights }) => weights),
  );
  const powers = variances({ packed: plain.packed, mix: plain.mix ? multiply(filters, plain.mix) : filters });
  return { ...powers, data: powers.data.map(Math.log) };
}

/** Ties go to the smaller. Undefined where there are too few trials to split. */
export function chooseAlpha(
  bands: readonly Moments[],
  trials: readonly Trial[],
  pairs: number,
  shrinkage: number,
): number | undefined {
  const folds = innerFolds(trials);
  if (!folds) return undefined;
  const correct = range(pairs + 1).fill(0);
  for (const { train, test } of folds) {
    const known = classesToLearn(train.map((index) => trials[index]));
    const members = known.members.map((own) => own.map((place) => train[place]));
    const found = bands.map((moments) => contrasts(moments, { classes: known.classes, members }, shrinkage));
    for (const alpha of correct.keys()) {
      const values = joinColumns(bands.map((moments, band) => logPowers(moments, found[band], pairs, alpha)));
      const { chosen } = classifyLinear(pickRows(values, test), fitLda(pickRows(values, train), known, 'auto'));
      correct[alpha] += test.filter((index, place) => trials[index].label === known.classes[chosen[place]]).length;
    }
  }
  return argmax(correct);
}
