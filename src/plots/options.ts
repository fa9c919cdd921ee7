import type { Options, OptionSpecs } from '../options/spec';

export const FIGURE_NAMES = [
  ...['traces', 'spectrum', 'quality', 'classes', 'response', 'components', 'eigenvalues', 'patterns', 'scatter'],
  ...['information', 'correlations', 'weights', 'tuning', 'score', 'confusion', 'folds', 'ranking', 'probabilities'],
  ...['erd', 'table', 'paired', 'findings', 'differences', 'channel-spectra', 'sources', 'data', 'model'],
];

export const PLOT_OPTIONS = {
  format: {
    kind: 'choice',
    default: 'svg',
    choices: { svg: 'SVG: the figures as one image', html: 'HTML: a whole report' },
    label: 'Format',
    help: 'A report has the data, each stage with its options and figures, the score, and the versions and seeds.',
  },
  title: {
    kind: 'text',
    default: '',
    label: 'Title',
    placeholder: 'none',
    help: 'A heading for the image or the report.',
  },
  figures: {
    kind: 'text',
    default: '',
    suggestions: FIGURE_NAMES,
    when: { format: ['svg'] },
    label: 'Figures',
    placeholder: 'all',
    help: 'Which to draw, with commas between, as in confusion, folds.',
  },
  width: {
    kind: 'number',
    default: 800,
    min: 280,
    max: 4000,
    integer: true,
    when: { format: ['svg'] },
    label: 'Width',
    unit: 'px',
    help: 'The height follows from the figures.',
  },
  theme: {
    kind: 'choice',
    default: 'auto',
    choices: { auto: "as the viewer's system", light: 'light', dark: 'dark' },
    label: 'Theme',
    help: 'Choose light for print.',
  },
} as const satisfies OptionSpecs;

export type PlotOptions = Options<typeof PLOT_OPTIONS>;
