// Data, models and options in words.
import { channelKinds, channelNames, classesOf, labelsOf, listed, plural, sampleCount, tally } from '../data/describe';
import type { Data, Trial } from '../data/types';
import type { LostStep, Origin, Plan } from '../pipeline/history';
import { optionsUsed } from '../pipeline/method';
import type { Chain } from '../pipeline/chain';
import { stageNamed } from '../stages';
import { firstOf, rounded, type Bars, type Facts } from './figure';

type Row = Facts['rows'][number];

const MOST_CLASSES = 30;
const MOST_NAMES = 130;
const LONGEST_VALUE = 200;

export const facts = (name: string, title: string, rows: readonly (Row | false | undefined)[]): Facts => ({
  kind: 'facts',
  name,
  title,
  rows: rows.filter((row): row is Row => Boolean(row)),
});

function counted(items: readonly string[]): string {
  const counts = tally(items);
  return listed(
    classesOf(items).map((name) => `${name} (${counts.get(name)})`),
    MOST_CLASSES,
  );
}

export function originRows(origin: Origin | undefined, lost: readonly LostStep[]): Row[] {
  const rows = Object.entries(origin ?? {}).map(([name, value]): Row => [
    name,
    Array.isArray(value) ? listed(value, 100) : `${value}`,
  ]);
  const nodes = lost.map(({ node }) => node).join(' → ');
  return lost.length > 0 ? [...rows, ['earlier steps', `${nodes}, before the data was made plain`]] : rows;
}

export function dataFacts(data: Data): Facts {
  const labels = data.kind === 'recording' ? undefined : labelsOf(data.trials);
  const runs = new Set((data.kind === 'recording' ? data.segments : data.trials).map(({ group }) => group)).size;
  const inRuns = runs > 1 ? `, in ${runs} runs` : '';
  const classes: Row | undefined = labels && ['classes', counted(labels)];
  if (data.kind === 'features')
    return facts('data', 'Features', [
      ['trials', `${data.trials.length}${inRuns}`],
      ['features', `${data.names.length}`],
      classes,
    ]);
  const seconds = (samples: number): string => `${rounded(samples / data.rate, 5)} s`;
  const kinds = [...tally(data.bands[0].kinds)]
    .map(([kind, count]) => (kind === 'eeg' && data.bands[0].scalp ? plural(count, 'component') : `${count} ${kind}`))
    .join(', ');
  const shared: (Row | false)[] = [
    ['channels', `${kinds}, at ${rounded(data.rate, 6)} Hz`],
    data.bands[0].name !== '' && ['bands', listed(data.bands.map(({ name }) => name))],
  ];
  if (data.kind === 'trials')
    return facts('data', 'Trials', [
      ['trials', `${data.trials.length} of ${seconds(data.length)}${inRuns}`],
      ...shared,
      classes,
    ]);
  const events = counted(data.events.map(({ label }) => label)) || 'none';
  return facts('data', 'Recording', [['length', seconds(sampleCount(data)) + inRuns], ...shared, ['events', events]]);
}

export function channelsRow(data: Data): Row {
  if (data.kind === 'features') return ['names', listed(data.names, 24)];
  const kinds = channelKinds(data);
  return [
    'names',
    listed(
      channelNames(data).map((name, at) => (kinds[at] === 'eeg' ? name : `${name} (${kinds[at]})`)),
      MOST_NAMES,
    ),
  ];
}

export function classBars(trials: readonly Trial[]): Bars[] {
  const labels = labelsOf(trials);
  if (!labels) return [];
  const [classes, counts] = [classesOf(labels), tally(labels)];
  const bars = classes
    .slice(0, MOST_CLASSES)
    .map((label, colour) => ({ label, colour, value: counts.get(label)!, text: `${counts.get(label)}` }));
  const note = firstOf(bars.length, classes.length);
  return [
    { kind: 'bars', name: 'classes', title: 'Trials per class', note, x: { label: 'trials', whole: true }, bars },
  ];
}

export function modelFacts({ trained, input, steps, fingerprints, priors = [], starter }: Chain): Facts {
  const { classes } = steps.at(-1)!.params as { classes: string[] };
  const { kind, names, rate, length } = input;
  const expects =
    kind === 'features'
      ? plural(names.length, 'feature')
      : `${plural(names.length, 'channel')} at ${rounded(rate!, 6)} Hz, ${rounded(length! / rate!)} s at a time`;
  return facts('model', 'Model', [
    ['trained', `${trained.replace('T', ' ').replace(/\.\d+Z$/, ' UTC')}, on ${plural(fingerprints.length, 'trial')}`],
    ['classes', listed(classes, MOST_CLASSES)],
    ['stages', steps.map(({ stage }) => stage).join(' → ')],
    ...priors.map(({ name, weight }): Row => ['prior', `${name}, with weight ${weight}`]),
    starter !== undefined && ['starter', 'It was trained on other people, and knows no rest class.'],
    ['expects', expects],
    [kind === 'features' ? 'features' : 'channels', listed(names, kind === 'features' ? 24 : MOST_NAMES)],
  ]);
}

/** The options that had an effect. */
export function optionRows(plan: Plan): Row[] {
  const specs = stageNamed(plan.stage).options;
  return Object.entries(optionsUsed(plan)).map(([name, value]): Row => {
    const [text, { unit }] = [`${value}`, specs[name]];
    return [name, text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : unit ? `${text} ${unit}` : text];
  });
}
