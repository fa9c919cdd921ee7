// Models to and from the text of their files.
import { fitsChannels } from '../gate/limits';
import { defineTask, inline, type Runner } from '../tasks/task';
import { withPriors, type Chain } from './chain';
import { compile } from './compile';
import { Model } from './model';
import { sealModel, unsealModel, type Saved } from './model-format';
import { predictWith, Workspace } from './steps';

/** Text up to this long is read in a few milliseconds, and a flow that only predicts then needs no worker. */
const MOST_INLINE = 2 ** 19;

/** A trial of noise goes through the whole chain, so that parts that do not fit show now, not in use. */
function open(text: string, name: string): { chain: Chain } & Saved {
  let reason = '';
  try {
    const opened = unsealModel(text);
    reason = 'it is inconsistent. ';
    for (const chain of withPriors(opened.chain)) {
      const { template, next, needed } = compile(chain);
      predictWith(template, chain.steps, new Workspace(), next);
      if (chain.gate && !fitsChannels(chain.gate, needed.size)) throw new Error('Its gate is for other channels');
    }
    return opened;
  } catch (error) {
    throw new Error(`Cannot load ${name}: ${reason}${(error as Error).message.replace(/\.$/, '')}.`);
  }
}

export function revive({ chain: { steps, ...content }, origin, lost }: { chain: Chain } & Saved): Model {
  return new Model(content, { origin, lost, steps, cache: new Map() });
}

export function modelToJson(model: Model): string {
  return sealModel(model.chain, model.history);
}

export function modelFromJson(text: string, name = 'the model'): Model {
  return revive(open(text, name));
}

export const openTask = defineTask(__filename, 'openTask', ({ text, name }: { text: string; name: string }) =>
  open(text, name),
);
export const sealTask = defineTask(__filename, 'sealTask', ({ chain, ...saved }: { chain: Chain } & Saved) =>
  sealModel(chain, saved),
);

export async function openModel(text: string, name: string, runner: Runner): Promise<Model> {
  return revive(await (text.length > MOST_INLINE ? runner : inline).run(openTask, { text, name }));
}

export function writeModel({ chain, history: { origin, lost } }: Model, runner: Runner): Promise<string> {
  return runner.run(sealTask, { chain, origin, lost });
}
