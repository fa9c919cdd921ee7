import { dcGain, type Filter, type Matrix } from './types';

/** One pass in place. Taking the first sample off equals SciPy's `sosfilt_zi` start, and keeps a DC offset's digits out. */
function pass(samples: Float64Array, filter: Filter): void {
  const { sections, gain } = filter;
  const first = samples[0];
  for (let at = 0; at < samples.length; at++) samples[at] = (samples[at] - first) * gain;
  for (let section = 0; section < sections.length; section += 4) {
    const [b1, b2, a1, a2] = sections.slice(section, section + 4);
    for (let at = 0, z1 = 0, z2 = 0; at < samples.length; at++) {
      const x = samples[at];
      const y = x + z1;
      z1 = b1 * x + z2 - a1 * y;
      z2 = b2 * x - a2 * y;
      samples[at] = y;
    }
  }
  const steady = first * dcGain(filter);
  if (steady !== 0) for (let at = 0; at < samples.length; at++) samples[at] += steady;
}

function zeroPhase(row: Float64Array, filter: Filter): void {
  const last = row.length - 1;
  const pad = Math.min(filter.pad, last);
  const padded = new Float64Array(row.length + 2 * pad);
  padded.set(row, pad);
  for (let step = 1; step <= pad; step++) {
    padded[pad - step] = 2 * row[0] - row[step];
    padded[pad + last + step] = 2 * row[last] - row[last - step];
  }
  pass(padded, filter);
  pass(padded.reverse(), filter);
  row.set(padded.reverse().subarray(pad, pad + row.length));
}

export function filter({ rows, cols, data }: Matrix, filters: readonly Filter[]): void {
  for (let index = 0; index < rows; index++) {
    const row = data.subarray(index * cols, (index + 1) * cols);
    for (const one of filters) (one.pad > 0 ? zeroPhase : pass)(row, one);
  }
}
