import type { Signal } from '../data/types';
import { applies, parseKnownOptions } from '../options/parse';
import type { OptionSpecs, RawOptions } from '../options/spec';
import type { Origin } from '../pipeline/history';
import { begin, type Recording, type Trials } from '../pipeline/payloads';
import { defineTask, type Runner } from '../tasks/task';
import { PARTS, type Part } from './generator';
import { groundTruth, mixSinusoids, type GroundTruth } from './noh-de-sa';
import { SIMULATOR_OPTIONS, type SimulatorOptions } from './options';
import { cutTrials, record } from './session';

function generate(options: SimulatorOptions, only?: Part): Signal {
  if (options.preset === 'noh-de-sa') return mixSinusoids(options);
  const recording = record(options, only);
  return options.output === 'trials' ? cutTrials(recording) : recording;
}

/** The options that made a difference, which are enough to make the data again. */
function originOf(options: SimulatorOptions): Origin {
  const values: RawOptions = options;
  const used = Object.entries(SIMULATOR_OPTIONS as OptionSpecs).filter(
    ([name, spec]) => (values[name] ?? '') !== '' && applies(spec, (other) => values[other]),
  );
  return Object.fromEntries(used.map(([name]) => [name, values[name]])) as Origin;
}

const payloadOf = (data: Signal, origin: Origin): Recording | Trials => begin(data, origin) as Recording | Trials;

export const simulateTask = defineTask(__filename, 'simulateTask', (options: SimulatorOptions) => generate(options));

export async function simulateOn(runner: Runner, options: SimulatorOptions): Promise<Recording | Trials> {
  return payloadOf(await runner.run(simulateTask, options), originOf(options));
}

/** Seeded EEG, with the options of `bci-simulator`. */
export function simulate(raw?: RawOptions): Recording | Trials {
  const options = parseKnownOptions(SIMULATOR_OPTIONS, raw);
  return payloadOf(generate(options), originOf(options));
}

/** One part of what `simulate` gives for the same options. The parts add up to the whole. */
export function simulatePart(part: Part, raw?: RawOptions): Recording | Trials {
  const options = parseKnownOptions(SIMULATOR_OPTIONS, raw);
  if (!PARTS.includes(part)) throw new Error(`There is no part "${part}". The parts are: ${PARTS.join(', ')}.`);
  if (options.preset === 'noh-de-sa') throw new Error('That preset has no parts. simulateNohDeSa gives its sources.');
  return payloadOf(generate(options, part), { ...originOf(options), part });
}

/** The `noh-de-sa` preset, with the mixing and the clean sources behind it. */
export function simulateNohDeSa(raw?: RawOptions): GroundTruth & { readonly trials: Trials } {
  const options = parseKnownOptions(SIMULATOR_OPTIONS, { ...raw, preset: 'noh-de-sa' });
  return { trials: payloadOf(generate(options), originOf(options)) as Trials, ...groundTruth(options.subject) };
}
