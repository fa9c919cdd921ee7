import { stageNode } from './runtime/glue/stage-node';

export = stageNode('kcca', { output: 'embedded Features' });
