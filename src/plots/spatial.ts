// What PCA and CSP fitted.
import { range } from '../linalg/matrix';
import type { csp } from '../stages/csp';
import type { pca } from '../stages/pca';
import { firstOf, rounded, sentences, type Chart, type Colour, type Figure, type Patterns } from './figure';
import { Scalp } from './scalp';

export type PcaParams = Parameters<typeof pca.apply>[1];
export type CspParams = Parameters<typeof csp.apply>[1];

const MOST_MAPS = 216;
const MOST_CUTS = 4;
/** An eigenvalue this far under the largest is rounding error, and may be negative. */
const FLOOR = 1e-12;

export function eigenvalueChart({ bands }: PcaParams, names: readonly string[]): Chart {
  const floorOf = ({ eigenvalues }: PcaParams['bands'][number]): number => FLOOR * eigenvalues[0];
  const series = bands.map((band, colour) => ({
    label: names[colour] || undefined,
    colour,
    x: band.eigenvalues.map((_, index) => index + 1),
    y: band.eigenvalues.map((value) => rounded(Math.max(value, floorOf(band)))),
    marks: bands.length > 1 ? ('line' as const) : ('both' as const),
  }));
  const size = Math.max(...bands.map(({ eigenvalues }) => eigenvalues.length));
  const cuts = [...new Set(bands.map(({ components }) => components.length))].sort((a, b) => a - b);
  const marked = cuts.length > MOST_CUTS ? [cuts[0], cuts.at(-1)!] : cuts;
  return {
    kind: 'chart',
    name: 'eigenvalues',
    title: 'Eigenvalues',
    note: sentences(
      `The rank is ${[...new Set(bands.map(({ rank }) => rank))].join(' or ')} of ${size}.`,
      marked.length < cuts.length && 'The bands are cut at several places, and the two furthest are marked.',
      bands.some((band) => band.eigenvalues.at(-1)! < floorOf(band)) && 'Zeros are drawn at 1e-12 of the largest.',
    ),
    x: { label: 'component', range: [0, size + 1], whole: true },
    y: { label: 'variance (µV²)', log: true },
    series,
    rules: marked.map((kept) => ({ axis: 'x', at: kept + 0.5, label: `cut: keeps ${kept}` })),
  };
}

/** A filter is named for its method, its class and its place, as in "csp left 1". */
function colourOf(name: string, classes: readonly string[]): Colour {
  const index = classes.indexOf(name.replace(/^\S+ | \d+$/g, ''));
  return index < 0 ? 'faint' : index;
}

function patternMaps({ bands }: CspParams, names: readonly string[], classes: readonly string[]): Patterns {
  const scalp = new Scalp(bands[0].electrodes);
  const shown = bands.slice(0, Math.max(1, Math.floor(MOST_MAPS / bands[0].names.length)));
  const groups = shown.flatMap((band, index) => {
    const patterns = band.names.slice(0, MOST_MAPS).map((label, filter) => ({
      label,
      colour: colourOf(label, classes),
      lines: [`λ ${band.eigenvalues[filter].toFixed(2)}`],
      ...scalp.picture(band.patterns[filter]),
    }));
    let end = 0;
    const blocks = band.blocks.map((size) => patterns.slice(end, (end += size))).filter(({ length }) => length > 0);
    return blocks.map((own, block) => ({ heading: block === 0 ? (names[index] ?? '') : '', patterns: own }));
  });
  return {
    ...scalp.layout,
    name: 'patterns',
    title: 'Spatial patterns',
    note: sentences(
      "A pattern shows where a filter's source lies, and its sign means nothing.",
      bands[0].names.some((name) => name.startsWith('csp ')) &&
        'A CSP source is strongest in the class that it is named for.',
      shown.length < bands.length && `The first ${shown.length} of ${bands.length} bands.`,
      firstOf(MOST_MAPS, bands[0].names.length),
      scalp.note,
    ),
    groups,
  };
}

function eigenvalues({ bands }: CspParams, names: readonly string[], classes: readonly string[]): Figure {
  const isPlain = bands.every((band) => band.names.every((name) => name.startsWith('csp ')));
  const share = classes.length === 2 ? `the share of ${classes[0]}` : "a class's share, against the rest,";
  const note = isPlain
    ? `λ is ${share} in a source's variance, on the training trials. At 0.5 the classes do not differ.`
    : 'For CCA and CCACSP, λ is the lagged covariance of a source, as a share of its variance.';
  const caption = { name: 'eigenvalues', title: 'Eigenvalues', note };
  if (bands.length === 1) {
    const bars = bands[0].names.map((label, filter) => {
      const value = bands[0].eigenvalues[filter];
      return {
        label,
        value,
        text: value.toFixed(3),
        colour: colourOf(label, classes),
        rule: isPlain ? 0.5 : undefined,
      };
    });
    const x = { label: 'eigenvalue λ', range: isPlain ? ([0, 1] as const) : undefined };
    return { ...caption, kind: 'bars', x, bars, rule: isPlain ? 'no difference' : undefined };
  }
  const columns = [...new Set(bands.flatMap((band) => band.names))];
  const cells = bands.map((band) =>
    columns.map((name) => {
      const value: number | undefined = band.eigenvalues[band.names.indexOf(name)];
      if (value === undefined) return { text: '', shade: 0 };
      return { text: value.toFixed(2), shade: Math.max(-1, Math.min(1, isPlain ? 3 * (value - 0.5) : value)) };
    }),
  );
  const rows = range(bands.length).map((index) => names[index] ?? `band ${index + 1}`);
  return { ...caption, kind: 'grid', rowsLabel: 'band', columnsLabel: 'filter', rows, columns, cells };
}

export function cspFigures(params: CspParams, names: readonly string[], classes: readonly string[]): Figure[] {
  return [patternMaps(params, names, classes), eigenvalues(params, names, classes)];
}
