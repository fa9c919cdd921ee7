import { isList } from '../src/data/from-plain';
import { Calibration } from '../src/live/calibration';
import { CHUNK_WEIGHT, isChunk } from '../src/live/chunks';
import type { Cue } from '../src/live/cue';
import { cueOptions } from '../src/live/cue-plan';
import { wallTime } from '../src/live/sample-clock';
import { defineNode } from './glue/define-node';
import { isClick, says } from './live/commands';
import { openScreen } from './live/cue-routes';

const TICK_MS = 20;

export = defineNode({
  type: 'bci-cue',
  role: 'input',
  options: cueOptions,
  input: 'live chunks; any other message starts it',
  outputs: ['chunks with markers', 'cues'],
  button: true,
  start(host) {
    const calibration = new Calibration(host.options);
    const screen = openScreen(host.RED, host.id);
    let timer: NodeJS.Timeout | undefined;
    const announce = (cues: Cue[]): void => {
      if (!calibration.isRunning) clearInterval(timer);
      for (const cue of cues) {
        const { phase, label, trial, trials } = cue;
        const state = phase === 'done' || phase === 'cancelled' ? phase : 'running';
        screen.show(cue);
        host.emit(
          { topic: 'cue', payload: phase === 'imagine' ? label : `phase:${phase}`, cue, calibration: state },
          1,
        );
        if (phase === 'paused') host.throttledStatus('paused: the stream has stopped', 'warning');
        else if (phase === 'done') host.throttledStatus(`done: ${trials} trials`);
        else if (phase === 'cancelled') host.throttledStatus('cancelled', 'idle');
        else host.throttledStatus(`${trial} of ${trials}: ${phase} ${label ?? ''}`.trim(), 'busy');
      }
    };
    host.status('ready', 'idle');
    return {
      weight: () => CHUNK_WEIGHT,
      input(msg, reply) {
        // Raw rows are a wiring mistake, to be named rather than taken for a start.
        if (isChunk(msg.payload) || isList(msg.payload)) {
          const passed = calibration.pass(msg.payload, wallTime(), msg.complete === true);
          reply(passed.chunk, 0, { calibration: passed.state });
          announce(passed.cues);
        } else if (says(msg, 'stop') || (isClick(msg) && calibration.isRunning)) announce(calibration.stop());
        else {
          announce(calibration.start(wallTime()));
          timer = setInterval(() => announce(calibration.tick(wallTime())), TICK_MS);
        }
      },
      close() {
        clearInterval(timer);
        screen.close();
      },
    };
  },
});
