// Prediction for scripts.
import type { Chunk } from '../../../data/chunk';
import type { Predictions } from '../../../data/types';
import { parseKnownOptions } from '../../../options/parse';
import type { RawOptions } from '../../../options/spec';
import { toPayload } from '../../../pipeline/accept';
import { warnProcess } from '../../../pipeline/library';
import type { Model } from '../../../pipeline/model';
import { finish } from '../../../tasks/pause';
import { inline } from '../../../tasks/task';
import { Predictor } from '.';
import { applyModel, liveWarnings, predictOptions } from './apply';

/** For a Recording, Trials or Features, or their plain forms, as `bci-model` does it. */
export async function predict(
  model: Model,
  data: object,
  options: RawOptions = {},
  warn = warnProcess,
): Promise<Predictions> {
  const payload = finish(toPayload(data, ['recording', 'trials', 'features']));
  const chosen = parseKnownOptions(predictOptions, options);
  const { predictions, warnings } = await applyModel(
    model,
    payload,
    chosen,
    { use: 'prediction', known: new Map() },
    inline,
  );
  warnings.forEach((text) => warn(text));
  return predictions;
}

/** A function that takes each chunk of a stream, and gives the predictions of the windows that it completes. */
export function follow(
  model: Model,
  options: RawOptions = {},
  warn = warnProcess,
): (chunk: Chunk) => Predictions | undefined {
  const chosen = parseKnownOptions({ hop: predictOptions.hop, gate: predictOptions.gate }, options);
  const predictor = new Predictor(chosen.hop, { isGated: chosen.gate === 'on', isScript: true });
  predictor.use(model.chain);
  liveWarnings(model, chosen).forEach((text) => warn(text));
  return (chunk) => {
    const { predictions, warnings = [] } = finish(predictor.push(chunk));
    warnings.forEach((text) => warn(text));
    return predictions;
  };
}
