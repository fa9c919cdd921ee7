// FastICA with the log cosh contrast and symmetric decorrelation (Hyvärinen 1999).
import { kernels } from '../../kernels';
import { dot, gram, multiply, plus, rowsOf, scaleRows, zeros, type Matrix } from '../../linalg/matrix';
import { power } from '../../linalg/symmetric';
import { Random } from '../../stats/random';

/** W ← (W Wᵀ)^−½ W. The second pass mends what rounding does to a nearly singular W. */
function decorrelate(weights: Matrix): Matrix {
  const once = multiply(power(gram(weights), -0.5), weights);
  return plus(
    scaleRows(once, () => 1.5),
    multiply(gram(once), once),
    -0.5,
  );
}

/** `whitened` is dimensions × samples. The rotation's rows are the independent components. */
export function fastIca(
  whitened: Matrix,
  seed: number,
  iterations: number,
  onStep?: (count: number) => void,
  tolerance = 1e-4,
): { rotation: Matrix; converged: boolean } {
  const random = new Random(seed);
  const start = zeros(whitened.rows, whitened.rows);
  let rotation = decorrelate({ ...start, data: start.data.map(() => random.normal()) });
  const step = kernels.ica(whitened);
  for (let count = 1; count <= iterations; count++) {
    const { products, slopes } = step(rotation);
    const next = decorrelate(
      plus(
        products,
        scaleRows(rotation, (row) => slopes[row]),
        -1,
      ),
    );
    if (!next.data.every(Number.isFinite)) break;
    const earlier = rowsOf(rotation);
    const turn = Math.max(...rowsOf(next).map((row, index) => 1 - Math.abs(dot(row, earlier[index]))));
    rotation = next;
    if (turn < tolerance) return { rotation, converged: true };
    onStep?.(count);
  }
  return { rotation, converged: false };
}
