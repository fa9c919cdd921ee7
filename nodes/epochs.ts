import { stageNode } from './glue/stage-node';

export = stageNode('epochs', { output: 'Trials' });
