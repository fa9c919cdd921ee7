import { stageNode } from './glue/stage-node';

export = stageNode('kcca', { output: 'embedded Features' });
