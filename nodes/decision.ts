import { percent } from '../src/data/describe';
import { CHUNK_WEIGHT } from '../src/live/chunks';
import { Decider, decisionOptions, NO_COMMAND, type Decision, type Reason } from '../src/live/decision';
import { wallTime } from '../src/live/sample-clock';
import { defineNode } from './glue/define-node';

const TROUBLES: Partial<Record<Reason, string>> = {
  flat: 'the signal is flat',
  railed: 'the signal is railed',
  gap: 'a gap in the stream',
  stopped: 'no predictions',
};

export = defineNode({
  type: 'bci-decision',
  role: 'output',
  options: decisionOptions,
  input: 'predictions',
  outputs: ['command'],
  start(host) {
    const decider = new Decider(host.options);
    const show = ({ command, reason, leader, probability = 0 }: Decision): void => {
      if (leader === undefined) host.throttledStatus(`${command}: ${TROUBLES[reason]}`, 'warning');
      else if (command === NO_COMMAND) host.throttledStatus(`none (${leader} ${percent(probability)})`, 'idle');
      else host.throttledStatus(`${command} ${percent(probability)}`);
    };
    // It runs from the deploy on, to stop whatever the flow had set going before it.
    const watchdog = setTimeout(() => {
      const decision = decider.halt('stopped');
      host.preview(decision);
      if (decision.changed) host.emit({ payload: decision.command, decision });
      show(decision);
    }, host.options.timeout * 1000);
    host.status('waiting for predictions', 'idle');
    return {
      weight: () => CHUNK_WEIGHT,
      input(msg, reply) {
        let decisions: Decision[];
        try {
          decisions = decider.push(msg.payload, wallTime());
        } catch (error) {
          const decision = decider.halt('error');
          if (decision.changed) reply(decision.command, 0, { decision });
          throw error;
        }
        if (decisions.length === 0) return;
        watchdog.refresh();
        for (const decision of decisions) {
          host.preview(decision);
          if (decision.changed || host.options.send === 'always') reply(decision.command, 0, { decision });
        }
        show(decisions.at(-1)!);
      },
      close: () => clearTimeout(watchdog),
    };
  },
});
