import { types } from 'node:util';
import { SOURCE_OPTIONS } from '../src/formats/options';
import { readSource, type SourceInput } from '../src/formats/read';
import { defineNode } from './glue/define-node';
import type { Message } from './glue/definition';

function chooseInput(path: string, { filename, payload }: Message, resolve: (path: string) => string): SourceInput {
  if (path) return resolve(path);
  if (filename == null || filename === '') {
    if (types.isUint8Array(payload)) return payload;
    throw new Error('There is nothing to read. Set the path, or send msg.filename or a Buffer in msg.payload.');
  }
  const paths: unknown[] = [filename].flat();
  if (paths.length > 0 && paths.every((item) => typeof item === 'string' && item))
    return (paths as string[]).map(resolve);
  throw new Error('msg.filename must be a path, or an array of paths.');
}

export = defineNode({
  type: 'bci-source',
  role: 'input',
  options: SOURCE_OPTIONS,
  input: 'any message, msg.filename or a Buffer',
  outputs: ['Recording or Trials'],
  button: true,
  start(host) {
    const { path, labels } = host.options;
    const options = { ...host.options, labels: labels && host.resolve(labels) };
    return {
      async input(msg, reply) {
        const input = chooseInput(path, msg, host.resolve);
        const { payload, summary, warnings } = await readSource(input, options, host.runner);
        // What is read starts a new chain, whatever the message has been through.
        delete msg.bciHistory;
        host.finished(summary, warnings);
        reply(payload);
      },
    };
  },
});
