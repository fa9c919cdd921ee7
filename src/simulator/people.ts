// The people who stand in for a folder of recordings, so that a study runs before it has a path.
import { fromFiles } from '../data/provenance';
import type { Signal } from '../data/types';
import { join, type Part } from '../formats/join';
import { range } from '../linalg/matrix';
import { parseOptions } from '../options/parse';
import { Random } from '../stats/random';
import { SIMULATOR_OPTIONS } from './options';
import { checkSize, record } from './session';

const RUNS = 3;
/** The layout of PhysioNet's imagery runs, so that a flow needs no other change for those. */
const RUN = { trials: 16, rate: 160, blinks: true };
const EVENTS: Readonly<Record<string, string>> = { left: 'T1', right: 'T2' };
const DIFFICULTY = { least: 0.35, spread: 0.45 };

function runOf(person: number, name: string, run: number): Part {
  const difficulty = DIFFICULTY.least + DIFFICULTY.spread * new Random(person).uniform();
  const options = { ...RUN, subject: person, seed: RUNS * person + run, difficulty };
  const { rate, events, bands } = record(parseOptions(SIMULATOR_OPTIONS, options));
  const [{ channels, kinds, rows }] = bands;
  return {
    name: `${name} run ${run + 1}`,
    signal: {
      kind: 'recording',
      rate,
      channels: channels.map((channel, at) => ({ name: channel, kind: kinds[at], samples: rows[at] })),
      events: events.map((event) => ({ ...event, label: EVENTS[event.label] })),
    },
  };
}

/** Each person's number picks the head, the noise and how well they do. */
export function simulatePeople(people: readonly { readonly person: number; readonly subject: string }[]): Signal {
  const parts: Part[] = [];
  for (const { person, subject } of people) {
    parts.push(...range(RUNS).map((run) => runOf(person, subject, run)));
    const { channels } = parts[0].signal;
    checkSize(channels.length, 2 * RUNS * people.length * channels[0].samples.length);
  }
  return fromFiles(
    join(parts, () => undefined),
    parts.map(({ name }, at) => ({ file: name, subject: people[Math.floor(at / RUNS)].subject })),
  );
}
