import { exportOn } from '../src/formats/export/export';
import { formatOf } from '../src/formats/export/formats';
import { newGate, stop } from '../src/formats/export/gate';
import { EXPORT_OPTIONS } from '../src/formats/export/options';
import { pooled } from '../src/tasks/pool';
import { defineNode } from './glue/define-node';

export = defineNode({
  type: 'bci-export',
  role: 'output',
  options: EXPORT_OPTIONS,
  input: 'data, a Model, predictions or a score',
  outputs: ['a Buffer, or the payload once it is written'],
  start(host) {
    const path = host.options.path && host.resolve(host.options.path);
    const options = { path, format: formatOf(host.options) };
    const end = new AbortController();
    const runner = pooled(end.signal, host.runner.report);
    let gate = newGate();
    host.signal.addEventListener('abort', () => stop(gate) && end.abort());
    return {
      async input(msg, reply) {
        gate = newGate();
        host.throttledStatus('writing', 'busy');
        const { buffer, summary, warnings } = await exportOn(runner, msg.payload, options, gate);
        host.finished(summary, warnings);
        // bci-source would read a filename from upstream rather than the Buffer.
        delete msg.filename;
        reply(buffer ?? msg.payload, 0, path ? { filename: path } : {});
      },
    };
  },
});
