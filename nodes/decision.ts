import { percent } from '../src/data/describe';
import type { Predictions } from '../src/data/types';
import { CHUNK_WEIGHT } from '../src/live/chunks';
import {
  Decider,
  decisionOptions,
  NO_COMMAND,
  restWarning,
  type Decision,
  type Reason,
} from '../src/live/decide/decision';
import { wallTime } from '../src/live/sample-clock';
import { StandingCommand } from './runtime/live/standing-command';
import { defineNode } from './runtime/glue/define-node';

const TROUBLES: Partial<Record<Reason, string>> = {
  flat: 'the signal is flat',
  railed: 'the signal is railed',
  unusual: 'the signal is unusual',
  late: 'the signal is late',
  unrehearsed: 'the model has no rule',
  gap: 'a gap in the stream',
  stopped: 'no predictions',
};

const UNREHEARSED =
  'The threshold is "model", and the model has no rule, so no command is sent. Put bci-rehearse ahead of bci-model, or give a number.';

const STARTER_UNREHEARSED =
  'The starter model knows no rest and has no rule, so no command is sent until a rehearsed model of your own arrives.';

export = defineNode({
  type: 'bci-decision',
  role: 'output',
  options: decisionOptions,
  input: 'predictions',
  outputs: ['command'],
  start(host) {
    const decider = new Decider(host.options);
    const standing = new StandingCommand(host);
    const told = new Set<string>();
    const tell = (text?: string): void => void (text && !told.has(text) && told.add(text) && host.warn(text));
    let note = '';
    const show = ({ command, reason, cause, leader, probability = 0 }: Decision): void => {
      if (leader === undefined) host.throttledStatus(`${command}: ${cause ?? TROUBLES[reason]}`, 'warning');
      else if (command === NO_COMMAND) host.throttledStatus(`none (${leader} ${percent(probability)})${note}`, 'idle');
      else host.throttledStatus(`${command} ${percent(probability)}${note}`, note ? 'warning' : 'ok');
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
        const { starter } = msg.payload as Predictions;
        note = starter ? ', no rest class' : '';
        if (decisions.some(({ reason }) => reason === 'unrehearsed')) tell(starter ? STARTER_UNREHEARSED : UNREHEARSED);
        else if (host.options.threshold !== 'model') tell(restWarning(msg.payload));
        for (const decision of decisions) {
          host.preview(decision);
          if (decision.changed || host.options.send === 'always') reply(decision.command, 0, { decision });
        }
        if (decisions.some(({ changed }) => changed)) standing.sent();
        show(decisions.at(-1)!);
      },
      isLive: () => true,
      closing() {
        clearTimeout(watchdog);
        const wasActive = decider.isActive();
        const decision = decider.halt('stopped');
        if (wasActive) host.emit({ payload: decision.command, decision });
        standing.close(wasActive ? { payload: decision.command, decision } : undefined);
      },
    };
  },
});
