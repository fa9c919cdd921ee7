import { stageNode } from './glue/stage-node';

export = stageNode('log-power', { output: 'Features' });
