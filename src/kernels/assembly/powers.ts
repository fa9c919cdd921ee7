// Mixes a window down to a few channels before it is filtered, and takes their variances or sums of squares.
import { centre } from './covariance';
import { filterFrames, FRAME, interleave } from './filter';
import { addProduct, addScaled, at, storeFrame } from './vectors';

/** Two frames, from two samples of every row. `weights` has a frame for each row. */
function mixPair(sample: usize, rows: i32, cols: i32, weights: usize, frame: usize): void {
  const zero = f64x2.splat(0);
  let s0 = zero,
    s1 = zero,
    s2 = zero,
    s3 = zero;
  let t0 = zero,
    t1 = zero,
    t2 = zero,
    t3 = zero;
  for (const end = weights + rows * FRAME; weights < end; weights += FRAME, sample = at(sample, cols)) {
    const x = v128.load64_splat(sample);
    const y = v128.load64_splat(sample, 8);
    let weight = v128.load(weights);
    s0 = addProduct(s0, weight, x);
    t0 = addProduct(t0, weight, y);
    weight = v128.load(weights, 16);
    s1 = addProduct(s1, weight, x);
    t1 = addProduct(t1, weight, y);
    weight = v128.load(weights, 32);
    s2 = addProduct(s2, weight, x);
    t2 = addProduct(t2, weight, y);
    weight = v128.load(weights, 48);
    s3 = addProduct(s3, weight, x);
    t3 = addProduct(t3, weight, y);
  }
  inline.always(storeFrame(frame, s0, s1, s2, s3));
  inline.always(storeFrame(frame + FRAME, t0, t1, t2, t3));
}

function sumSquares(frame: usize, count: i32, out: usize): void {
  const zero = f64x2.splat(0);
  let s0 = zero,
    s1 = zero,
    s2 = zero,
    s3 = zero;
  for (const end = frame + count * FRAME; frame < end; frame += FRAME) {
    const a = v128.load(frame),
      b = v128.load(frame, 16),
      c = v128.load(frame, 32),
      d = v128.load(frame, 48);
    s0 = addProduct(s0, a, a);
    s1 = addProduct(s1, b, b);
    s2 = addProduct(s2, c, c);
    s3 = addProduct(s3, d, d);
  }
  inline.always(storeFrame(out, s0, s1, s2, s3));
}

/** `mix` is channels × rows, or 0 for the rows themselves, and `weights` room for a frame a row. `out` gets sums of squares, eight at a time. */
export function powers(
  block: usize,
  rows: i32,
  cols: i32,
  mix: usize,
  channels: i32,
  filter: usize,
  filters: i32,
  frames: usize,
  weights: usize,
  out: usize,
): void {
  for (let first = 0; first < channels; first += 8) {
    if (mix === 0) {
      interleave(block, first, rows, cols, frames);
    } else {
      for (let lane = 0; lane < 8; lane++) {
        const own = at(mix, min(first + lane, channels - 1) * rows);
        for (let row = 0; row < rows; row++) store<f64>(at(weights, 8 * row + lane), load<f64>(at(own, row)));
      }
      for (let col = 0; col < cols; col += 2) mixPair(at(block, col), rows, cols, weights, frames + col * FRAME);
    }
    filterFrames(frames, cols, filter, filters);
    centre(frames, cols);
    sumSquares(frames, cols, at(out, first));
  }
}

/** Of up to eight rows, less those at `less` unless it is 0. `out` gets a frame for each span between `edges`. */
export function energies(
  block: usize,
  less: usize,
  rows: i32,
  cols: i32,
  filter: usize,
  filters: i32,
  frames: usize,
  edges: usize,
  spans: i32,
  out: usize,
): void {
  if (less !== 0) addScaled(block, less, -1, rows * cols);
  interleave(block, 0, rows, cols, frames);
  filterFrames(frames, cols, filter, filters);
  for (let span = 0; span < spans; span++) {
    const first = load<f64>(at(edges, span)) as i32;
    sumSquares(frames + first * FRAME, (load<f64>(at(edges, span + 1)) as i32) - first, out + span * FRAME);
  }
}
