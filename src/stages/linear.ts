// What LDA and logistic regression share: a linear score for each class, and its softmax.
import * as v from 'valibot';
import { argmax, checkSize, dots, matrixOf, rowsOf, sum, type Matrix } from '../linalg/matrix';
import { numbers, table, texts, type Classified } from './stage';

/** `weights` is [class][feature]. */
export const linearParams = v.object({ classes: texts, weights: table, intercepts: numbers });
export type Linear = v.InferOutput<typeof linearParams>;

/** In place. Returns the logarithm of what it divided by. */
export function softmax(scores: Float64Array): number {
  const top = scores[argmax(scores)];
  for (let at = 0; at < scores.length; at++) scores[at] = Math.exp(scores[at] - top);
  const total = sum(scores);
  for (let at = 0; at < scores.length; at++) scores[at] /= total;
  return top + Math.log(total);
}

export function classifyLinear(values: Matrix, { classes, weights, intercepts }: Linear): Classified {
  for (const count of [weights.length, intercepts.length]) checkSize(count, classes.length);
  const probabilities = dots(values, matrixOf(weights));
  const chosen = rowsOf(probabilities).map((scores) => {
    intercepts.forEach((intercept, index) => (scores[index] += intercept));
    softmax(scores);
    return argmax(scores);
  });
  return { chosen, probabilities };
}
