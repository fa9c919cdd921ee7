// Filters a window and takes its covariance while the samples are still in frames of eight rows.
import { filterFrames, FRAME, interleave, rescale } from './filter';
import { addProduct, at } from './vectors';

/** Frames that are multiplied while they are in the first cache. */
const RUN = 128;
const MEANS = memory.data(64, 16);

/** The mean is summed about the first sample, so that a flat row becomes exactly zero. */
export function centre(frames: usize, count: i32): void {
  const f0 = v128.load(frames),
    f1 = v128.load(frames, 16),
    f2 = v128.load(frames, 32),
    f3 = v128.load(frames, 48);
  const zero = f64x2.splat(0);
  let s0 = zero,
    s1 = zero,
    s2 = zero,
    s3 = zero;
  for (let frame = frames, end = frames + count * FRAME; frame < end; frame += FRAME) {
    s0 = f64x2.add(s0, f64x2.sub(v128.load(frame), f0));
    s1 = f64x2.add(s1, f64x2.sub(v128.load(frame, 16), f1));
    s2 = f64x2.add(s2, f64x2.sub(v128.load(frame, 32), f2));
    s3 = f64x2.add(s3, f64x2.sub(v128.load(frame, 48), f3));
  }
  const share = f64x2.splat(1.0 / count);
  v128.store(MEANS, addProduct(f0, s0, share));
  v128.store(MEANS, addProduct(f1, s1, share), 16);
  v128.store(MEANS, addProduct(f2, s2, share), 32);
  v128.store(MEANS, addProduct(f3, s3, share), 48);
  rescale(frames, FRAME, count, 1, MEANS, -1);
}

/** Adds the products of four rows at `a` with four at `b` to a 4 × 4 block of `out`, whose rows are `width` bytes. */
function addBlock(a: usize, b: usize, count: i32, out: usize, width: i32): void {
  let s0 = v128.load(out),
    t0 = v128.load(out, 16);
  let s1 = v128.load(out + width),
    t1 = v128.load(out + width, 16);
  let s2 = v128.load(out + 2 * width),
    t2 = v128.load(out + 2 * width, 16);
  let s3 = v128.load(out + 3 * width),
    t3 = v128.load(out + 3 * width, 16);
  for (const end = a + count * FRAME; a < end; a += FRAME, b += FRAME) {
    const x = v128.load(b);
    const y = v128.load(b, 16);
    let factor = v128.load64_splat(a);
    s0 = addProduct(s0, factor, x);
    t0 = addProduct(t0, factor, y);
    factor = v128.load64_splat(a, 8);
    s1 = addProduct(s1, factor, x);
    t1 = addProduct(t1, factor, y);
    factor = v128.load64_splat(a, 16);
    s2 = addProduct(s2, factor, x);
    t2 = addProduct(t2, factor, y);
    factor = v128.load64_splat(a, 24);
    s3 = addProduct(s3, factor, x);
    t3 = addProduct(t3, factor, y);
  }
  inline.always(storePair(out, s0, t0));
  inline.always(storePair(out + width, s1, t1));
  inline.always(storePair(out + 2 * width, s2, t2));
  inline.always(storePair(out + 3 * width, s3, t3));
}

function storePair(out: usize, first: v128, second: v128): void {
  v128.store(out, first);
  v128.store(out, second, 16);
}

/**
 * Each eight rows have frames as `filterRows` needs them, `stride` bytes apart. `out` is square, with the rows rounded
 * up to four, and gets the sums of products; with no lag, only its lower triangle does.
 */
export function covariance(
  block: usize,
  rows: i32,
  cols: i32,
  filter: usize,
  filters: i32,
  frames: usize,
  stride: i32,
  lag: i32,
  out: usize,
): void {
  for (let first = 0, own = frames; first < rows; first += 8, own += stride) {
    interleave(block, first, rows, cols, own);
    filterFrames(own, cols, filter, filters);
    centre(own, cols);
  }
  const size = (rows + 3) & ~3;
  memory.fill(out, 0, (size * size) << 3);
  for (let start = 0; start < cols - lag; start += RUN) {
    for (let i = 0; i < rows; i += 4) {
      const a = at(frames + (i >> 3) * stride + start * FRAME, i & 7);
      for (let j = 0, end = lag ? rows : i + 1; j < end; j += 4) {
        const b = at(frames + (j >> 3) * stride + (start + lag) * FRAME, j & 7);
        addBlock(a, b, min(RUN, cols - lag - start), at(out, i * size + j), size << 3);
      }
    }
  }
}
