import { basename } from 'node:path';
import { wrongPayload } from '../src/pipeline/accept';
import { isModel, type Model } from '../src/pipeline/model';
import { openModel } from '../src/pipeline/model-file';
import { attachPrior, priorOptions, unreadPrior } from '../src/pipeline/prior';
import { isStarter, starter } from '../src/pipeline/starter';
import { defineNode } from './runtime/glue/define-node';
import { readModelText } from './runtime/keeper/stored-model';

export = defineNode({
  type: 'bci-prior',
  role: 'learning',
  options: priorOptions,
  input: 'Model',
  outputs: ['the Model with its prior'],
  start(host) {
    const { prior, weight } = host.options;
    const open = async (): Promise<Model> => {
      if (isStarter(prior)) return starter(prior);
      const path = host.resolve(prior);
      const text = await readModelText(path).catch((error) => Promise.reject(unreadPrior(path, error)));
      return openModel(text, path, host.runner);
    };
    return {
      async input(msg, reply) {
        if (!isModel(msg.payload)) throw wrongPayload(msg.payload, ['model']);
        const { payload, summary, warnings } = attachPrior(msg.payload, await open(), basename(prior), weight);
        host.finished(summary, warnings);
        reply(payload);
      },
    };
  },
});
