import { isObject } from '../src/data/from-plain';
import { PLOT_OPTIONS } from '../src/plots/options';
import { plotOn, readSubject } from '../src/plots/plot';
import { defineNode } from './runtime/glue/define-node';

const CONTENT_TYPES = { svg: 'image/svg+xml; charset=utf-8', html: 'text/html; charset=utf-8' };

export = defineNode({
  type: 'bci-plot',
  role: 'output',
  options: PLOT_OPTIONS,
  input: 'data, a Model, predictions, a score, several, or a study',
  outputs: ['SVG or HTML, as a string'],
  start: (host) => ({
    async input(msg, reply) {
      const subject = await readSubject(msg.payload, host.signal);
      const { version } = host.RED.settings as { version?: string };
      const versions = { 'Node-RED': version ?? 'unknown' };
      host.throttledStatus('drawing', 'busy');
      const { text, summary } = await plotOn(host.runner, subject, host.options, versions);
      host.finished(`${summary}, ${Math.ceil(text.length / 1000)} kB`);
      const headers = { ...(isObject(msg.headers) && msg.headers), 'content-type': CONTENT_TYPES[host.options.format] };
      reply(text, 0, msg.res ? { headers } : {});
    },
  }),
});
