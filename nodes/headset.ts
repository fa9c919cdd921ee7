import type { NodeAPI } from 'node-red';
import { portChoices } from '../src/live/sources/headset/cyton';
import { Headset } from '../src/live/sources/headset/headset';
import { headsetOptions } from '../src/live/sources/headset/options';
import { defineNode } from './runtime/glue/define-node';

const node = defineNode({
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

function register(RED: NodeAPI): void {
  node(RED);
  RED.httpAdmin.get('/bci/ports', RED.auth.needsPermission('bci.read'), (_, response) => {
    portChoices().then(
      (ports) => response.set('Cache-Control', 'no-store').json(ports),
      ({ message }: Error) => response.status(500).json({ message }),
    );
  });
}

export = Object.assign(register, { definition: node.definition });
