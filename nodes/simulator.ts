import { summary } from '../src/data/describe';
import type { Cue } from '../src/live/calibration/cue';
import { LiveSubject, subjectOptions } from '../src/live/sources/subject';
import { SIMULATOR_OPTIONS } from '../src/simulator/options';
import { simulateOn } from '../src/simulator/simulate';
import { defineNode } from './runtime/glue/define-node';
import { Player } from './runtime/live/player';

export = defineNode({
  type: 'bci-simulator',
  role: 'input',
  options: { ...SIMULATOR_OPTIONS, ...subjectOptions },
  input: 'any message, or cues',
  outputs: ['Recording, Trials or live chunks'],
  button: true,
  start(host) {
    const player = new Player(host, host.options);
    const unknown = new Set<string>();
    let subject: LiveSubject | undefined;
    const obey = ({ phase, label = '' }: Cue): void => {
      subject?.obey(phase === 'imagine' ? label : undefined);
      if (phase !== 'imagine' || !subject || subject.classes.includes(label) || unknown.has(label)) return;
      unknown.add(label);
      host.warn(`The simulated subject rests at the cue "${label}". It knows ${subject.classes.join(', ')}.`);
    };
    const simulate = async (): Promise<unknown> => {
      host.status('simulating', 'busy');
      const payload = await simulateOn(host.runner, host.options);
      host.status(summary(payload.content));
      return payload;
    };
    return {
      input(msg, reply) {
        // This data begins a chain, whatever the message carried before.
        delete msg.bciHistory;
        if (!host.options.live) return simulate().then((payload) => reply(payload));
        if (msg.cue) return obey(msg.cue as Cue);
        if (player.isStop(msg)) return player.stop();
        const label = typeof msg.payload === 'string' ? msg.payload : '';
        const isCue = (to: LiveSubject): boolean => label === 'rest' || to.classes.includes(label);
        if (player.isPlaying && isCue(subject!)) return subject!.obey(label);
        subject = new LiveSubject(host.options);
        if (isCue(subject)) subject.obey(label);
        return player.start(subject, msg, reply);
      },
      close: () => player.stop(),
    };
  },
});
