import * as v from 'valibot';
import { listed } from '../../data/describe';
import { mapEeg, onScalp } from '../../data/mixing';
import type { Band, Signal } from '../../data/types';
import { checkSize, identity, matrixOf, multiply, pickRows, plus, toTable, transpose } from '../../linalg/matrix';
import type { Options, OptionSpecs } from '../../options/spec';
import { defineTransform, table, texts, type Context } from '../stage';
import { decompose } from './decompose';
import { findPicks } from './given';
import { measuresSchema } from './measures';
import { applyRule, RULE_NAMES } from './rules';

const OWN = { unmixing: [''] };

const options = {
  rule: {
    kind: 'text',
    default: '',
    suggestions: [...RULE_NAMES, 'kurtosis > 8 or eog > 0.7'],
    label: 'Rule',
    placeholder: 'blinks',
    help: 'Any of blinks, amplitude, eog, kurtosis and muscle; none; or a JSONata expression. Empty means blinks, unless components are picked below.',
  },
  exclude: {
    kind: 'text',
    default: '',
    syntax: 'numbers',
    fixed: true,
    label: 'Exclude',
    placeholder: '1, 4, 7-9',
    help: 'Components picked by eye, numbered from 1. You can click them in the BCI sidebar.',
  },
  picks: {
    kind: 'text',
    default: '',
    syntax: 'json',
    hidden: true,
    fixed: true,
    label: 'Picked patterns',
    help: 'The patterns of the components that were clicked.',
  },
  seed: {
    kind: 'number',
    default: 1,
    integer: true,
    when: OWN,
    label: 'Seed',
    help: 'The same seed and data give the same components.',
  },
  components: {
    kind: 'number',
    min: 2,
    integer: true,
    when: OWN,
    label: 'Components',
    placeholder: 'the rank',
    help: 'Fewer fit faster. What they leave out stays in the signal.',
  },
  iterations: {
    kind: 'number',
    default: 200,
    min: 1,
    max: 10000,
    integer: true,
    when: OWN,
    label: 'Iterations',
    help: 'The most that FastICA may take.',
  },
  highPass: {
    kind: 'number',
    default: 1,
    min: 0,
    label: 'High-pass',
    unit: 'Hz',
    help: 'For the copy that is fitted and measured, which also loses its mains hum; 0 for neither. The output is not filtered.',
  },
  unmixing: {
    kind: 'text',
    default: '',
    syntax: 'json',
    label: 'Unmixing',
    placeholder: 'fit one',
    help: 'A matrix made elsewhere, as JSON: {"channels": […], "unmixing": [component][channel]}.',
  },
} as const satisfies OptionSpecs;

const bandParams = v.object({
  name: v.string(),
  /** [component][EEG channel], for sources of unit variance. */
  unmixing: table,
  mixing: table,
  /** [component][electrode] in µV. It differs from `mixing` only after PCA. */
  patterns: table,
  electrodes: texts,
  components: v.array(v.object({ ...measuresSchema.entries, removed: v.boolean(), reason: v.optional(v.string()) })),
  converged: v.boolean(),
});
type BandParams = v.InferOutput<typeof bandParams>;

async function fitBand(
  data: Signal,
  band: Band,
  chosen: Options<typeof options>,
  context: Context,
): Promise<BandParams> {
  const { unmixing, patterns: mixing, measures, converged } = decompose(data, band, chosen, context);
  const scalp = onScalp(band, mixing);
  const patterns = toTable(scalp.patterns);
  const reasons = await applyRule(chosen.rule || (chosen.exclude ? 'none' : 'blinks'), measures, band);
  for (const index of findPicks(chosen.exclude, chosen.picks, patterns, scalp.electrodes, context))
    reasons[index] = 'picked';
  if (reasons.every(Boolean))
    throw new Error(`That would remove all ${reasons.length} components, and leave no signal. Loosen the rule.`);
  const components = measures.map((own, index) => ({
    ...own,
    removed: Boolean(reasons[index]),
    ...(reasons[index] && { reason: reasons[index] }),
  }));
  return {
    name: band.name,
    unmixing: toTable(unmixing),
    mixing: toTable(mixing),
    patterns,
    electrodes: [...scalp.electrodes],
    components,
    converged,
  };
}

const removedOf = ({ components }: BandParams): number[] =>
  components.flatMap(({ removed }, index) => (removed ? [index] : []));

export const ica = defineTransform({
  name: 'ica',
  accepts: ['recording', 'trials'],
  options,
  params: v.object({ bands: v.array(bandParams) }),
  learns: () => 'signal',
  isRecipe: () => true,
  isHeld: ({ exclude }) => exclude !== '',
  caveats: ({ exclude, unmixing }) => [
    ...(exclude
      ? [
          'ICA components were picked by eye, so that decomposition was held fixed across the folds. It has seen the test trials, though not their labels.',
        ]
      : []),
    ...(unmixing && !exclude
      ? ['The ICA unmixing matrix was made elsewhere and is fixed across the folds. It may have seen the test trials.']
      : []),
  ],

  async fit(data, chosen, context) {
    if (chosen.exclude && data.bands.length > 1) {
      throw new Error(
        'Each band has components of its own, so one list cannot pick them. Put bci-ica before bci-filter-bank.',
      );
    }
    const bands: BandParams[] = [];
    for (const band of data.bands) bands.push(await fitBand(data, band, chosen, context));
    if (bands.some(({ converged }) => !converged)) {
      context.warn(
        `ICA did not converge in ${chosen.iterations} iterations. Strong artifacts are usually found even so; try fewer components, or more iterations.`,
      );
    }
    const removed = bands.flatMap(removedOf).map((index) => index + 1);
    const which = bands.length === 1 && removed.length > 0 ? ` (${listed(removed, 4)})` : '';
    context.note(`removed ${removed.length} of ${bands.flatMap(({ components }) => components).length}${which}`);
    return { bands };
  },

  // x − A s over the removed components, so that whatever the decomposition left out stays.
  apply(data, params) {
    checkSize(params.bands.length, data.bands.length);
    const bands = data.bands.map((band, index) => {
      const own = params.bands[index];
      for (const { length } of [own.unmixing, own.mixing]) checkSize(length, own.components.length);
      const [patterns, filters] = [own.mixing, own.unmixing].map((rows) => pickRows(matrixOf(rows), removedOf(own)));
      return filters.rows > 0
        ? mapEeg(band, plus(identity(filters.cols), multiply(transpose(patterns), filters), -1))
        : band;
    });
    return { ...data, bands };
  },
});

export interface Components {
  /** What each pattern's weights belong to. */
  channels: string[];
  components: (BandParams['components'][number] & { band?: string; pattern: number[] })[];
  converged: boolean;
}

/** What the node's second output gives. */
export function componentsOf({ bands }: { bands: readonly BandParams[] }): Components {
  return {
    channels: [...bands[0].electrodes],
    components: bands.flatMap(({ name, components, patterns }) =>
      components.map((own, index) => ({
        ...own,
        ...(bands.length > 1 && { band: name }),
        pattern: [...patterns[index]],
      })),
    ),
    converged: bands.every(({ converged }) => converged),
  };
}
