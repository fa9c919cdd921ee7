import { stageNode } from './runtime/glue/stage-node';

export = stageNode('log-power', { output: 'Features' });
