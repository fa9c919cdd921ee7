import { channels } from './channels';
import { csp } from './csp';
import { epochs } from './epochs';
import { filterBank } from './filter-bank';
import { ica } from './ica';
import { kcca } from './kcca';
import { lda } from './lda';
import { logPower } from './log-power';
import { logistic } from './logistic';
import { pca } from './pca';
import { select } from './select';
import type { Classifier, Stage } from './stage';
import { svm } from './svm';
import { tangentSpace } from './tangent-space';

export const STAGES = [
  channels,
  epochs,
  filterBank,
  ica,
  pca,
  csp,
  logPower,
  tangentSpace,
  select,
  kcca,
  lda,
  svm,
  logistic,
] as readonly Stage[];

export function stageNamed(name: string): Stage {
  const stage = STAGES.find((known) => known.name === name.replace(/^bci-/, ''));
  if (!stage)
    throw new Error(`There is no stage "${name}". The stages are: ${STAGES.map((known) => known.name).join(', ')}.`);
  return stage;
}

export function isClassifier(stage: Stage): stage is Classifier {
  return 'classify' in stage;
}
