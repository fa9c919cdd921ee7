// Carries a short piece of signal on past its ends, by linear prediction.

const MOST_ORDER = 24;

/** Burg's method, whose filter is always stable: x[t] ≈ −Σ a[k] x[t − k], for k from 1. */
function burg(samples: Float64Array, order: number): Float64Array {
  const [forward, backward] = [samples.slice(), samples.slice()];
  let weights = Float64Array.of(1);
  for (let lag = 1; lag <= order; lag++) {
    let [product, energy] = [0, 0];
    for (let at = lag; at < samples.length; at++) {
      product += forward[at] * backward[at - lag];
      energy += forward[at] ** 2 + backward[at - lag] ** 2;
    }
    if (!(energy > 0)) break;
    const reflection = (-2 * product) / energy;
    for (let at = lag; at < samples.length; at++) {
      const ahead = forward[at];
      forward[at] += reflection * backward[at - lag];
      backward[at - lag] += reflection * ahead;
    }
    const earlier = Float64Array.of(...weights, 0);
    weights = earlier.map((weight, index) => weight + reflection * earlier[lag - index]);
  }
  return weights;
}

/** Fills all of `padded` that lies outside the samples from `start` up to `end`. */
export function predictEdges(padded: Float64Array, start: number, end: number): void {
  const known = padded.subarray(start, end);
  const mean = known.reduce((total, value) => total + value) / known.length;
  const centred = known.map((value) => value - mean);
  const weights = burg(centred, Math.min(MOST_ORDER, known.length >> 2));
  const predict = (at: number, direction: number): void => {
    let value = mean;
    for (let lag = 1; lag < weights.length; lag++) value -= weights[lag] * (padded[at - direction * lag] - mean);
    padded[at] = value;
  };
  for (let at = end; at < padded.length; at++) predict(at, 1);
  for (let at = start - 1; at >= 0; at--) predict(at, -1);
}
