// The electrodes that the simulated subject wears.
import { parseList } from '../options/syntax';
import { electrode, ELECTRODES, type Vector } from '../signal/montage';
import type { Streams } from './streams';

export interface Sensor {
  readonly name: string;
  readonly kind: 'eeg' | 'eog';
  readonly position: Vector;
  readonly gain: number;
}

const HEAD_RADIUS_CM = 9;
const GAIN_SPREAD_PER_CM = 0.1;

/** A count takes these first: the motor strip, then ever more of the head. */
const FAVOURITES = `C3 C4 Cz FC3 FC4 CP3 CP4 Pz Fp1 Fp2 Fz Oz C5 C6 FCz CPz F3 F4 P3 P4 C1 C2
  F7 F8 T7 T8 P7 P8 O1 O2 AFz POz FC1 FC2 CP1 CP2 FC5 FC6 CP5 CP6 F1 F2 P1 P2 F5 F6 P5 P6
  AF3 AF4 PO3 PO4 FT7 FT8 TP7 TP8 AF7 AF8 PO7 PO8 Fpz Iz TP9 TP10`.split(/\s+/);

const EOG: readonly Sensor[] = [
  { name: 'EOG1', kind: 'eog', position: [-0.36, 0.92, -0.15], gain: 1 },
  { name: 'EOG2', kind: 'eog', position: [-0.3, 0.6, -0.74], gain: 1 },
];

function namesForCount(count: number): string[] {
  if (!(Number.isInteger(count) && count >= 1 && count <= ELECTRODES.length)) {
    throw new Error(`Cannot simulate ${count} channels. Give a count from 1 to ${ELECTRODES.length}, or names.`);
  }
  const fromTop = ELECTRODES.toSorted((a, b) => Math.round(1e6 * (b.position[2] - a.position[2])));
  const chosen = new Set([...new Set([...FAVOURITES, ...fromTop.map(({ name }) => name)])].slice(0, count));
  return ELECTRODES.map(({ name }) => name).filter((name) => chosen.has(name));
}

/** `channels` is a count, or a list of names. */
export function capOf(channels: string, eog: boolean): Sensor[] {
  const names = Number.isNaN(Number(channels)) ? parseList(channels) : namesForCount(Number(channels));
  if (names.length === 0) throw new Error(`"${channels}" names no channel. Give a count, or names such as C3, Cz, C4.`);
  const seen = new Set<string>();
  const cap = names.map((name): Sensor => {
    const known = electrode(name);
    if (!known) throw new Error(`"${name}" is not a 10-20, 10-10 or 10-05 electrode. Give names such as C3, Cz, C4.`);
    if (seen.has(known.name)) throw new Error(`Channel ${known.name} is listed twice.`);
    seen.add(known.name);
    return { name: known.name, kind: 'eeg', position: known.position, gain: 1 };
  });
  return eog ? [...cap, ...EOG] : cap;
}

/** The cap on another day: Cz has slid `shift` centimetres in some direction, and every gain has changed. */
export function shifted(cap: readonly Sensor[], shift: number, random: Streams): Sensor[] {
  const heading = 2 * Math.PI * random('slip').uniform();
  const [dx, dy] = [Math.cos(heading), Math.sin(heading)];
  const [cos, sin] = [Math.cos(shift / HEAD_RADIUS_CM), Math.sin(shift / HEAD_RADIUS_CM)];
  const slide = ([x, y, z]: Vector): Vector => {
    const along = x * dx + y * dy;
    const moved = along * (cos - 1) + z * sin;
    return [x + moved * dx, y + moved * dy, z * cos - along * sin];
  };
  return cap.map((sensor) => ({
    ...sensor,
    position: sensor.kind === 'eeg' ? slide(sensor.position) : sensor.position,
    gain: Math.exp(GAIN_SPREAD_PER_CM * shift * random(`gain ${sensor.name}`).normal()),
  }));
}
