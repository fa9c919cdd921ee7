import { stageNode } from './runtime/glue/stage-node';

export = stageNode('epochs', { output: 'Trials' });
