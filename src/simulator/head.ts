// Where a subject's sources lie, and how strongly each reaches a point on the scalp.
import { electrode, type Vector } from '../signal/montage';
import type { Random } from '../stats/random';

/** A source's weight at a point of the unit sphere. */
export type Field = (at: Vector) => number;

/** Dipoles sit deeper than the cortex does, which stands in for the skull's blur. */
const DEPTH = 0.6;
const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

function scaled(vector: Vector, length: number): Vector {
  const scale = length / Math.hypot(...vector);
  return [scale * vector[0], scale * vector[1], scale * vector[2]];
}

function jittered([x, y, z]: Vector, spread: number, random: Random): Vector {
  return [x + spread * random.normal(), y + spread * random.normal(), z + spread * random.normal()];
}

/** The potential on a uniform conducting sphere. It is 1 straight above a dipole that points outwards. */
function dipole(place: Vector, direction: Vector): Field {
  const moment = scaled(direction, 1);
  const below = 1 - Math.hypot(...place);
  return (at) => {
    const offset: Vector = [at[0] - place[0], at[1] - place[1], at[2] - place[2]];
    const distance = Math.hypot(...offset);
    const direct = (2 * dot(moment, offset)) / distance ** 3;
    const boundary = (dot(moment, at) + dot(moment, offset) / distance) / (distance * (distance + dot(at, offset)));
    return (direct + boundary) / (2 / below ** 2 + 1 / below);
  };
}

/** A patch of cortex near an electrode. Its place and tilt differ from subject to subject. */
export function under(name: string, random: Random): Field {
  const { position } = electrode(name)!;
  return dipole(scaled(jittered(position, 0.06, random), DEPTH), jittered(position, 0.2, random));
}

/** One of `count` patches that spiral evenly down from the top of the head to below the ears. */
export function scattered(index: number, count: number, random: Random): Field {
  const z = 1 - (1.4 * (index + 0.5)) / count;
  const [across, turn] = [Math.sqrt(1 - z * z), index * Math.PI * (3 - Math.sqrt(5))];
  const place = jittered([across * Math.cos(turn), across * Math.sin(turn), z], 0.1, random);
  return dipole(scaled(place, DEPTH), jittered(place, 0.35, random));
}

/** Both eyes in a blink: 1 at Fpz, and negative below the eyes. */
export function eyes(random: Random): Field {
  const direction = jittered([0, 0.8, 0.6], 0.04, random);
  const [left, right] = [-0.28, 0.28].map((x) => dipole([x, 0.62, -0.3], direction));
  const both: Field = (at) => left(at) + right(at);
  const atForehead = both(electrode('Fpz')!.position);
  return (at) => both(at) / atForehead;
}
