import { wrongPayload } from '../src/pipeline/accept';
import { isModel } from '../src/pipeline/model';
import { tuneModel } from '../src/pipeline/tune';
import { tuneOptions } from '../src/pipeline/tune-grid';
import { defineNode } from './runtime/glue/define-node';

export = defineNode({
  type: 'bci-tune',
  role: 'learning',
  options: tuneOptions,
  input: 'Model',
  outputs: ['the best Model'],
  start: (host) => ({
    async input(msg, reply) {
      if (!isModel(msg.payload)) throw wrongPayload(msg.payload, ['model']);
      const { payload, summary, warnings } = await tuneModel(msg.payload, host.options, host.runner);
      host.finished(summary, warnings);
      reply(payload, 0, { tuning: payload.tuning });
    },
  }),
});
