import { stageNode } from './runtime/glue/stage-node';

export = stageNode('select', { output: 'the best Features' });
