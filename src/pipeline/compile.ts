// Folds a model's filters and linear spatial steps into one recipe a band, once, for any number of windows.
import { createFeatures, createRecording } from '../data/create';
import { eegMixes } from '../data/mixing';
import type { Data, RecordingData } from '../data/types';
import { cutTrials } from '../data/windows';
import { rowsOf, zeros, type Matrix } from '../linalg/matrix';
import { isClassifier, stageNamed } from '../stages';
import { Random } from '../stats/random';
import type { Chain } from './chain';
import type { Shape } from './shape';
import { applyStep, Workspace } from './steps';

const MOST_SAMPLES = 2 ** 24;
/** A weight this far under the largest is rounding error, as on a channel that was dead in training. */
const NEGLIGIBLE = 1e-9;

export interface Compiled {
  /** One trial of noise, as it reaches the first step that reads samples. */
  readonly template: Data;
  /** That step's index. */
  readonly next: number;
  /** For each of the template's bands, which of the model's channels each row is. */
  readonly channels: readonly (readonly number[])[];
  /** The channels that can change a prediction. */
  readonly needed: ReadonlySet<number>;
}

function noise(rows: number, cols: number): Matrix {
  if (!(rows * cols <= MOST_SAMPLES))
    throw new Error(`A trial of ${rows} × ${cols} values is not one that a model can take.`);
  const random = new Random(1);
  return { rows, cols, data: zeros(rows, cols).data.map(() => random.uniform()) };
}

function oneTrial(recording: RecordingData, { length }: Shape): Data {
  return cutTrials(recording, [{ start: 0, end: length!, anchor: 0, span: 0 }], length!);
}

function build({ input, steps }: Chain): Compiled {
  const { names, kinds, bands } = input;
  if (input.kind === 'features') {
    return {
      template: createFeatures({ values: noise(1, names.length), names }),
      next: 0,
      channels: [],
      needed: new Set(),
    };
  }
  const rows = rowsOf(noise(names.length, input.length!));
  const recording = createRecording({ rows, rate: input.rate!, channels: names, kinds, bands });
  let [template, next] = [input.kind === 'trials' ? oneTrial(recording, input) : recording, 0];
  for (; next < steps.length; next++) {
    const stage = stageNamed(steps[next].stage);
    if (stage.name === 'epochs' && template.kind === 'recording') template = oneTrial(template, input);
    else if (isClassifier(stage) || !stage.isRecipe?.(steps[next].options)) break;
    else template = applyStep(template, steps[next], new Workspace().at(next));
  }
  if (template.kind !== 'trials') throw new Error('It has no step that cuts trials.');
  const channels = template.bands.map((band) => band.rows.map((row) => rows.indexOf(row)));
  const needed = template.bands.flatMap((band, index) => {
    const mix = eegMixes(band)?.[0];
    if (!mix) return channels[index];
    const weights = channels[index].map((_, col) => Math.max(...rowsOf(mix).map((row) => Math.abs(row[col]))));
    const largest = Math.max(...weights);
    return channels[index].filter((_, col) => weights[col] > NEGLIGIBLE * largest);
  });
  return { template, next, channels, needed: new Set(needed) };
}

const compiled = new WeakMap<Chain, Compiled>();

export function compile(chain: Chain): Compiled {
  if (!compiled.has(chain)) compiled.set(chain, build(chain));
  return compiled.get(chain)!;
}
