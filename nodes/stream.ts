import { CHUNK_WEIGHT } from '../src/live/chunks';
import { Repeats } from '../src/live/sources/lsl/repeats';
import { wallTime } from '../src/live/sample-clock';
import { streamOptions } from '../src/live/sources/stream/options';
import { Receiver, type Health, type Received } from '../src/live/sources/stream/receiver';
import { finish, finishInSlices } from '../src/tasks/pause';
import { defineNode } from './runtime/glue/define-node';
import type { Tone } from './runtime/glue/definition';

const WATCH_MS = 250;
/** Bytes or rows. A longer message is read in slices. */
const LONG_MESSAGE = 2048;
/** The wrapper holds back an error that repeats. Of those that all differ: this many at once, then one a second. */
const MOST_ERRORS = 20;
const TONES: Record<Health['state'], Tone> = {
  waiting: 'idle',
  ok: 'ok',
  losing: 'warning',
  rate: 'warning',
  stopped: 'warning',
};

export = defineNode({
  type: 'bci-stream',
  role: 'input',
  options: streamOptions,
  input: 'rows of samples, or markers',
  outputs: ['live chunks'],
  takesStream: true,
  start(host) {
    let receiver = new Receiver(host.options);
    let shown: Health | undefined;
    const warnings = new Repeats();
    const errors = { count: 0, last: '' };
    let failed = false;
    let reading = false;
    const show = (): void => {
      const health = receiver.health(wallTime());
      if (health.state !== shown?.state) {
        if (health.state === 'stopped') host.warn(`The stream has ${health.text}.`);
        // A rate near the limit goes over it again and again.
        if (health.state === 'rate' && warnings.isNew(health.state))
          host.warn(`Samples arrive at another rate (${health.text}). Check Rate and the link.`);
      }
      if (health.text !== shown?.text || health.state !== shown.state) host.status(health.text, TONES[health.state]);
      shown = health;
    };
    const watch = setInterval(() => {
      errors.count = Math.max(0, errors.count - WATCH_MS / 1000);
      if (reading) return;
      const { chunks, error } = finish(receiver.watch(wallTime()));
      for (const payload of chunks) host.emit({ payload });
      if (error) host.fail(error);
      failed = error !== undefined || (failed && chunks.length === 0);
      if (!failed) show();
    }, WATCH_MS);
    show();
    return {
      weight: () => CHUNK_WEIGHT,
      isLive: () => true,
      input(msg, reply) {
        if (msg.reset) {
          [receiver, failed] = [new Receiver(host.options), false];
          return show();
        }
        const send = ({ chunks, error }: Received): void => {
          for (const chunk of chunks) reply(chunk);
          // An error stays in the status until samples come again.
          failed = error !== undefined || (failed && chunks.length === 0);
          if (chunks.length > 0 && !failed && shown?.state === 'waiting') show();
          if (!error) return;
          shown &&= { ...shown, text: '' };
          if (error.message !== errors.last) {
            if (errors.count >= MOST_ERRORS) return host.throttledStatus(error.message, 'error');
            [errors.count, errors.last] = [errors.count + 1, error.message];
          }
          throw error;
        };
        const work = receiver.receive(msg, wallTime());
        if (!(((msg.payload as ArrayLike<unknown> | undefined)?.length ?? 0) > LONG_MESSAGE)) return send(finish(work));
        reading = true;
        return finishInSlices(work, host.signal)
          .finally(() => (reading = false))
          .then(send);
      },
      close: () => clearInterval(watch),
    };
  },
});
