import { stageNode } from './runtime/glue/stage-node';

export = stageNode('tangent-space', { output: 'Features' });
