import { Inlet } from '../src/live/sources/lsl/inlet';
import { INLET_OPTIONS } from '../src/live/sources/lsl/options';
import { defineNode } from './runtime/glue/define-node';

export = defineNode({
  type: 'bci-lsl-in',
  role: 'input',
  options: INLET_OPTIONS,
  outputs: ['live chunks, or markers'],
  start(host) {
    const inlet = new Inlet(host.options, {
      chunk: (payload) => host.emit({ payload }),
      marker: (payload) => host.emit({ payload, topic: 'markers' }),
      status: host.throttledStatus,
      warn: host.warn,
      fail: host.fail,
    });
    const running = inlet.run(host.signal).catch(host.fail);
    return { close: () => running };
  },
});
