import { recordingRows, trialSamples } from '../../data/samples';
import { channelKinds, channelNames, groupsOf, labelsOf, listed, plural } from '../../data/describe';
import type { FeaturesData, Predictions, RecordingData, Signal, Trial, TrialsData } from '../../data/types';
import type { Study } from '../../study/types';
import { kindOf } from '../../data/channel-kinds';
import type { Content } from '../own/content';
import type { PlainScore } from '../own/results';
import { heading, line, samplesAt, type Cell } from './cells';
import { layOut, placeEvents, secondsText, warnOfGroups, type PlacedEvent, type Stretch } from './timeline';
import type { Warn } from './types';

/** A Recording does not know how long its gaps were, so the time jumps by this many seconds and samples at least. */
const GAP_SECONDS = 1;
const GAP_SAMPLES = 100;
const MOST_AT_A_SAMPLE = 32;
const MEASURES = ['kappa', 'auc', 'correct', 'trials', 'independent', 'chance', 'threshold', 'scheme', 'seed'] as const;

function warnOfKinds(signal: Signal, warn: Warn): void {
  const kinds = channelKinds(signal);
  const lost = channelNames(signal).flatMap((name, at) => (kindOf(name) === kinds[at] ? [] : `${name} (${kinds[at]})`));
  if (lost.length > 0) warn(`CSV has no channel kinds, and the names do not tell those of ${listed(lost, 6)}.`);
}

/** Each event goes on the row of its nearest sample. */
function eventsByRow(recording: RecordingData, stretches: readonly Stretch[], warn: Warn): Map<number, PlacedEvent[]> {
  const byRow = new Map<number, PlacedEvent[]>();
  for (const event of placeEvents(recording, stretches)) {
    const row = Math.round(event.onset);
    if (!byRow.has(row)) byRow.set(row, []);
    if (byRow.get(row)!.push(event) > MOST_AT_A_SAMPLE) {
      throw new Error(`More than ${MOST_AT_A_SAMPLE} events share a sample, which is too many for CSV. Use EDF+.`);
    }
  }
  warnOfGroups(recording, 'CSV', warn);
  return byRow;
}

function* recordingLines(recording: RecordingData, warn: Warn): Generator<string> {
  const { rate, events } = recording;
  const gap = Math.max(Math.round(GAP_SECONDS * rate), GAP_SAMPLES);
  const stretches = layOut(recording, (length) => length + gap);
  const byRow = eventsByRow(recording, stretches, warn);
  // Events that share a sample take further pairs of columns.
  const pairs = [...byRow.values()].reduce((most, { length }) => Math.max(most, length), 1);
  const suffixes = Array.from({ length: pairs }, (_, at) => (at ? ` ${at + 1}` : ''));
  const names = ['time', ...channelNames(recording), ...suffixes.flatMap((end) => [`marker${end}`, `duration${end}`])];
  yield heading(
    names,
    events.map(({ label }) => label),
  );
  const markers = (own: readonly PlacedEvent[]): string =>
    line(suffixes.flatMap((_, at) => (own[at] ? [own[at].label, secondsText(own[at].duration / rate)] : ['', ''])));
  const [rows, none] = [recordingRows(recording), markers([])];
  let lost = events.length;
  for (const { start, end, first } of stretches) {
    for (let at = start, place = first; at < end; at++, place++) {
      const own = byRow.get(place);
      lost -= own?.length ?? 0;
      yield `${place / rate}${samplesAt(rows, at)},${own ? markers(own) : none}`;
    }
  }
  if (lost > 0) warn(`Left out ${plural(lost, 'event')} with no sample to stand beside.`);
}

/** The columns that tell trials apart, without those that have nothing to say. */
function trialColumns(trials: readonly Trial[]): [name: string, cells: readonly Cell[]][] {
  const columns = { trial: trials.map((_, at) => at + 1), label: labelsOf(trials), run: groupsOf(trials) };
  return Object.entries(columns).flatMap(([name, cells]) => (cells ? [[name, cells]] : []));
}

function* trialLines(data: TrialsData): Generator<string> {
  const columns = trialColumns(data.trials);
  yield heading(
    [...columns.map(([name]) => name), 'time', ...channelNames(data)],
    columns.flatMap(([, cells]) => cells),
  );
  let trial = 0;
  for (const rows of trialSamples(data)) {
    const start = line(columns.map(([, cells]) => cells[trial])).slice(0, -1);
    for (let at = 0; at < data.length; at++) yield `${start},${at / data.rate}${samplesAt(rows, at)}\n`;
    trial++;
  }
}

function* featureLines({ trials, names, values: { data, cols } }: FeaturesData): Generator<string> {
  const columns = trialColumns(trials);
  yield heading(
    [...columns.map(([name]) => name), ...names],
    columns.flatMap(([, cells]) => cells),
  );
  for (let at = 0; at < trials.length; at++) {
    yield line([...columns.map(([, cells]) => cells[at]), ...data.subarray(at * cols, (at + 1) * cols)]);
  }
}

function* predictionLines(predictions: Predictions): Generator<string> {
  const { classes, labels, probabilities, decisions, truth, times, spans, quality } = predictions;
  const columns = Object.entries({ time: times, label: labels, truth, span: spans, quality }).filter(
    ([, cells]) => cells,
  );
  const decisionNames = decisions?.[0]?.map((_, at) => `decision ${at + 1}`) ?? [];
  const names = ['trial', ...columns.map(([name]) => name), ...classes.map((name) => `p(${name})`), ...decisionNames];
  yield heading(names, [...labels, ...(truth ?? [])]);
  for (let at = 0; at < labels.length; at++) {
    yield line([at + 1, ...columns.map(([, cells]) => cells![at]), ...probabilities[at], ...(decisions?.[at] ?? [])]);
  }
}

function scoreLines(score: PlainScore): string[] {
  const { classes, confusion, interval: [low, high] = [] } = score;
  const single: Cell[][] = [
    ['accuracy', score.accuracy],
    ['interval low', low],
    ['interval high', high],
    ...MEASURES.map((name) => [name, score[name]]),
  ];
  const rows: Cell[][] = [
    ...single.filter(([, value]) => value != null),
    ...confusion.flatMap((row, real) =>
      row.map((count, taken) => [`true ${classes[real]}, predicted ${classes[taken]}`, count]),
    ),
    ...(score.folds ?? []).flatMap((fold) =>
      (['accuracy', 'correct', 'trials'] as const).map((measure) => [`${measure} in ${fold.name}`, fold[measure]]),
    ),
    ...(score.caveats ?? []).map((text) => ['caveat', text]),
  ];
  return [heading(['measure', 'value'], rows.flat()), ...rows.map(line)];
}

/** Only subjects get rows, so that a statistics program can read it as it is. */
function studyLines({ subjects, pipelines, table, thresholds }: Study): string[] {
  const rows = subjects.map((subject, at) => line([subject, ...table[at], thresholds[at]]));
  return [heading(['subject', ...pipelines, 'threshold'], subjects), ...rows];
}

export function writeCsv(content: Exclude<Content, { kind: 'model' }>, warn: Warn): Iterable<string> {
  if (content.kind === 'study') return studyLines(content.study);
  if (content.kind === 'score') return scoreLines(content.score);
  if (content.kind === 'predictions') return predictionLines(content.predictions);
  const { data } = content;
  if (data.kind === 'features') return featureLines(data);
  warnOfKinds(data, warn);
  return data.kind === 'trials' ? trialLines(data) : recordingLines(data, warn);
}
