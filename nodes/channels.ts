import { stageNode } from './glue/stage-node';

export = stageNode('channels', { output: 'the same, with these channels', live: {} });
