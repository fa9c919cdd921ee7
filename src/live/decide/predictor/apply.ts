// Decides whether a batch is cut at its events or has the window slid along it, and does that.
import { channelNames } from '../../../data/describe';
import { recordingRows } from '../../../data/samples';
import type { RecordingData } from '../../../data/types';
import { epochsOf, type Chain } from '../../../pipeline/chain';
import { faultWarnings } from '../../../pipeline/gates';
import type { Model } from '../../../pipeline/model';
import type { Payload } from '../../../pipeline/payloads';
import { predictBatch, rewind, type Predicted } from '../../../pipeline/predict';
import { rehearsalWarnings } from '../../../pipeline/rehearsal';
import { joinPredictions } from '../../../pipeline/steps';
import { modelBreakWarnings } from '../../../pipeline/trail';
import type { Options, OptionSpecs } from '../../../options/spec';
import type { Centres } from '../../../stages/stage';
import { finish } from '../../../tasks/pause';
import { defineTask, type Runner } from '../../../tasks/task';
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
  gate: {
    kind: 'choice',
    default: 'on',
    choices: { on: 'on', off: 'off' },
    label: 'Gate',
    help: 'Marks windows that are unlike those of training as unusual, so that a loose lead or a clenched jaw gives no command.',
  },
} as const satisfies OptionSpecs;
export type PredictOptions = Options<typeof predictOptions>;

/** Plays stretches of a recording through the live path, as one stream with gaps between them. */
export function slideAlong(
  predictor: Predictor,
  data: RecordingData,
  stretches: readonly { start: number; end: number }[],
): Partial<Predicted> & Pick<Predicted, 'warnings'> {
  const [rows, channels] = [recordingRows(data), channelNames(data)];
  const slid = stretches.map(({ start, end }) => {
    const chunk = { data: rows.map((row) => row.subarray(start, end)), rate: data.rate, channels };
    return finish(predictor.push({ ...chunk, first: start, gap: true, replay: true }));
  });
  const parts = slid.flatMap(({ predictions }) => predictions ?? []);
  return {
    predictions: parts.length > 0 ? joinPredictions(parts) : undefined,
    warnings: slid.flatMap(({ warnings = [] }) => warnings),
  };
}

export const slideTask = defineTask(
  __filename,
  'slideTask',
  ({ chain, data, hop, isGated }: { chain: Chain; data: RecordingData; hop: number; isGated: boolean }): Predicted => {
    const predictor = new Predictor(hop, { isGated });
    predictor.use(chain);
    const { predictions, warnings } = slideAlong(predictor, data, data.segments);
    if (!predictions)
      throw new Error(`The recording is shorter than the model's window of ${chain.input.length} samples.`);
    return { predictions, warnings: [...warnings, ...faultWarnings(predictions, 'window')] };
  },
);

export async function applyModel(
  model: Model,
  payload: Payload,
  { hop, recordings, gate }: PredictOptions,
  centres: Centres,
  runner: Runner,
): Promise<Predicted> {
  const batch = rewind(model, payload);
  const { data, cut } = batch;
  const applying = { centres, isGated: gate === 'on' };
  if (data.kind !== 'recording' || cut) return predictBatch(model, batch, applying, runner);
  const canCut = epochsOf(model.chain.steps) !== undefined;
  if (recordings === 'cut' && !canCut)
    throw new Error('This model was trained on trials that were cut already. Put bci-epochs in between.');
  if (recordings === 'cut' || (recordings === 'auto' && canCut && data.events.length > 0))
    return predictBatch(model, batch, applying, runner);
  const { predictions, warnings } = await runner.run(slideTask, {
    chain: model.chain,
    data,
    hop,
    isGated: applying.isGated,
  });
  return { predictions, warnings: [...batch.warnings, ...warnings] };
}

/** What a model cannot promise on a stream with these options. */
export function liveWarnings({ content }: Model, { hop, gate }: Pick<PredictOptions, 'hop' | 'gate'>): string[] {
  const { input, starter, rehearsal } = content;
  const warnings: string[] = [];
  if (gate === 'on' && !content.gate && !starter && input.kind !== 'features')
    warnings.push(
      "This model is from an earlier version, and does not know what its training windows looked like. Its gate settles on the stream's first seconds instead. Retraining gives more protection.",
    );
  if (rehearsal) warnings.push(...rehearsalWarnings(rehearsal));
  if (rehearsal && rehearsal.hop !== hop)
    warnings.push(
      `The model's rule was rehearsed with a hop of ${rehearsal.hop} s, and may not keep its budget at ${hop} s. Give both the same hop.`,
    );
  return warnings;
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
