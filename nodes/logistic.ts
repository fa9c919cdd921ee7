import { stageNode } from './runtime/glue/stage-node';

export = stageNode('logistic', { output: 'Model' });
