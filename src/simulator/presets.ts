// The experiments that take place on a head.
import type { SimulatorOptions } from './options';

export type Area = 'left hand' | 'right hand' | 'feet' | 'left face' | 'right face' | 'visual';

export interface Preset {
  /** The labels of its cues. */
  readonly classes: readonly string[];
  /** Cues in a run. */
  readonly trials: number;
  readonly channels: string;
  readonly rate: number;
  /** Seconds that a cue lasts, and the least rest before it. */
  readonly cue: number;
  readonly rest: number;
  /** Whether the cues are shuffled, rather than taken in turn. */
  readonly shuffled: boolean;
  /** For each cue, how far the log amplitude of an area's rhythms moves at difficulty 0. */
  readonly effects: ReadonlyMap<string, Partial<Record<Area, number>>>;
}

/** An area is named for the limb that it moves, so `left hand` lies under C4. */
const IMAGERY: Preset = {
  classes: ['left', 'right', 'feet', 'tongue'],
  trials: 80,
  channels: '22',
  rate: 250,
  cue: 4,
  rest: 1.5,
  shuffled: true,
  effects: new Map([
    ['left', { 'left hand': -1, 'right hand': -0.2 }],
    ['right', { 'right hand': -1, 'left hand': -0.2 }],
    ['feet', { feet: -1, 'left hand': 0.2, 'right hand': 0.2 }],
    ['tongue', { 'left face': -1, 'right face': -1, 'left hand': 0.2, 'right hand': 0.2 }],
  ]),
};

const EYES: Preset = {
  classes: ['open', 'closed'],
  trials: 12,
  channels: 'TP9, AF7, AF8, TP10',
  rate: 256,
  cue: 15,
  rest: 0,
  shuffled: false,
  effects: new Map([['closed', { visual: 2.4 }]]),
};

/** The preset, with what the options change in it. */
export function presetOf({ preset, classes, trials, channels, rate }: SimulatorOptions): Preset {
  if (preset === 'noh-de-sa') {
    throw new Error("Noh and de Sa's simulation is a set of trials, and cannot run as a stream. Pick another preset.");
  }
  const base = preset === 'eyes' ? EYES : { ...IMAGERY, classes: IMAGERY.classes.slice(0, classes) };
  return {
    ...base,
    trials: trials ?? base.trials,
    channels: channels || base.channels,
    rate: rate ?? base.rate,
    effects: preset === 'noise' ? new Map() : base.effects,
  };
}
