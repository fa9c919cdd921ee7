import { Headset } from '../src/live/headset/headset';
import { headsetOptions } from '../src/live/headset/options';
import { defineNode } from './glue/define-node';

export = defineNode({
  type: 'bci-headset',
  role: 'input',
  options: headsetOptions,
  outputs: ['live chunks'],
  start(host) {
    const headset = new Headset(host.options, {
      chunk: (payload, battery) => host.emit({ payload, ...(battery !== undefined && { battery }) }),
      status: host.status,
      warn: host.warn,
      fail: host.fail,
    });
    const running = headset.run(host.signal).catch(host.fail);
    return { close: () => running };
  },
});
