// Decides whether a batch is cut at its events or has the window slid along it, and does that.
import { channelNames } from '../../data/describe';
import { recordingRows } from '../../data/samples';
import type { Predictions, RecordingData } from '../../data/types';
import { epochsOf, type Chain, type Model } from '../../pipeline/model';
import type { Payload } from '../../pipeline/payloads';
import { predictBatch, rewind, type Predicted } from '../../pipeline/predict';
import { joinPredictions } from '../../pipeline/steps';
import { modelBreakWarnings } from '../../pipeline/trail';
import type { Options, OptionSpecs } from '../../options/spec';
import type { Centres } from '../../stages/stage';
import { finish } from '../../tasks/pause';
import { defineTask, type Runner } from '../../tasks/task';
import { Predictor } from '.';

export const predictOptions = {
  hop: {
    kind: 'number',
    default: 0.1,
    above: 0,
    label: 'Hop',
    unit: 's',
    help: 'From one window of a stream to the next, rounded to whole samples.',
  },
  recordings: {
    kind: 'choice',
    default: 'auto',
    choices: {
      auto: 'cut where they have events',
      cut: 'always cut at their events',
      slide: 'always slide along them',
    },
    label: 'Recordings',
    help: 'A plain recording looks like a live chunk. Set this where your own chunks are long and hold events.',
  },
} as const satisfies OptionSpecs;
export type PredictOptions = Options<typeof predictOptions>;

export const slideTask = defineTask(
  __filename,
  'slideTask',
  ({ chain, data, hop }: { chain: Chain; data: RecordingData; hop: number }): Predictions => {
    const predictor = new Predictor(hop);
    predictor.use(chain);
    const rows = recordingRows(data);
    const parts = data.segments.flatMap(({ start, end }) => {
      const chunk = {
        data: rows.map((row) => row.subarray(start, end)),
        rate: data.rate,
        channels: channelNames(data),
      };
      return finish(predictor.push({ ...chunk, first: start, gap: true, replay: true })).predictions ?? [];
    });
    if (parts.length === 0)
      throw new Error(`The recording is shorter than the model's window of ${chain.input.length} samples.`);
    return joinPredictions(parts);
  },
);

export async function applyModel(
  model: Model,
  payload: Payload,
  { hop, recordings }: PredictOptions,
  centres: Centres,
  runner: Runner,
): Promise<Predicted> {
  const batch = rewind(model, payload);
  const { data, cut, warnings } = batch;
  if (data.kind !== 'recording' || cut) return predictBatch(model, batch, centres, runner);
  const canCut = epochsOf(model.chain.steps) !== undefined;
  if (recordings === 'cut' && !canCut)
    throw new Error('This model was trained on trials that were cut already. Put bci-epochs in between.');
  if (recordings === 'cut' || (recordings === 'auto' && canCut && data.events.length > 0))
    return predictBatch(model, batch, centres, runner);
  return { predictions: await runner.run(slideTask, { chain: model.chain, data, hop }), warnings };
}

/** What will not go live as it went in training. */
export function modelWarnings({ history: { steps, lost } }: Model): string[] {
  const early = steps.slice(
    0,
    Math.max(
      0,
      steps.findIndex(({ stage }) => stage === 'epochs'),
    ),
  );
  const looksAhead = early.some(({ stage, options }) => stage === 'filter-bank' && options.phase === 'zero');
  const advice =
    'A zero-phase filter ahead of bci-epochs cannot be reproduced on a live stream. For live use, set its phase to causal, or move it after bci-epochs.';
  return [...modelBreakWarnings(lost), ...(looksAhead ? [advice] : [])];
}
