import { types } from 'node:util';
import { SOURCE_OPTIONS } from '../src/formats/options';
import { readSource, type SourceInput } from '../src/formats/read';
import { playbackOptions, RecordingReel } from '../src/live/playback';
import { Recording } from '../src/pipeline/payloads';
import { defineNode } from './glue/define-node';
import type { Message } from './glue/definition';
import { Player } from './live/player';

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
  options: { ...SOURCE_OPTIONS, ...playbackOptions },
  input: 'any message, msg.filename or a Buffer',
  outputs: ['Recording, Trials or live chunks'],
  button: true,
  start(host) {
    const { path, labels } = host.options;
    const options = { ...host.options, labels: labels && host.resolve(labels) };
    const player = new Player(host, host.options);
    return {
      async input(msg, reply) {
        if (player.isStop(msg)) return player.stop();
        const input = chooseInput(path, msg, host.resolve);
        const { payload, summary, warnings } = await readSource(input, options, host.runner);
        // What is read starts a new chain, whatever the message has been through.
        delete msg.bciHistory;
        host.finished(summary, warnings);
        if (!host.options.live) return reply(payload);
        if (!(payload instanceof Recording)) throw new Error(`Only a Recording can be played live. Found ${payload}.`);
        await player.start(new RecordingReel(payload.content), msg, reply);
      },
      close: () => player.stop(),
    };
  },
});
