import { plainKind } from '../src/data/from-plain';
import { DATA_KINDS, exportOn } from '../src/formats/export/export';
import { formatOf } from '../src/formats/export/formats';
import { newGate, stop } from '../src/formats/export/gate';
import { EXPORT_OPTIONS } from '../src/formats/export/options';
import { pooled } from '../src/tasks/pool';
import { defineNode } from './runtime/glue/define-node';
import { accept } from './runtime/glue/input';

export = defineNode({
  type: 'bci-export',
  role: 'output',
  options: EXPORT_OPTIONS,
  input: 'data, a Model, predictions, a score or a study',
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
        // The message may know what plain data went through before a Function node rebuilt it.
        const payload = plainKind(msg.payload) ? await accept(msg, DATA_KINDS, host.signal) : msg.payload;
        const { buffer, summary, warnings } = await exportOn(runner, payload, options, gate);
        host.finished(summary, warnings);
        // bci-source would read a filename from upstream rather than the Buffer.
        delete msg.filename;
        reply(buffer ?? msg.payload, 0, path ? { filename: path } : {});
      },
    };
  },
});
