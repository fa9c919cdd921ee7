import { STUDY_OPTIONS } from '../src/study/types';
import { defineNode } from './runtime/glue/define-node';
import { Collector } from './runtime/study/collector';

export = defineNode({
  type: 'bci-study',
  role: 'output',
  options: STUDY_OPTIONS,
  input: 'scores, or rows of subject, pipeline and accuracy',
  outputs: ['the study'],
  start: (host) => new Collector(host),
});
