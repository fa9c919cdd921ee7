import { listed, percent } from '../src/data/describe';
import { BandPower, bandPowerOptions, type BandPowers } from '../src/live/signals/band-power';
import { CHUNK_WEIGHT } from '../src/live/chunks';
import { isPayload } from '../src/pipeline/payloads';
import { rounded } from '../src/plots/figure';
import { finishInSlices } from '../src/tasks/pause';
import { defineNode } from './runtime/glue/define-node';
import type { Reply } from './runtime/glue/definition';
import { Silence } from './runtime/live/silence';

export = defineNode({
  type: 'bci-band-power',
  role: 'signal',
  options: bandPowerOptions,
  input: 'live chunks',
  outputs: ['the power in each band'],
  start(host) {
    const meter = new BandPower(host.options);
    const silence = new Silence(host);
    const show = ({ mean, channels, quality }: BandPowers): void => {
      const fault = quality.findIndex((own) => own !== 'ok');
      if (fault >= 0) return host.throttledStatus(`${channels[fault]} is ${quality[fault]}`, 'warning');
      const values = mean.map((value) => (host.options.relative ? percent(value!) : rounded(value!, 3)));
      host.throttledStatus(listed(values, 4) + (host.options.relative ? '' : ' µV²'));
    };
    function* measure(payload: unknown, reply: Reply): Generator<void> {
      for (const powers of meter.push(payload)) {
        reply(powers);
        yield show(powers);
      }
    }
    host.status('waiting for samples', 'idle');
    return {
      weight: () => CHUNK_WEIGHT,
      async input({ payload }, reply) {
        if (isPayload(payload))
          throw new Error('This needs live chunks. Set "Play live" in bci-source, or use bci-log-power on trials.');
        await finishInSlices(measure(payload, reply), host.signal);
        silence.hear(payload);
      },
      close: () => silence.close(),
    };
  },
});
