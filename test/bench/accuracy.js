// The table of docs/methods.md: each pipeline's cross-validated count correct on the real recordings.
const { evaluate, read, run, train } = require('../..');
const physioNet = require('../fixtures/eegmmidb/expected.json');
const { dataPath } = require('../support/data');
const { eventsOf, quiet } = require('../support/pipelines');

const csp = (options) => ['filter-bank', ['csp', options], 'log-power', 'lda'];
const tangent = (options) => ['filter-bank', ['tangent-space', options], 'logistic'];
const PIPELINES = {
  CSP: csp({}),
  'CSP, average reference': [['channels', { reference: 'average' }], ...csp({})],
  'CSP, re-centred': csp({ recentre: true }),
  'ICA, PCA, CSP': ['ica', 'pca', ...csp({})],
  CCA: csp({ method: 'cca' }),
  CCACSP: csp({ method: 'ccacsp' }),
  mCCACSP: csp({ method: 'mccacsp' }),
  'nine bands, MIBIF, KCCA, SVM': [
    ['filter-bank', { bands: '4-40/4' }],
    ['csp', { pairs: 2 }],
    ['log-power', { relative: true }],
    ['select', { count: 8 }],
    'kcca',
    'svm',
  ],
  'tangent space': tangent({}),
  'tangent space, re-centred': tangent({ recentre: true }),
};

const TASKS = [
  ...Object.entries(physioNet).map(([name, task]) => [name, `eegmmidb/{${task.files}}`, eventsOf(task), 'groups']),
  ['graz-v1', 'formats/gdf/graz-v1.gdf', '769, 770', 'blocks'],
  ['MI128', 'formats/gdf/MI128.gdf', '774, 780', 'blocks'],
];

async function accuracy() {
  if (!process.env.BCI_DATA) return console.log('Accuracy: skipped. Set BCI_DATA to the folder of real recordings.');
  const table = {};
  for (const [task, path, events, scheme] of TASKS) {
    const trials = await run(await read(dataPath(path), {}, quiet), [['epochs', { events }]], quiet);
    for (const [name, stages] of Object.entries(PIPELINES)) {
      const score = await evaluate(await train(trials, stages, quiet), { scheme });
      (table[name] ??= {})[task] = score.correct;
      (table.trials ??= {})[task] = score.trials;
      (table['needed to beat chance'] ??= {})[task] = Math.round(score.threshold * score.trials);
    }
  }
  console.table(table);
}

module.exports = { accuracy };
