import { stageNode } from './glue/stage-node';

export = stageNode('svm', { output: 'Model' });
