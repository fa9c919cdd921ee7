// The figures of anything that the pack sends. The sidebar and bci-plot both show these.
import { defineTask } from '../tasks/task';
import { componentMaps } from './components';
import { dataFacts, modelFacts } from './facts';
import type { Figure, Traces, View } from './figure';
import { probabilityChart } from './probabilities';
import { rankingFigures, scoreFigures } from './score';
import { Stages } from './stages';
import { studyFigures } from './study';
import type { Subject, Trained } from './subject';
import { FIRST_VIEW } from './traces';
import { tuningFigures } from './tuning';

function modelFigures(history: Trained): Figure[] {
  const { chain, steps } = history;
  // Only names are needed here, and the model alone gives them without a pass over the data.
  const stages = new Stages({ steps, chain });
  const spatial = steps.findLastIndex(({ stage }) => stage === 'csp');
  return [
    ...(chain.tuning ? tuningFigures(chain.tuning) : []),
    modelFacts(chain),
    ...stages.figures(steps.length - 1, FIRST_VIEW),
    ...(spatial < 0 ? [] : stages.figures(spatial, FIRST_VIEW).slice(0, 1)),
  ];
}

export function figuresOf(subject: Subject, view = FIRST_VIEW): Figure[] {
  switch (subject.kind) {
    case 'data': {
      const { history } = subject;
      return [...new Stages(history).figures(history.steps.length - 1, view), dataFacts(history.result)];
    }
    case 'model':
      return modelFigures(subject.history);
    case 'score':
      return scoreFigures(subject.score);
    case 'scores':
      return rankingFigures(subject.entries);
    case 'study':
      return studyFigures(subject.study);
    case 'predictions':
      return [probabilityChart(subject.course)];
    case 'components':
      return [componentMaps(subject.components)];
  }
}

export const figuresTask = defineTask(__filename, 'figuresTask', (subject: Subject) => figuresOf(subject));

export const tracesTask = defineTask(
  __filename,
  'tracesTask',
  ({ subject, view }: { subject: Subject; view: View }): Traces | undefined =>
    subject.kind === 'data' ? new Stages(subject.history).traces(subject.history.steps.length - 1, view) : undefined,
);
