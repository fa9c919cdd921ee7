// Which axis of an array is which, and its values as a row for each channel.
import { allocateRows } from '../../limits';
import { sizeOf, type Numbers } from './mat/value';

/** Indices into a shape. A recording has no trial axis. */
export interface Axes {
  readonly trials?: number;
  readonly channels: number;
  readonly samples: number;
}

/** Enough samples of every channel to stay in the processor's cache. */
const BLOCK = 256;

/** Drops axes of length 1, such as the one that neural networks add, until three are left. */
export function squeezed(array: Numbers): Numbers {
  const shape = [...array.shape];
  while (shape.length > 3 && shape.includes(1)) shape.splice(shape.indexOf(1), 1);
  return { ...array, shape };
}

export function axesOfOption(option: string, rank: number): Axes | undefined {
  if (option === 'auto') return undefined;
  const order = option.split(',').filter((axis) => rank === 3 || axis !== 'trials');
  const [channels, samples] = [order.indexOf('channels'), order.indexOf('samples')];
  return rank === 3 ? { trials: order.indexOf('trials'), channels, samples } : { channels, samples };
}

/** The label count picks the trials. Of the other two, the channels are as many as their names, or else the fewer. */
export function inferAxes(shape: readonly number[], labels?: number, names?: number): Axes | undefined {
  const all = shape.map((_, axis) => axis);
  const choices = shape.length === 3 ? all.filter((axis) => shape[axis] === labels) : [undefined];
  if (choices.length !== 1) return undefined;
  const [trials] = choices;
  const [short, long] = all.filter((axis) => axis !== trials).sort((a, b) => shape[a] - shape[b]);
  if (shape[short] === shape[long]) return undefined;
  return shape[long] === names
    ? { trials, channels: long, samples: short }
    : { trials, channels: short, samples: long };
}

/** "18 trials × 8 channels × 750 samples", in the array's own order. */
export function describeAxes(shape: readonly number[], axes: Axes): string {
  return shape.map((length, at) => `${length} ${Object.entries(axes).find(([, axis]) => axis === at)![0]}`).join(' × ');
}

/** Each row has its channel's trials end to end. */
export function rowsOf({ shape, values, rowMajor }: Numbers, axes: Axes): Float64Array[] {
  const stride = (axis: number): number => sizeOf(rowMajor ? shape.slice(axis + 1) : shape.slice(0, axis));
  const [trials, trialStep] = axes.trials === undefined ? [1, 0] : [shape[axes.trials], stride(axes.trials)];
  const [length, step, channelStep] = [shape[axes.samples], stride(axes.samples), stride(axes.channels)];
  const rows = allocateRows(shape[axes.channels], trials * length);
  for (let trial = 0; trial < trials; trial++) {
    for (let first = 0; first < length; first += BLOCK) {
      const end = Math.min(first + BLOCK, length);
      rows.forEach((row, channel) => {
        const from = trial * trialStep + channel * channelStep;
        for (let at = first; at < end; at++) row[trial * length + at] = values[from + at * step];
      });
    }
  }
  return rows;
}
