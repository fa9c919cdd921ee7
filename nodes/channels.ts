import { stageNode } from './runtime/glue/stage-node';

export = stageNode('channels', { output: 'the same, with these channels', live: {} });
