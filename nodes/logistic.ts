import { stageNode } from './glue/stage-node';

export = stageNode('logistic', { output: 'Model' });
