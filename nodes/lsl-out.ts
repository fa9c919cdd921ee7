import { hostname } from 'node:os';
import { plural } from '../src/data/describe';
import { CHUNK_WEIGHT } from '../src/live/chunks';
import { restWarning } from '../src/live/decide/decision';
import { localClock } from '../src/live/sources/lsl/clock';
import { OUTLET_OPTIONS } from '../src/live/sources/lsl/options';
import { outgoingMarkers } from '../src/live/sources/lsl/outgoing';
import { Outlet } from '../src/live/sources/lsl/outlet';
import { defineNode } from './runtime/glue/define-node';

export = defineNode({
  type: 'bci-lsl-out',
  role: 'output',
  options: OUTLET_OPTIONS,
  input: 'a marker, a decision, predictions or live chunks',
  outputs: [],
  start(host) {
    const { stream: name, streamType: type, hosts } = host.options;
    let last = '';
    let warned: string | undefined;
    const show = (inlets: number): void =>
      host.throttledStatus(`${inlets ? plural(inlets, 'inlet') : 'no inlet'}${last}`, inlets ? 'ok' : 'idle');
    const sourceId = `node-red-bci ${hostname()} ${host.id}`;
    const opening = Outlet.open({ name, type, sourceId, hosts }, { consumers: show, warn: host.warn });
    opening.then(() => show(0), host.fail);
    return {
      weight: () => CHUNK_WEIGHT,
      async input({ payload }) {
        const markers = outgoingMarkers(payload, localClock());
        const warning = restWarning(payload);
        if (warning && warning !== warned) host.warn((warned = warning));
        const outlet = await opening;
        if (markers.length === 0) return;
        outlet.push(markers);
        last = `: ${markers[markers.length - 1].label}`;
        show(outlet.consumers);
      },
      close: async () => (await opening.catch(() => undefined))?.close(),
    };
  },
});
