import { stageNode } from './runtime/glue/stage-node';

export = stageNode('svm', { output: 'Model' });
