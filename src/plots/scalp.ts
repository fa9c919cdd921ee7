// Interpolates patterns over the head, and traces their contours.
import { dot, fromRows, range, rowsOf } from '../linalg/matrix';
import { solver } from '../linalg/symmetric';
import { electrode } from '../signal/montage';
import { contours } from './d3';
import { HEAD_RADIUS, rounded, type Pattern, type Patterns } from './figure';

type Point = readonly [x: number, y: number];

/** The outline runs through the nasion and the inion, which lie a quarter beyond Fpz and Oz. */
const OUTLINE = 1.25;
const CELLS = 44;
/** The grid reaches past the outline, so that contours end on it rather than on the grid's edge. */
const REACH = 1.08 * HEAD_RADIUS;
/** How far an electrode's value carries. Beyond the electrodes the map fades, rather than invent a peak. */
const SPREAD = 0.3 * HEAD_RADIUS;
const LEVELS = [0.1, 0.3, 0.5, 0.7, 0.9];
const FEWEST_PLACED = 3;
const LEAST_PLACED_SHARE = 0.75;

function within([x, y]: Point, radius: number): Point {
  const shrink = Math.min(1, radius / Math.hypot(x, y));
  return [x * shrink, y * shrink];
}

/** SVG's y runs down, so the nose is towards −y. */
export function placeOf(name: string): Point | undefined {
  const flat = electrode(name)?.flat;
  return flat && within([(flat[0] * HEAD_RADIUS) / OUTLINE, (-flat[1] * HEAD_RADIUS) / OUTLINE], HEAD_RADIUS);
}

/** Matérn's 3/2 kernel. It is positive definite, so electrodes in a row, such as C3, Cz and C4, give a map too. */
function kernel(a: Point, b: Point): number {
  const distance = Math.hypot(a[0] - b[0], a[1] - b[1]) / SPREAD;
  return (1 + distance) * Math.exp(-distance);
}

/** In d3's contours, the value at index i lies at i + 0.5. */
const fromGrid = (position: number): number => ((2 * position) / CELLS - 1) * REACH;

function pathOf(rings: readonly (readonly number[][])[]): string {
  const parts = rings.map((ring) => {
    const points = ring.map(([x, y]) => within([fromGrid(x), fromGrid(y)], HEAD_RADIUS).map(Math.round));
    const steps = points.slice(1).map(([x, y], at) => `${x - points[at][0]} ${y - points[at][1]}`);
    const moves = steps.filter((step) => step !== '0 0');
    return moves.length > 2 ? `M${points[0].join(' ')}l${moves.join(' ')}z` : '';
  });
  return parts.join('').replaceAll(' -', '-');
}

/** Makes the maps of one set of electrodes. */
export class Scalp {
  private readonly placed: number[];
  private readonly places: Point[];
  /** For each cell of the grid, each placed electrode's share in its value. */
  private readonly shares: readonly Float64Array[] = [];

  constructor(private readonly electrodes: readonly string[]) {
    const known = range(electrodes.length).filter((index) => placeOf(electrodes[index]));
    this.placed = known.length >= Math.max(FEWEST_PLACED, LEAST_PLACED_SHARE * electrodes.length) ? known : [];
    const places = (this.places = this.placed.map((index) => placeOf(electrodes[index])!));
    if (places.length === 0) return;
    // The small ridge lets two names, such as T3 and T7, share a place.
    const solve = solver(fromRows(places.map((a) => places.map((b) => kernel(a, b) + (a === b ? 1e-6 : 0)))))!;
    const cells = range(CELLS * CELLS).map((cell) =>
      within([fromGrid((cell % CELLS) + 0.5), fromGrid(Math.floor(cell / CELLS) + 0.5)], HEAD_RADIUS),
    );
    this.shares = rowsOf(solve(fromRows(cells.map((cell) => places.map((place) => kernel(cell, place))))));
  }

  /** The fields that a figure of these patterns needs. */
  get layout(): Pick<Patterns, 'kind' | 'electrodes' | 'places'> {
    const places = this.places.map(([x, y]): Point => [Math.round(x), Math.round(y)]);
    return { kind: 'patterns', electrodes: this.electrodes, places };
  }

  /** What the picture leaves out. */
  get note(): string {
    if (this.placed.length === 0)
      return 'Bars show the largest weights, since too few channels have 10-20, 10-10 or 10-05 names for a map.';
    const absent = this.electrodes.filter((_, index) => !this.placed.includes(index));
    return absent.length > 0 ? `Left off the maps, for want of a known place: ${absent.join(', ')}.` : '';
  }

  picture(pattern: ArrayLike<number>): Pick<Pattern, 'weights' | 'contours'> {
    const all = Array.from(pattern);
    const largest = Math.max(...all.map(Math.abs)) || 1;
    const weights = all.map((weight) => rounded(weight / largest));
    if (this.placed.length === 0) return { weights };
    const values = Float64Array.from(this.placed, (index) => weights[index]);
    const field = this.shares.map((shares) => dot(shares, values));
    const trace = contours().size([CELLS, CELLS]).thresholds(LEVELS);
    const layers = [1, -1].flatMap((sign) =>
      trace(field.map((value) => sign * value)).map(({ value, coordinates }) => ({
        level: sign * value,
        path: pathOf(coordinates.flat()),
      })),
    );
    return { weights, contours: layers.filter(({ path }) => path) };
  }
}
