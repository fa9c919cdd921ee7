import { CHUNK_WEIGHT } from '../../../src/live/chunks';
import { LiveStage } from '../../../src/live/signals/live-stage';
import type { Options, OptionSpecs } from '../../../src/options/spec';
import { isLiveChunk } from '../../../src/pipeline/accept';
import { adviceOn } from '../../../src/pipeline/advice';
import { runStage } from '../../../src/pipeline/run';
import { stageNamed } from '../../../src/stages';
import type { Transform } from '../../../src/stages/stage';
import { Silence } from '../live/silence';
import { defineNode } from './define-node';
import type { Behaviour, Host, Message, NodeModule, Reply } from './definition';
import { accept, trailFields } from './input';

const NAMES = { recording: 'Recording', trials: 'Trials', features: 'Features' };

interface Ports {
  readonly output: string;
  /** A second output, made from what the stage fitted. */
  readonly second?: { readonly label: string; payload(params: never): unknown };
  /** For a stage that takes live chunks too: the options that a stream overrules. */
  readonly live?: Options;
}

/** Takes live chunks itself, and leaves all else to `offline`. */
function withChunks(host: Host, stage: Transform, fixed: Options, offline: Behaviour['input']): Behaviour {
  const live = new LiveStage(stage, { ...host.options, ...fixed }, host.warn);
  const silence = new Silence(host);
  const label = ['live', ...Object.values(fixed)].join(', ');
  return {
    weight: ({ payload }) => (isLiveChunk(payload) ? CHUNK_WEIGHT : 1),
    input(msg, reply) {
      if (!isLiveChunk(msg.payload)) return (silence.close(), offline!(msg, reply));
      const chunk = live.push(msg.payload);
      if (!chunk) return;
      silence.hear(chunk);
      if (live.summary) host.throttledStatus(`${label}: ${live.summary}`);
      reply(chunk);
    },
    close: () => silence.close(),
  };
}

/** The node of a stage. It keeps no state but a stream's: all that it fits leaves with the message. */
export function stageNode(name: string, { output, second, live }: Ports): NodeModule {
  const stage = stageNamed(name);
  const takesSignal = (stage.accepts as readonly string[]).includes('recording');
  return defineNode<OptionSpecs>({
    type: `bci-${name}`,
    role: takesSignal ? 'signal' : 'learning',
    isStage: true,
    options: stage.options,
    input: [...stage.accepts.map((kind) => NAMES[kind]), ...(live ? ['live chunks'] : [])].join(' or '),
    outputs: second ? [output, second.label] : [output],
    start(host) {
      const input = async (msg: Message, reply: Reply): Promise<void> => {
        const data = await accept(msg, stage.accepts, host.signal);
        const plan = { stage: name, options: host.options };
        const { payload, summary, warnings } = await runStage(data, plan, host.runner);
        host.finished(summary, [...adviceOn(data.content, plan), ...warnings]);
        reply(payload, 0, trailFields(msg, payload));
        if (second) reply(second.payload(payload.history.steps.at(-1)!.params as never), 1);
      };
      return live ? withChunks(host, stage as Transform, live, input) : { input };
    },
  });
}
