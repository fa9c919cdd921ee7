import type { OptionSpecs } from '../../src/options/spec';
import { runStage } from '../../src/pipeline/run';
import { stageNamed } from '../../src/stages';
import { defineNode } from './define-node';
import type { NodeModule } from './definition';
import { accept, trailFields } from './input';

const NAMES = { recording: 'Recording', trials: 'Trials', features: 'Features' };

interface Ports {
  readonly output: string;
  /** A second output, made from what the stage fitted. */
  readonly second?: { readonly label: string; payload(params: never): unknown };
}

/** The node of a stage. It keeps no state: all that it fits leaves with the message. */
export function stageNode(name: string, { output, second }: Ports): NodeModule {
  const stage = stageNamed(name);
  const takesSignal = (stage.accepts as readonly string[]).includes('recording');
  return defineNode<OptionSpecs>({
    type: `bci-${name}`,
    role: takesSignal ? 'signal' : 'learning',
    isStage: true,
    options: stage.options,
    input: stage.accepts.map((kind) => NAMES[kind]).join(' or '),
    outputs: second ? [output, second.label] : [output],
    start: (host) => ({
      async input(msg, reply) {
        const data = await accept(msg, stage.accepts, host.signal);
        const { payload, summary, warnings } = await runStage(
          data,
          { stage: name, options: host.options },
          host.runner,
        );
        host.finished(summary, warnings);
        reply(payload, 0, trailFields(msg, payload));
        if (second) reply(second.payload(payload.history.steps.at(-1)!.params as never), 1);
      },
    }),
  });
}
