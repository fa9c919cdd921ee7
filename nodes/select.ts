import { stageNode } from './glue/stage-node';

export = stageNode('select', { output: 'the best Features' });
