import { stageNode } from './runtime/glue/stage-node';

export = stageNode('lda', { output: 'Model' });
