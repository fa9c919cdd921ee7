import { types } from 'node:util';
import { SOURCE_OPTIONS, type SourceOptions } from '../src/formats/options';
import { readSource, type SourceInput } from '../src/formats/read';
import { splitSource } from '../src/formats/split';
import { playbackOptions, RecordingReel } from '../src/live/sources/playback';
import { Recording } from '../src/pipeline/payloads';
import { defineNode } from './runtime/glue/define-node';
import type { Message } from './runtime/glue/definition';
import { Player } from './runtime/live/player';
import { SubjectSender } from './runtime/study/sender';

/** Undefined where people are to be simulated. */
function chooseInput(
  { path, simulate }: SourceOptions,
  { filename, payload }: Message,
  resolve: (path: string) => string,
): SourceInput | undefined {
  if (path) return resolve(path);
  if (filename == null || filename === '') {
    if (types.isUint8Array(payload)) return payload;
    if (simulate) return undefined;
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
    const { labels, split, live } = host.options;
    if (live && split !== 'none') throw new Error('Subjects cannot be played live one by one. Set "split" to none.');
    const options = { ...host.options, labels: labels && host.resolve(labels) };
    const player = new Player(host, host.options);
    const sender = new SubjectSender(host);
    return {
      async input(msg, reply) {
        if (player.isStop(msg)) return player.stop();
        const input = chooseInput(options, msg, host.resolve);
        // What is read starts a new chain, whatever the message has been through.
        delete msg.bciHistory;
        if (split === 'subject') {
          const { portions, warnings } = await splitSource(input, options, host.runner);
          return sender.each(portions, input ? 'subject' : 'simulated subject', warnings, reply);
        }
        const reading = await readSource(input, options, host.runner);
        const { payload, summary, warnings, subjects } = reading;
        host.finished(summary, warnings);
        if (!live) return subjects.length > 1 ? sender.pooled(reading, reply) : reply(payload);
        if (!(payload instanceof Recording)) throw new Error(`Only a Recording can be played live. Found ${payload}.`);
        await player.start(new RecordingReel(payload.content), msg, reply);
      },
      close() {
        sender.close();
        return player.stop();
      },
    };
  },
});
