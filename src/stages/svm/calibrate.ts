// From decision values to probabilities.
import { addToDiagonal, fromRows, range, sum, zeros } from '../../linalg/matrix';
import { solver } from '../../linalg/symmetric';

export const sigmoid = (score: number): number => 1 / (1 + Math.exp(-score));

/** Platt's fit of P(first class) = sigmoid(slope × decision + offset), with his softened targets. */
export function fitSigmoid(decisions: readonly number[], isFirst: readonly boolean[]): [slope: number, offset: number] {
  const firsts = isFirst.filter(Boolean).length;
  const seconds = isFirst.length - firsts;
  const targets = isFirst.map((first) => (first ? (firsts + 1) / (firsts + 2) : 1 / (seconds + 2)));
  const lossAt = (a: number, b: number): number =>
    decisions.reduce((total, decision, at) => {
      const score = a * decision + b;
      return total + Math.max(score, 0) + Math.log1p(Math.exp(-Math.abs(score))) - targets[at] * score;
    }, 0);
  const prior = Math.log((firsts + 1) / (seconds + 1));
  let [slope, offset] = [0, prior];
  for (let count = 0, loss = lossAt(slope, offset); count < 100; count++) {
    let [ga, gb, haa, hab, hbb] = [0, 0, 1e-12, 0, 1e-12];
    decisions.forEach((decision, at) => {
      const p = sigmoid(slope * decision + offset);
      ga += (p - targets[at]) * decision;
      gb += p - targets[at];
      haa += p * (1 - p) * decision * decision;
      hab += p * (1 - p) * decision;
      hbb += p * (1 - p);
    });
    const determinant = haa * hbb - hab * hab;
    const [da, db] = [(hbb * ga - hab * gb) / determinant, (haa * gb - hab * ga) / determinant];
    if (!(da * ga + db * gb > 1e-10)) break;
    let [share, next] = [1, lossAt(slope - da, offset - db)];
    while (!(next < loss) && (share /= 2) > 1e-9) next = lossAt(slope - share * da, offset - share * db);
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
