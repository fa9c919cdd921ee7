import { rehearseModel, rehearseOptions } from '../src/live/decide/rehearsal';
import { wrongPayload } from '../src/pipeline/accept';
import { isModel } from '../src/pipeline/model';
import { defineNode } from './runtime/glue/define-node';

export = defineNode({
  type: 'bci-rehearse',
  role: 'learning',
  options: rehearseOptions,
  input: 'Model',
  outputs: ['the Model with a rule'],
  start: (host) => ({
    async input(msg, reply) {
      if (!isModel(msg.payload)) throw wrongPayload(msg.payload, ['model']);
      const { payload, summary, warnings } = await rehearseModel(msg.payload, host.options, host.runner);
      host.finished(summary, warnings);
      reply(payload, 0, { rehearsal: payload.rehearsal });
    },
  }),
});
