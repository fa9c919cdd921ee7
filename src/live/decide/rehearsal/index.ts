// Finds out how a model would do live, from held-out stretches of its own calibration, and gives it a rule.
import { listed, tally } from '../../../data/describe';
import type { RecordingData } from '../../../data/types';
import { sum } from '../../../linalg/matrix';
import { parseKnownOptions } from '../../../options/parse';
import type { Options, OptionSpecs, RawOptions } from '../../../options/spec';
import { wrongPayload } from '../../../pipeline/accept';
import { epochsOf } from '../../../pipeline/chain';
import { mergeCache } from '../../../pipeline/history';
import { warnProcess } from '../../../pipeline/library';
import { isModel, Model } from '../../../pipeline/model';
import { rehearsalWarnings, type Rehearsal } from '../../../pipeline/rehearsal';
import { replayable } from '../../../pipeline/replay';
import type { Outcome } from '../../../pipeline/run';
import { scoreBreakCaveats } from '../../../pipeline/trail';
import { searchOf } from '../../../pipeline/tune-grid';
import { recentreCaveats } from '../../../stages/recentre';
import { defineTask, inline, inParallel, type Runner } from '../../../tasks/task';
import { NO_COMMAND } from '../decision';
import { predictOptions } from '../predictor/apply';
import { choose, outcomeOf, THRESHOLDS } from './choose';
import { countCommands, spanIn } from './count';
import { isRest, periodsOf, stretchesOf, type Period } from './periods';
import { replayStretch, type Stretch } from './replay';

/** In seconds. On real recordings a longer dwell cost a few hits; with none, one window alone could send a command. */
const STEADYING = { smoothing: 0.5, dwell: 0.1 };
const LEAST_CUES = 4;
/** A gate that stops more of the calibration than this is worth a word. */
const MOST_STOPPED = 0.2;

export const rehearseOptions = {
  budget: {
    kind: 'number',
    default: 1,
    above: 0,
    label: 'Budget',
    unit: 'a minute',
    help: 'How many false commands a minute of rest may have. A smaller budget costs hits, and needs more rest to vouch for.',
  },
  hop: { ...predictOptions.hop, help: 'From one window to the next. Give bci-model the same.' },
} as const satisfies OptionSpecs;

export const rehearseTask = defineTask(__filename, 'rehearseTask', async (stretch: Stretch) => {
  const { base, periods, length, hop } = stretch;
  const { predictions, delay, ...rest } = await replayStretch(stretch);
  const { rate } = base.source as RecordingData;
  const timing = { rate, window: length / rate, hop, delay };
  const counts = THRESHOLDS.map((threshold) =>
    countCommands(predictions, periods, { ...STEADYING, threshold }, timing),
  );
  const quality = predictions?.quality ?? [];
  return {
    ...rest,
    counts,
    windows: quality.length,
    stopped: quality.filter((one) => one !== 'ok').length,
    cache: base.cache,
  };
});

function checkPeriods(periods: readonly Period[], commands: readonly string[], restMinutes: number): void {
  const counts = tally(periods.map(({ label }) => label));
  const rare = commands.filter((label) => (counts.get(label) ?? 0) < LEAST_CUES);
  if (rare.length > 0)
    throw new Error(
      `There are too few cues of ${listed(rare)} to hold some out. A rehearsal needs at least ${LEAST_CUES} of each.`,
    );
  if (restMinutes === 0)
    throw new Error(
      'The recording has no rest that is longer than half a window, so false commands cannot be counted. Record some: set "restLabel" in bci-cue to none, and list none in bci-epochs.',
    );
}

export async function rehearseModel(
  model: Model,
  { budget, hop }: Options<typeof rehearseOptions>,
  runner: Runner,
): Promise<Outcome<Model>> {
  const { history, content, classes } = model;
  if (history.source?.kind !== 'recording')
    throw new Error(
      history.source
        ? `A rehearsal plays the calibration as a stream, and this model began with ${history.source.kind} that were cut already. Train it from the Recording, through bci-epochs.`
        : 'A model from a file holds no calibration to play. Rehearse it where it is trained, ahead of bci-model.',
    );
  const breaks = scoreBreakCaveats(history.lost);
  const [base, source, length] = [replayable(model), history.source, content.input.length!];
  const periods = periodsOf(source, epochsOf(history.steps)!, classes);
  const minutesOf = (some: readonly Period[]): number =>
    sum(
      some
        .map((period) => spanIn(period, { rate: source.rate, window: length / source.rate }))
        .map(([from, to]) => Math.max(0, to - from)),
    ) / 60;
  const [cues, restMinutes] = [periods.filter((period) => !isRest(period)), minutesOf(periods.filter(isRest))];
  const commands = classes.filter((label) => label !== NO_COMMAND);
  checkPeriods(periods, commands, restMinutes);
  const [stretches, search] = [stretchesOf(periods), content.tuning && searchOf(content.tuning)];
  const results = await inParallel(runner, stretches, async (own, index) => {
    runner.report(`stretch ${index + 1} of ${stretches.length}`);
    const result = await runner.run(rehearseTask, { base, periods: own, length, hop, search });
    mergeCache(base.cache, result.cache);
    if (result.classes < classes.length)
      throw new Error(
        `Without stretch ${index + 1} of ${stretches.length}, a class has no trials left to train on. Mix the classes in time.`,
      );
    return result;
  });
  const curve = THRESHOLDS.map((threshold, at) =>
    outcomeOf(
      threshold,
      results.map(({ counts }) => counts[at]),
      restMinutes,
    ),
  );
  const chosen = choose(
    { curve, cues: cues.length, cueMinutes: minutesOf(cues), restMinutes, commands: commands.length },
    budget,
  );
  const stopped = sum(results.map((result) => result.stopped)) / sum(results.map(({ windows }) => windows));
  // A running mean has used no signal from after its window.
  const [offline] = recentreCaveats({ recentre: true });
  const caveats = [
    ...breaks,
    ...(classes.includes(NO_COMMAND)
      ? []
      : [
          `The model has no class "${NO_COMMAND}", so the pauses between cues were taken as rest. One that is trained on rest gives more hits for the same budget.`,
        ]),
    ...(stopped > MOST_STOPPED
      ? [`The gate stopped ${Math.round(100 * stopped)}% of the windows. Check the signal.`]
      : []),
    ...new Set(results.flatMap(({ warnings }) => warnings).filter((text) => text !== offline)),
  ];
  const rehearsal: Rehearsal = { ...chosen, ...STEADYING, budget, hop, cues: cues.length, restMinutes, caveats, curve };
  const { hits, wrong, falsePerMinute, controls } = rehearsal;
  return {
    payload: new Model({ ...content, rehearsal }, history, model.trials),
    summary: controls
      ? `hits ${hits}/${cues.length}, wrong ${wrong}, false ${falsePerMinute.toFixed(1)}/min`
      : 'cannot control anything',
    warnings: [...rehearsalWarnings(rehearsal), ...caveats],
  };
}

/** Gives the Model with a rule, and with `rehearsal`. */
export async function rehearse(model: Model, options: RawOptions = {}, warn = warnProcess): Promise<Model> {
  if (!isModel(model)) throw wrongPayload(model, ['model']);
  const { payload, warnings } = await rehearseModel(model, parseKnownOptions(rehearseOptions, options), inline);
  warnings.forEach((text) => warn(text));
  return payload;
}
