// From decision values to probabilities.
import { addToDiagonal, fromRows, range, sum, zeros } from '../../linalg/matrix';
import { solver } from '../../linalg/symmetric';

export const sigmoid = (score: number): number => 1 / (1 + Math.exp(-score));

function lossAt(decisions: Float64Array, targets: Float64Array, slope: number, offset: number): number {
  let total = 0;
  for (let at = 0; at < decisions.length; at++) {
    const score = slope * decisions[at] + offset;
    total += Math.max(score, 0) + Math.log1p(Math.exp(-Math.abs(score))) - targets[at] * score;
  }
  return total;
}

/** What to take off the slope and the offset, and twice the fall in the loss that it promises. */
function newtonStep(decisions: Float64Array, targets: Float64Array, slope: number, offset: number): number[] {
  let ga = 0,
    gb = 0,
    haa = 1e-12,
    hab = 0,
    hbb = 1e-12;
  for (let at = 0; at < decisions.length; at++) {
    const decision = decisions[at];
    const p = sigmoid(slope * decision + offset);
    ga += (p - targets[at]) * decision;
    gb += p - targets[at];
    haa += p * (1 - p) * decision * decision;
    hab += p * (1 - p) * decision;
    hbb += p * (1 - p);
  }
  const determinant = haa * hbb - hab * hab;
  const da = (hbb * ga - hab * gb) / determinant;
  const db = (haa * gb - hab * ga) / determinant;
  return [da, db, da * ga + db * gb];
}

/** Platt's fit of P(first class) = sigmoid(slope × decision + offset), with his softened targets. */
export function fitSigmoid(decisions: Float64Array, isFirst: readonly boolean[]): [slope: number, offset: number] {
  const firsts = isFirst.filter(Boolean).length;
  const seconds = isFirst.length - firsts;
  const targets = decisions.map((_, at) => (isFirst[at] ? (firsts + 1) / (firsts + 2) : 1 / (seconds + 2)));
  const prior = Math.log((firsts + 1) / (seconds + 1));
  let [slope, offset] = [0, prior];
  for (let count = 0, loss = lossAt(decisions, targets, slope, offset); count < 100; count++) {
    const [da, db, gain] = newtonStep(decisions, targets, slope, offset);
    if (!(gain > 1e-10)) break;
    const lossAfter = (share: number): number => lossAt(decisions, targets, slope - share * da, offset - share * db);
    let [share, next] = [1, lossAfter(1)];
    while (!(next < loss) && (share /= 2) > 1e-9) next = lossAfter(share);
    if (!(next < loss)) break;
    [slope, offset, loss] = [slope - share * da, offset - share * db, next];
  }
  // A falling curve would favour the class that the SVM votes against. It means that the decisions tell nothing.
  return slope > 0 ? [slope, offset] : [0, prior];
}

export function pairsOf(classes: number): [number, number][] {
  return range(classes).flatMap((first) =>
    range(classes)
      .slice(first + 1)
      .map((second): [number, number] => [first, second]),
  );
}

/** Joins each pair's P(first) into one probability a class: the second method of Wu, Lin and Weng (2004). */
export function couple(pairwise: readonly number[], pairs: readonly [number, number][], classes: number): number[] {
  if (classes === 2) return [pairwise[0], 1 - pairwise[0]];
  // The p that minimises pᵀQp and sums to 1 is proportional to (Q + 11ᵀ)⁻¹1.
  const q = zeros(classes, classes);
  q.data.fill(1);
  pairs.forEach(([i, j], pair) => {
    const r = Math.min(Math.max(pairwise[pair], 1e-7), 1 - 1e-7);
    q.data[i * classes + i] += (1 - r) ** 2;
    q.data[j * classes + j] += r ** 2;
    q.data[i * classes + j] = q.data[j * classes + i] = 1 - r * (1 - r);
  });
  const solution = solver(addToDiagonal(q, 1e-12))!(fromRows([range(classes).fill(1)])).data.map((value) =>
    Math.max(value, 0),
  );
  return Array.from(solution, (value) => value / sum(solution));
}
