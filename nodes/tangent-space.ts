import { stageNode } from './glue/stage-node';

export = stageNode('tangent-space', { output: 'Features' });
