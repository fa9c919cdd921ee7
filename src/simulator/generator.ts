// A simulated subject in a cap: sources with their time courses, mixed onto the electrodes.
import { sharedRows } from '../data/memory';
import type { Random } from '../stats/random';
import { capOf, shifted, type Sensor } from './cap';
import { eyes, scattered, under, type Field } from './head';
import type { SimulatorOptions } from './options';
import { presetOf, type Area, type Preset } from './presets';
import { streams, type Streams } from './streams';
import { Blinks, PinkNoise, Rhythm, Sinusoid, WhiteNoise, type Wave } from './waves';

/** What the signal is the sum of. */
export const PARTS = ['background', 'mu', 'beta', 'alpha', 'blinks', 'hum', 'sensor'] as const;
export type Part = (typeof PARTS)[number];

interface Source {
  readonly part: Part;
  readonly wave: Wave;
  /** Microvolts on each channel for a unit of the wave. */
  readonly weights: readonly number[];
}

/** Each area, with the electrodes that its patches lie under. */
const AREAS: readonly (readonly [Area, string])[] = [
  ['left hand', 'C4'],
  ['right hand', 'C3'],
  ['feet', 'Cz'],
  ['left face', 'FCC6'],
  ['right face', 'FCC5'],
  ['visual', 'PO7'],
  ['visual', 'PO8'],
];
const MICROVOLTS: Record<Part, number> = { background: 11, mu: 7, beta: 3, alpha: 9, blinks: 150, hum: 10, sensor: 1 };
const BACKGROUND_SOURCES = 24;
/** How much a cue's effect differs from trial to trial, as a share of it. */
const EFFORT_SPREAD = 0.25;
const BLOCK = 512;

/** Give it a cue or rest, and ask it for samples. They depend on when the cues came, never on the sizes asked for. */
export class EegGenerator {
  readonly rate: number;
  readonly channels: readonly string[];
  readonly kinds: readonly string[];
  /** The labels of the experiment's cues. */
  readonly classes: readonly string[];
  private readonly preset: Preset;
  private readonly cap: readonly Sensor[];
  private readonly sources: readonly Source[];
  private readonly rhythms: [Area, Rhythm][] = [];
  private readonly blinks: Blinks;
  private readonly effort: Random;
  private readonly block = new Float64Array(BLOCK);
  private current: string | undefined;

  /** Each `run` has its own noise and its own shift. With `only`, the other parts are left out. */
  constructor(
    private readonly options: SimulatorOptions,
    run: number | string = 0,
    only?: Part,
  ) {
    // Two subjects must not share their noise, or one's model would know the other's trials.
    const noise = streams('noise', options.seed, options.subject, run);
    const anatomy = streams('subject', options.subject);
    this.preset = presetOf(options);
    this.rate = this.preset.rate;
    this.classes = this.preset.classes;
    this.cap = shifted(capOf(this.preset.channels, options.eog), options.shift, noise);
    this.channels = this.cap.map(({ name }) => name);
    this.kinds = this.cap.map(({ kind }) => kind);
    this.effort = noise('effort');
    this.blinks = new Blinks(this.rate, noise('blinks'));
    const sources = [...this.brain(anatomy, noise), ...this.artifacts(anatomy, noise)];
    this.sources = sources.filter(({ part }) => part === (only ?? part));
  }

  /** What the subject does from the next sample on. No label, or one that means nothing to it, is rest. */
  cue(label?: string): void {
    if (label === this.current) return;
    this.current = label;
    const effects = this.preset.effects.get(label ?? '');
    const strength = effects ? (1 - this.options.difficulty) * (1 + EFFORT_SPREAD * this.effort.normal()) : 0;
    for (const [area, rhythm] of this.rhythms) rhythm.target = Math.exp(strength * (effects?.[area] ?? 0));
    this.blinks.eyesOpen = !(this.options.preset === 'eyes' && label === 'closed');
  }

  /** The next `count` samples: [channel][sample], in microvolts. */
  next(count: number): Float64Array[] {
    const rows = sharedRows(this.cap.length, count);
    this.addTo(rows, 0, count);
    return rows;
  }

  /** Adds the next samples to `rows`, from `start` up to `end`. */
  addTo(rows: readonly Float64Array[], start: number, end: number): void {
    for (let first = start; first < end; first += BLOCK) {
      const block = this.block.subarray(0, Math.min(BLOCK, end - first));
      for (const { wave, weights } of this.sources) {
        wave.fill(block);
        for (let channel = 0; channel < weights.length; channel++) {
          if (weights[channel] !== 0) addScaled(rows[channel], first, block, weights[channel]);
        }
      }
    }
  }

  private source(part: Part, wave: Wave, weight: (sensor: Sensor) => number): Source {
    return { part, wave, weights: this.cap.map((sensor) => MICROVOLTS[part] * sensor.gain * weight(sensor)) };
  }

  private *brain(anatomy: Streams, noise: Streams): Generator<Source> {
    const inHead = (part: Part, wave: Wave, field: Field): Source =>
      this.source(part, wave, ({ position }) => field(position));
    for (let index = 0; index < BACKGROUND_SOURCES; index++) {
      const name = `background ${index}`;
      const field = scattered(index, BACKGROUND_SOURCES, anatomy(name));
      yield inHead('background', new PinkNoise(this.rate, noise(name)), field);
    }
    const peak = 9.5 + 2 * anatomy('peak').uniform();
    const bands = { alpha: [peak - 0.5, 1.5], mu: [peak + 0.5, 2], beta: [2 * peak, 5] };
    for (const [area, site] of AREAS) {
      const field = under(site, anatomy(site));
      for (const part of area === 'visual' ? (['alpha'] as const) : (['mu', 'beta'] as const)) {
        const [frequency, width] = bands[part];
        const rhythm = new Rhythm(frequency, width, this.rate, noise(`${part} ${site}`));
        this.rhythms.push([area, rhythm]);
        yield inHead(part, rhythm, field);
      }
    }
  }

  private *artifacts(anatomy: Streams, noise: Streams): Generator<Source> {
    const { rate, options } = this;
    for (const own of this.cap) {
      yield this.source('sensor', new WhiteNoise(rate, noise(`sensor ${own.name}`)), (other) => Number(other === own));
    }
    if (options.blinks) {
      const field = eyes(anatomy('eyes'));
      yield this.source('blinks', this.blinks, ({ position }) => field(position));
    }
    if (options.hum === 'none') return;
    const hum = Number(options.hum);
    if (hum >= rate / 2) {
      throw new Error(`Hum at ${hum} Hz lies past half the sampling rate (${rate / 2} Hz). Raise the rate.`);
    }
    yield this.source('hum', new Sinusoid(hum / rate), ({ name }) => 0.5 + noise(`hum ${name}`).uniform());
  }
}

function addScaled(row: Float64Array, first: number, block: Float64Array, weight: number): void {
  for (let at = 0; at < block.length; at++) row[first + at] += weight * block[at];
}
