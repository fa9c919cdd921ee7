import { stageNode } from './glue/stage-node';

export = stageNode('lda', { output: 'Model' });
