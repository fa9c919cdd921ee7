// Electrode positions of the 10-20, 10-10 and 10-05 systems, worked out on a sphere from their definition.

/** x points to the right ear, y to the nose, and z up. */
export type Vector = readonly [x: number, y: number, z: number];

export interface Electrode {
  /** As the system spells it. */
  readonly name: string;
  /** On the unit sphere. Cz is at the top, and Fpz, T7, Oz and T8 lie on the equator. */
  readonly position: Vector;
  /** Seen from above with the nose towards +y. The equator has radius 1, and what lies below it is outside. */
  readonly flat: readonly [x: number, y: number];
}

/** From front to back, 5% of the way from nasion to inion apart. C becomes T over the temporal lobe. */
const ROWS = 'N NFp Fp AFp AF AFF F FFC FC FCC C CCP CP CPP P PPO PO POO O OI I'.split(' ');
const MIDDLE_ROW = ROWS.indexOf('C');
/** Rows from Cz down to the equator, and columns from the midline out to it. */
const STEPS = 8;
const STEP = Math.PI / 2 / STEPS;
/** The angle between two rows where they meet the equator: 5% of half the head's circumference. */
const AROUND = Math.PI / 20;
const OTHER_NAMES = { T3: 'T7', T4: 'T8', T5: 'P7', T6: 'P8', O9: 'I1', O10: 'I2' };

/** `polar` is measured from the top, and `azimuth` from the nose towards the right ear. */
function onSphere(polar: number, azimuth: number): Vector {
  return [Math.sin(polar) * Math.sin(azimuth), Math.sin(polar) * Math.cos(azimuth), Math.cos(polar)];
}

/** The point `share` of the way from `middle` to `end`, on the circle through them and the mirror image of `end`. */
function alongRow([, y, z]: Vector, end: Vector, share: number): Vector {
  const [dy, dz] = [end[1] - y, end[2] - z];
  const depth = Math.hypot(dy, dz);
  const radius = (end[0] ** 2 + depth ** 2) / (2 * depth);
  const angle = share * Math.atan2(end[0], radius - depth);
  const inward = (radius * (1 - Math.cos(angle))) / depth;
  return [radius * Math.sin(angle), y + inward * dy, z + inward * dz];
}

/** The front and back rows run round the head, and have only two columns a side. */
const isRing = (row: number): boolean => Math.abs(row - MIDDLE_ROW) >= STEPS;

/** Columns count 5% steps to the right of the midline. */
function rightOfMidline(row: number, column: number): Vector {
  const forward = (MIDDLE_ROW - row) * STEP;
  if (isRing(row)) return onSphere(Math.abs(forward), forward > 0 ? column * AROUND : Math.PI - column * AROUND);
  const edge = onSphere(Math.max(column, STEPS) * STEP, row * AROUND);
  return column >= STEPS ? edge : alongRow(onSphere(forward, 0), edge, column / STEPS);
}

/** Odd numbers are on the left, and `h` is halfway to the next electrode towards the midline. */
function nameAt(row: number, column: number): string {
  if (column === 0) return `${ROWS[row]}z`;
  const steps = Math.abs(column);
  const number = 2 * Math.ceil(steps / 2) - (column < 0 ? 1 : 0);
  return `${number >= 7 ? ROWS[row].replaceAll('C', 'T') : ROWS[row]}${number}${steps % 2 ? 'h' : ''}`;
}

/** The azimuthal equidistant projection, which keeps each point's distance from Cz. */
export function flatten([x, y, z]: Vector): [x: number, y: number] {
  const across = Math.hypot(x, y);
  const scale = across === 0 ? 0 : Math.atan2(across, z) / (Math.PI / 2) / across;
  return [x * scale, y * scale];
}

function place(name: string, [x, y, z]: Vector, side: number): Electrode {
  const position: Vector = [side * x, y, z];
  return { name, position, flat: flatten(position) };
}

/** Every position of the 10-05 system, row by row from the front, and from left to right. */
export const ELECTRODES: readonly Electrode[] = ROWS.flatMap((_, row) => {
  const reach = isRing(row) ? 2 : STEPS + 2;
  return Array.from({ length: 2 * reach + 1 }, (_, index) => index - reach).map((column) =>
    place(nameAt(row, column), rightOfMidline(row, Math.abs(column)), Math.sign(column)),
  );
});

/** The system does not define the earlobes and mastoids, so these are approximate. */
const EARS = [-1, 1].flatMap((side, index) => [
  place(`A${index + 1}`, onSphere(11.5 * STEP, 10.5 * AROUND), side),
  place(`M${index + 1}`, onSphere(11.5 * STEP, 12 * AROUND), side),
]);

const BY_NAME = new Map([...ELECTRODES, ...EARS].map((known) => [known.name.toLowerCase(), known]));
for (const [name, same] of Object.entries(OTHER_NAMES)) {
  BY_NAME.set(name.toLowerCase(), { ...BY_NAME.get(same.toLowerCase())!, name });
}

/** In lower case, without what amplifiers put around it: "EEG:C3", "EEG-C3" and "EEG C3-REF" are all "c3". */
export function bareName(name: string): string {
  return name
    .trim()
    .toLowerCase()
    .replace(/^eeg[\s:._-]+(?=[a-z])|-ref$/g, '');
}

/** The electrode of that name, in any letter case. */
export function electrode(name: string): Electrode | undefined {
  return BY_NAME.get(bareName(name));
}
