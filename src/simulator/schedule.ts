import type { SimulatorOptions } from './options';
import { presetOf } from './presets';
import { streams } from './streams';

/** In samples from the start of its run. */
export interface Cue {
  readonly start: number;
  readonly end: number;
  readonly label: string;
}

/** Seconds of rest at each end of a run, so that an epoch may reach outside its cue. */
const MARGIN = 2;

/** The cues of one run, and its length in samples. */
export function schedule(options: SimulatorOptions, run = 0): { cues: Cue[]; samples: number } {
  const { classes, trials, rate, cue, rest, shuffled } = presetOf(options);
  const random = streams('cues', options.seed)(`run ${run}`);
  const inTurn = Array.from({ length: trials }, (_, index) => classes[(run * trials + index) % classes.length]);
  let end = Math.round(MARGIN * rate);
  const cues = (shuffled ? random.shuffled(inTurn) : inTurn).map((label) => {
    const start = end + Math.round(rest * (1 + random.uniform() / 2) * rate);
    end = start + Math.round(cue * rate);
    return { start, end, label };
  });
  // Whole seconds, as a recorder's files have.
  return { cues, samples: Math.round(Math.ceil(end / rate + MARGIN) * rate) };
}
