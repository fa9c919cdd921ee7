// A biquad waits on its own last output, so eight rows run side by side: a frame holds one sample of each.
import { addProduct, at, storeFrame, subtractProduct } from './vectors';

export const FRAME = 64;
/** Frames that go through every section while they are in the first cache. It is even. */
const TILE = 128;
/** Two frames of state for each of up to 16 sections. */
const STATES = memory.data(16 * 128, 16);

/** A section with zeros at ±1, in direct form II. Two frames a turn, so that the states swap roles and never move. */
function bandSection(frame: usize, step: i32, count: i32, section: usize, state: usize): void {
  const p = v128.load64_splat(section, 16);
  const q = v128.load64_splat(section, 24);
  let u0 = v128.load(state),
    u1 = v128.load(state, 16),
    u2 = v128.load(state, 32),
    u3 = v128.load(state, 48);
  let v0 = v128.load(state, 64),
    v1 = v128.load(state, 80),
    v2 = v128.load(state, 96),
    v3 = v128.load(state, 112);
  for (let done = 0; done < count; done += 2) {
    u0 = inline.always(bandStep(frame, v0, u0, p, q));
    u1 = inline.always(bandStep(frame + 16, v1, u1, p, q));
    u2 = inline.always(bandStep(frame + 32, v2, u2, p, q));
    u3 = inline.always(bandStep(frame + 48, v3, u3, p, q));
    frame += step;
    v0 = inline.always(bandStep(frame, u0, v0, p, q));
    v1 = inline.always(bandStep(frame + 16, u1, v1, p, q));
    v2 = inline.always(bandStep(frame + 32, u2, v2, p, q));
    v3 = inline.always(bandStep(frame + 48, u3, v3, p, q));
    frame += step;
  }
  storeFrame(state, u0, u1, u2, u3);
  storeFrame(state + 64, v0, v1, v2, v3);
}

function bandStep(sample: usize, last: v128, before: v128, p: v128, q: v128): v128 {
  const state = subtractProduct(subtractProduct(v128.load(sample), q, before), p, last);
  v128.store(sample, f64x2.sub(state, before));
  return state;
}

/** Any section, on four of the rows, in transposed direct form II. */
function anySection(frame: usize, step: i32, count: i32, section: usize, state: usize): void {
  const b1 = v128.load64_splat(section);
  const b2 = v128.load64_splat(section, 8);
  const p = v128.load64_splat(section, 16);
  const q = v128.load64_splat(section, 24);
  let u0 = v128.load(state),
    u1 = v128.load(state, 16),
    v0 = v128.load(state, 32),
    v1 = v128.load(state, 48);
  for (let done = 0; done < count; done++, frame += step) {
    const x0 = v128.load(frame);
    const x1 = v128.load(frame, 16);
    const y0 = f64x2.add(x0, u0);
    const y1 = f64x2.add(x1, u1);
    u0 = subtractProduct(addProduct(v0, b1, x0), p, y0);
    u1 = subtractProduct(addProduct(v1, b1, x1), p, y1);
    v0 = subtractProduct(f64x2.mul(b2, x0), q, y0);
    v1 = subtractProduct(f64x2.mul(b2, x1), q, y1);
    v128.store(frame, y0);
    v128.store(frame, y1, 16);
  }
  storeFrame(state, u0, u1, v0, v1);
}

/** Each sample becomes itself × gain + its row's entry in the frame `offsets` × weight. */
export function rescale(frame: usize, step: i32, count: i32, gain: f64, offsets: usize, weight: f64): void {
  const gains = f64x2.splat(gain);
  const weights = f64x2.splat(weight);
  const o0 = f64x2.mul(v128.load(offsets), weights);
  const o1 = f64x2.mul(v128.load(offsets, 16), weights);
  const o2 = f64x2.mul(v128.load(offsets, 32), weights);
  const o3 = f64x2.mul(v128.load(offsets, 48), weights);
  for (let done = 0; done < count; done++, frame += step) {
    v128.store(frame, addProduct(o0, gains, v128.load(frame)));
    v128.store(frame, addProduct(o1, gains, v128.load(frame, 16)), 16);
    v128.store(frame, addProduct(o2, gains, v128.load(frame, 32)), 32);
    v128.store(frame, addProduct(o3, gains, v128.load(frame, 48)), 48);
  }
}

const FIRST = memory.data(64, 16);

function isBandSection(section: usize): bool {
  return load<f64>(section) === 0 && load<f64>(section, 8) === -1;
}

function runSections(frame: usize, step: i32, count: i32, filter: usize): void {
  for (let index = 0, sections = load<f64>(filter) as i32; index < sections; index++) {
    const section = at(filter, 4 + 4 * index);
    const state = STATES + 128 * index;
    if (isBandSection(section)) {
      bandSection(frame, step, count, section, state);
    } else {
      anySection(frame, step, count, section, state);
      anySection(frame + 32, step, count, section, state + 64);
    }
  }
}

/**
 * One pass from the steady state of the first frame, which is taken off beforehand so that an offset costs no digits.
 * `filter` is: sections, pad, gain, DC gain, coefficients.
 */
function pass(frame: usize, step: i32, count: i32, filter: usize, gain: f64): void {
  const dcGain = load<f64>(filter, 24);
  memory.copy(FIRST, frame, 64);
  memory.fill(STATES, 0, 128 * (load<f64>(filter) as i32));
  for (; count > 0; count -= TILE, frame += TILE * step) {
    const size = min(count, TILE);
    rescale(frame, step, size, gain, FIRST, -gain);
    runSections(frame, step, size, filter);
    if (dcGain !== 0) rescale(frame, step, size, 1, FIRST, dcGain);
  }
}

/** A band-pass's way back, with no gain. The offset is gone by then, so the first section's state can hold the start. */
function passBack(frame: usize, count: i32, filter: usize): void {
  const steady = 1 / (1 + load<f64>(filter, 48) + load<f64>(filter, 56));
  memory.fill(STATES, 0, 128 * (load<f64>(filter) as i32));
  for (let lane = 0; lane < 16; lane++) store<f64>(at(STATES, lane), steady * load<f64>(at(frame, lane & 7)));
  for (; count > 0; count -= TILE, frame -= TILE * FRAME) runSections(frame, -FRAME, min(count, TILE), filter);
}

/** Odd padding: `pad` frames beyond `edge`, mirrored through it. */
function reflect(edge: usize, step: i32, pad: i32): void {
  for (let lane: usize = 0; lane < 64; lane += 16) {
    const twice = f64x2.add(v128.load(edge + lane), v128.load(edge + lane));
    for (let distance = 1; distance <= pad; distance++) {
      v128.store(edge + lane + distance * step, f64x2.sub(twice, v128.load(edge + lane - distance * step)));
    }
  }
}

export function filterFrames(frames: usize, cols: i32, filter: usize, filters: i32): void {
  const last = frames + (cols - 1) * FRAME;
  for (let index = 0; index < filters; index++) {
    const wanted = load<f64>(filter, 8) as i32;
    const pad = min(wanted, cols - 1);
    reflect(frames, -FRAME, pad);
    reflect(last, FRAME, pad);
    const gain = load<f64>(filter, 16);
    const isBand = wanted > 0 && isBandSection(at(filter, 4));
    pass(frames - pad * FRAME, FRAME, cols + 2 * pad, filter, isBand ? gain * gain : gain);
    if (isBand) passBack(last + pad * FRAME, cols + pad, filter);
    else if (wanted > 0) pass(last + pad * FRAME, -FRAME, cols + pad, filter, gain);
    filter = at(filter, 4 + 4 * (load<f64>(filter) as i32));
  }
}

/** Lays eight rows from `first` into frames. Spare lanes repeat the last row. */
export function interleave(block: usize, first: i32, rows: i32, cols: i32, frames: usize): void {
  for (let lane = 0; lane < 8; lane += 4) {
    let a = at(block, min(first + lane, rows - 1) * cols);
    let b = at(block, min(first + lane + 1, rows - 1) * cols);
    let c = at(block, min(first + lane + 2, rows - 1) * cols);
    let d = at(block, min(first + lane + 3, rows - 1) * cols);
    // Two samples a turn. An odd count reads and writes one too many, and there is room for it.
    for (let frame = at(frames, lane), end = frame + cols * FRAME; frame < end; frame += 2 * FRAME) {
      inline.always(transpose(v128.load(a), v128.load(b), frame));
      inline.always(transpose(v128.load(c), v128.load(d), frame + 16));
      a += 16;
      b += 16;
      c += 16;
      d += 16;
    }
  }
}

function transpose(upper: v128, lower: v128, frame: usize): void {
  v128.store(frame, v128.shuffle<f64>(upper, lower, 0, 2));
  v128.store(frame, v128.shuffle<f64>(upper, lower, 1, 3), 64);
}

/** `frames` has room for `cols` frames, and on each side for the longest padding and one frame more. */
export function filterRows(block: usize, rows: i32, cols: i32, filter: usize, filters: i32, frames: usize): void {
  for (let first = 0; first < rows; first += 8) {
    interleave(block, first, rows, cols, frames);
    filterFrames(frames, cols, filter, filters);
    for (let lane = 0; lane < min(8, rows - first); lane += 2) {
      const a = at(block, (first + lane) * cols);
      const b = at(block, min(first + lane + 1, rows - 1) * cols);
      let frame = at(frames, lane);
      for (let col = 0; col + 1 < cols; col += 2, frame += 2 * FRAME) {
        const now = v128.load(frame);
        const next = v128.load(frame, 64);
        v128.store(at(a, col), v128.shuffle<f64>(now, next, 0, 2));
        v128.store(at(b, col), v128.shuffle<f64>(now, next, 1, 3));
      }
      if (cols & 1) {
        store<f64>(at(a, cols - 1), load<f64>(frame));
        store<f64>(at(b, cols - 1), load<f64>(frame, 8));
      }
    }
  }
}
