// Gives data the channels and the rate that a model was trained with.
import { channelNames, listed } from '../data/describe';
import type { Data, Trial } from '../data/types';
import { withPriors, type Chain } from './chain';
import { compile } from './compile';
import { atRate } from './rate';
import { matchFeatures, matchNames, matchSignal, placesOf } from './shape';

function checkStarter({ starter, input }: Chain, names: readonly string[]): void {
  const places = placesOf(input.names, names);
  const missing = input.names.filter((_, index) => places[index] < 0);
  if (missing.length === 0) return;
  throw new Error(
    `The starter model ${starter} needs ${missing.join(' and ')}, and the data has ${listed(names, 12)}. ` +
      'An imagined hand shows over the motor cortex, at C3 and C4. Electrodes on the forehead or behind the ears, ' +
      'as on a Muse, are too far from it. If two of yours are at C3 and C4, give them those names.',
  );
}

/** Where each of a model's channels or features is in the data; -1 for one that is absent but not needed. */
export function placesIn(chain: Chain, data: Data | readonly string[]): number[] {
  const names = !('kind' in data) ? data : data.kind === 'features' ? data.names : channelNames(data);
  if (chain.starter) checkStarter(chain, names);
  const { needed } = compile(chain);
  return matchNames(chain.input, names, (index) => chain.input.kind === 'features' || needed.has(index));
}

/** The model's channels that it or a prior draws on. */
function drawnOn(chain: Chain): Set<number> {
  return new Set(
    withPriors(chain).flatMap((one) => {
      const places = placesIn(one, chain.input.names);
      return [...compile(one).needed].map((index) => places[index]);
    }),
  );
}

export interface Matched {
  readonly data: Data;
  /** With the model's channels, but at the rate that it came at. */
  readonly given: Data;
  /** Where a trial of `given` lies in `data`. */
  readonly moved: (trial: Trial) => Trial;
}

export function matchData(chain: Chain, from: Data): Matched {
  if (from.kind === 'features') {
    const data = matchFeatures(chain.input, from);
    return { data, given: data, moved: (trial) => trial };
  }
  for (const one of withPriors(chain)) if (one.starter) checkStarter(one, channelNames(from));
  const needed = drawnOn(chain);
  const given = matchSignal(chain.input, from, (index) => needed.has(index));
  const { signal, moved } = atRate(chain, given, needed);
  return { data: signal, given, moved };
}
