// Class probabilities, trial by trial or over time.
import type { Predictions } from '../data/types';
import { range } from '../linalg/matrix';
import { spread } from './excerpt';
import { rounded, sentences, type Chart } from './figure';

const MOST_POINTS = 1200;
const MOST_CLASSES = 21;

export interface Course extends Pick<Predictions, 'classes' | 'times'> {
  /** Null where there was no usable signal. */
  readonly probabilities: readonly (readonly number[] | null)[];
  readonly threshold?: number;
  /** Seconds up to the last window that the axis spans. The default covers them all. */
  readonly span?: number;
}

export function probabilityChart(
  { classes, probabilities, times, threshold, span }: Course,
  title = 'Probabilities',
): Chart {
  const shown = spread(range(probabilities.length), MOST_POINTS);
  const x = shown.map((at) => times?.[at] ?? at + 1);
  const series = classes.slice(0, MOST_CLASSES).map((label, colour) => ({
    label,
    colour,
    x,
    y: shown.map((at) => probabilities[at] && rounded(probabilities[at][colour])),
    marks: times && x.length > 1 ? ('line' as const) : ('points' as const),
  }));
  const end = Math.max(x.at(-1) ?? 0, span ?? 0);
  return {
    kind: 'chart',
    name: 'probabilities',
    title,
    note: sentences(
      shown.length < probabilities.length && `${shown.length} of ${probabilities.length}, evenly spread.`,
      probabilities.includes(null) && 'A break is a gap, or a flat or railed signal.',
    ),
    x: times
      ? { label: 'time (s)', range: span ? [end - span, end] : undefined }
      : { label: 'trial', whole: true, range: [0, end + 1] },
    y: { label: 'probability', range: [0, 1], percent: true },
    series,
    rules:
      threshold === undefined ? [] : [{ axis: 'y', at: threshold, label: `threshold, ${rounded(100 * threshold)}%` }],
  };
}
