import { summary } from '../src/data/describe';
import { SIMULATOR_OPTIONS } from '../src/simulator/options';
import { simulateOn } from '../src/simulator/simulate';
import { defineNode } from './glue/define-node';

export = defineNode({
  type: 'bci-simulator',
  role: 'input',
  options: SIMULATOR_OPTIONS,
  input: 'any message',
  outputs: ['Recording or Trials'],
  button: true,
  start: (host) => ({
    async input(msg, reply) {
      host.status('simulating', 'busy');
      const payload = await simulateOn(host.runner, host.options);
      // This data begins a chain, whatever the message carried before.
      delete msg.bciHistory;
      host.status(summary(payload.content));
      reply(payload);
    },
  }),
});
