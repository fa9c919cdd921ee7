// Data shaped like BCI Competition IV 2a, fresh for every run.
const { createRecording, createTrials } = require('../../dist/src/data/create');
const { sharedRows } = require('../../dist/src/data/memory');
const { mixRows } = require('../../dist/src/data/samples');
const { begin } = require('../../dist/src/pipeline/payloads');
const { Random } = require('../../dist/src/stats/random');

const [RATE, LENGTH] = [250, 500];
let seed = 0;

function freshTrials({ trials = 288, channels = 22 } = {}) {
  const random = new Random(++seed);
  const noise = (count) => new Float64Array(count).map(() => random.normal());
  const mixing = { rows: channels, cols: channels, data: noise(channels ** 2) };
  const rows = sharedRows(channels, trials * LENGTH);
  for (let trial = 0; trial < trials; trial++) {
    mixRows(
      mixing,
      rows.map(() => noise(LENGTH)),
    ).forEach((row, channel) => rows[channel].set(row, trial * LENGTH));
  }
  const labels = Array.from({ length: trials }, (_, trial) => String(trial % 4));
  return begin(createTrials({ rows, rate: RATE, length: LENGTH, labels }));
}

/** Sources with heavy tails, but for some Gaussian ones, among which FastICA never settles. */
function freshRecording({ channels, gaussians = 0 }) {
  const random = new Random(++seed);
  const laplace = () => Math.log((1 - random.uniform()) / (1 - random.uniform()));
  const normal = () => random.normal();
  const mixing = { rows: channels, cols: channels, data: new Float64Array(channels ** 2).map(normal) };
  const rows = sharedRows(channels, 57_600);
  const sources = rows.map(({ length }, index) => new Float64Array(length).map(index < gaussians ? normal : laplace));
  mixRows(mixing, sources).forEach((row, channel) => rows[channel].set(row));
  return begin(createRecording({ rows, rate: RATE }));
}

const BANK = [
  ['filter-bank', { bands: '4-40/4' }],
  ['csp', { pairs: 2 }],
];
const PIPELINES = {
  bank: [BANK[0], ['log-power']],
  ica: [['ica', { rule: 'none' }]],
  kcca: [...BANK, ['log-power', { relative: true }], ['select', { count: 40 }], ['kcca'], ['svm']],
  lda: [...BANK, ['log-power'], ['lda']],
  tangent: [['filter-bank'], ['tangent-space'], ['logistic']],
};

const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * values.length)];

module.exports = { freshRecording, freshTrials, PIPELINES, quantile, RATE };
