// Rebuilds the starter model `hands` through the pack itself. With --compare, it scores the candidates instead.
//
//     npm run starter -- FOLDER [--compare]
//
// FOLDER holds runs 4, 8 and 12 of the people below, from PhysioNet's EEG Motor Movement/Imagery Dataset.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { globSync } from 'tinyglobby';
import type { Model, PlainRecording, StageCall } from '../src';
import type { RecordingData } from '../src/data/types';

const load = createRequire(__filename);
const bci = load('..') as typeof import('../src');
const { fingerprints } = load('../dist/src/pipeline/fingerprints') as typeof import('../src/pipeline/fingerprints');
const { sealModel } = load('../dist/src/pipeline/model-format') as typeof import('../src/pipeline/model-format');

const PEOPLE = ['S001', 'S002', 'S006', 'S007', 'S008', 'S009', 'S010', 'S011', 'S012', 'S013'];
const RUNS = ['R04', 'R08', 'R12'];
const CHANNELS = ['C3', 'C4'];
const CLASSES: Record<string, string> = { T1: 'left', T2: 'right' };
/** Every headset is faster, so all are resampled, and the resampler's filter takes out either mains. */
const RATE = 100;
/** In seconds from a cue: the usual starts of a trial, by which a score knows the training data. */
const STARTS = [0, 0.5, 1];

const stagesWith = (delays: number, lag: number, c: number): StageCall[] => [
  ['epochs', { events: 'left, right', start: 0.5, end: 2.5 }],
  ['filter-bank', { bands: '8-30', order: 4 }],
  ['tangent-space', { delays, lag, recentre: true, timeConstant: 120 }],
  ['logistic', { c }],
];
const CHOSEN = [7, 1, 0.1] as const;
const RIVALS = [
  [1, 1, 0.1],
  [4, 2, 0.1],
  [10, 1, 0.1],
  [7, 1, 1],
] as const;

const ORIGIN = {
  data: 'EEG Motor Movement/Imagery Dataset 1.0.0, PhysioNet, doi:10.13026/C28G6P',
  credit: 'Schalk, McFarland, Hinterberger, Birbaumer and Wolpaw (2004); Goldberger et al. (2000)',
  licence: 'Open Data Commons Attribution License 1.0',
  people: PEOPLE,
  runs: RUNS,
};

const known = new Map<string, PlainRecording>();

async function readRun(folder: string, name: string, resample?: number): Promise<PlainRecording> {
  const [path] = globSync(`**/${name}`, { cwd: folder, absolute: true });
  if (!path) throw new Error(`There is no ${name} under ${folder}.`);
  const key = `${name} ${resample}`;
  if (known.has(key)) return known.get(key)!;
  const picked = await bci.run(await bci.read(path, { resample }), [['channels', { pick: CHANNELS.join() }]]);
  known.set(key, picked.toPlain() as PlainRecording);
  return known.get(key)!;
}

/** One recording of C3 and C4 alone, in which each run is a group, and so is re-centred on its own. */
async function readRuns(folder: string, people: readonly string[], resample?: number): Promise<object> {
  const joined = { data: CHANNELS.map((): number[] => []), rate: 0, events: [] as object[], segments: [] as object[] };
  for (const name of people.flatMap((person) => RUNS.map((run) => `${person}${run}.edf`))) {
    const { data, rate, events } = await readRun(folder, name, resample);
    const start = joined.data[0].length;
    joined.data = joined.data.map((row, channel) => row.concat(data[channel]));
    joined.rate = rate;
    joined.segments.push({ start, end: start + data[0].length, group: name });
    for (const { onset, label } of events)
      if (CLASSES[label]) joined.events.push({ onset: start / rate + onset, label: CLASSES[label] });
  }
  return { ...joined, channels: CHANNELS };
}

const meanOf = (values: readonly number[]): number => values.reduce((total, value) => total + value) / values.length;

function print(name: string, scores: readonly number[]): void {
  console.log(
    `${name}: ${(100 * meanOf(scores)).toFixed(1)}% (${scores.map((score) => Math.round(100 * score)).join(' ')})`,
  );
}

/** Each run is a new stream of two minutes. Each cue is read from the window that ends 2.5 s after it, once settled. */
async function streamScore(model: Model, folder: string, person: string): Promise<number> {
  const correct: number[] = [];
  for (const run of RUNS) {
    const { data, rate, channels, events } = await readRun(folder, `${person}${run}.edf`);
    const { times, labels, quality } = bci.follow(model, {}, () => undefined)({ data, rate, channels })!;
    for (const { onset, label } of events) {
      const at = times!.findIndex((time) => time > onset + 2.45);
      if (CLASSES[label] && quality![at] === 'ok') correct.push(Number(labels[at] === CLASSES[label]));
    }
  }
  return meanOf(correct);
}

/** The pack tests each person at the data's own rate, as it would a stranger. */
async function leaveOneOut(folder: string): Promise<void> {
  const candidates = [CHOSEN, ...RIVALS];
  const scores = candidates.map((): number[] => []);
  const streamed: number[] = [];
  for (const person of PEOPLE) {
    const others = await readRuns(
      folder,
      PEOPLE.filter((other) => other !== person),
      RATE,
    );
    const own = await readRuns(folder, [person]);
    for (const [index, [delays, lag, c]] of candidates.entries()) {
      const model = await bci.train(others, stagesWith(delays, lag, c));
      scores[index].push((await bci.evaluate(await bci.predict(model, own, {}, () => undefined))).accuracy);
      if (index === 0) streamed.push(await streamScore(bci.modelFromJson(fileOf(model)), folder, person));
    }
  }
  candidates.forEach(([delays, lag, c], index) => print(`${delays} copies, lag ${lag}, c ${c}`, scores[index]));
  print('the first, as a stream', streamed);
}

/** These people's signal, and the reach of their classes, say nothing of a stranger's. */
function fileOf({ chain }: Model, cues?: number[]): string {
  const general = { ...chain, cues, roughness: undefined, gate: undefined, spread: undefined, starter: 'hands' };
  return sealModel(general, { origin: ORIGIN, lost: [] });
}

async function build(folder: string): Promise<void> {
  const model = await bci.train(await readRuns(folder, PEOPLE, RATE), stagesWith(...CHOSEN));
  const native = await bci.run(await readRuns(folder, PEOPLE), []);
  const cues = STARTS.flatMap((start) => {
    const data = native.content as RecordingData;
    const trials = data.events.map(({ onset }, slot) => {
      const at = Math.round((onset + start) * data.rate);
      return { start: at, end: at, anchor: at, span: at, slot };
    });
    return fingerprints(data, trials, [0, 1]);
  });
  writeFileSync('src/pipeline/starters/hands.json', `${fileOf(model, cues)}\n`);
}

async function main([folder, ...flags]: string[]): Promise<void> {
  if (!folder) throw new Error('Give the folder of the recordings. Add --compare to leave each person out.');
  await (flags.includes('--compare') ? leaveOneOut(folder) : build(folder));
}

main(process.argv.slice(2)).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
