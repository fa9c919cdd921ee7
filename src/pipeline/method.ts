// What a model did, small enough to ride in a score. A study tells pipelines apart by it, and a report words it.
import * as v from 'valibot';
import { indicesOfKind } from '../data/describe';
import { sum } from '../linalg/matrix';
import { applies } from '../options/parse';
import { parseGrid } from '../options/syntax';
import { stageNamed } from '../stages';
import { finite, texts } from '../stages/stage';
import type { History, Plan } from './history';
import type { Chain } from './chain';

/** The format of data that no one recorded. */
export const SIMULATED = 'simulated';

const settings = v.record(v.string(), v.union([v.string(), finite, v.boolean()]));

export const methodSchema = v.object({
  input: v.object({
    kind: v.string(),
    /** EEG channels, or features. */
    size: finite,
    rate: v.optional(finite),
    isSimulated: v.boolean(),
  }),
  classes: texts,
  /** The nodes that came before the data was made plain. */
  lost: texts,
  /** `options` lacks those that were tuned, and `found` holds counts from the fit to all trials. */
  steps: v.array(v.object({ stage: v.string(), options: settings, found: v.record(v.string(), finite) })),
  tuning: v.optional(settings),
  priors: v.optional(v.array(v.object({ name: v.string(), weight: finite }))),
});
export type Method = v.InferOutput<typeof methodSchema>;
export type MethodStep = Method['steps'][number];

/** The options that had an effect, with what an empty one stood for. */
export function optionsUsed({ stage, options }: Plan): MethodStep['options'] {
  const implied: Readonly<Record<string, Plan['options']>> = {
    ica: { rule: options.exclude ? 'none' : 'blinks' },
    epochs: { step: options.length },
  };
  const entries = Object.entries(stageNamed(stage).options).flatMap(([name, spec]) => {
    const value = (options[name] ?? '') === '' ? implied[stage]?.[name] : options[name];
    if (value === undefined || spec.hidden || !applies(spec, (other) => options[other])) return [];
    return [[name, spec.kind === 'text' && spec.syntax === 'json' ? 'given' : value]];
  });
  return Object.fromEntries(entries);
}

interface Fitted {
  readonly bands: readonly { components: readonly { removed?: boolean }[]; filters: readonly unknown[] }[];
  readonly alpha?: number;
  readonly kept: readonly number[];
  readonly information: readonly number[];
}

const components = ({ bands }: Fitted): number => sum(bands.map((band) => band.components.length));
const FOUND: Readonly<Record<string, (params: Fitted) => MethodStep['found']>> = {
  ica: (params) => ({
    components: components(params),
    removed: params.bands.flatMap((band) => band.components).filter(({ removed }) => removed).length,
  }),
  pca: (params) => ({ components: components(params) }),
  csp: ({ bands, alpha }) => ({ filters: bands[0].filters.length, ...(alpha !== undefined && { alpha }) }),
  select: ({ kept, information }) => ({ kept: kept.length, features: information.length }),
};

export function methodOf(
  { input, steps, tuning, priors }: Chain,
  { lost, origin }: Pick<History, 'lost' | 'origin'>,
): Method {
  const axes = parseGrid(`${tuning?.options.grid ?? ''}`);
  const { kind, names, kinds, rate } = input;
  return {
    input: {
      kind,
      size: kinds ? indicesOfKind({ kinds }, 'eeg').length : names.length,
      ...(rate !== undefined && { rate }),
      isSimulated: origin?.format === SIMULATED || origin?.preset !== undefined,
    },
    classes: [...(steps.at(-1)!.params as { classes: string[] }).classes],
    lost: lost.map(({ node }) => node),
    steps: steps.map((step, index) => {
      const { stage, params } = step;
      const place = steps.slice(0, index + 1).filter((other) => other.stage === stage).length;
      const tuned = axes.filter((axis) => axis.stage === stage && (axis.nth ?? 1) === place);
      // A tuned option differs from person to person, and so may those that depend on it.
      const isTuned = (name: string): boolean =>
        tuned.some(({ option }) => option === name || option in (stageNamed(stage).options[name].when ?? {}));
      const options = Object.entries(optionsUsed(step)).filter(([name]) => !isTuned(name));
      return { stage, options: Object.fromEntries(options), found: FOUND[stage]?.(params as Fitted) ?? {} };
    }),
    ...(tuning && { tuning: { ...tuning.options } }),
    ...(priors && { priors: priors.map(({ name, weight }) => ({ name, weight })) }),
  };
}
