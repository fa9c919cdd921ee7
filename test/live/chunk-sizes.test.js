// A live decision must be the one that the lab's flow would have made of the same samples.
const assert = require('node:assert/strict');
const { read } = require('../../dist/src/formats/read');
const { simulate } = require('../../dist/src/simulator/simulate');
const { Random } = require('../../dist/src/stats/random');
const { assertClose, dataPath, describeWithData } = require('../support/data');
const { chain, deploy, undeploy } = require('../support/flow');

const PIPELINES = {
  CSP: ['bci-filter-bank', 'bci-csp', 'bci-log-power', 'bci-lda'],
  'tangent space': [
    { type: 'bci-filter-bank', phase: 'causal' },
    { type: 'bci-pca', keep: 12 },
    'bci-tangent-space',
    'bci-logistic',
  ],
};

function compare(load, events, hop) {
  afterEach(undeploy);
  for (const [name, stages] of Object.entries(PIPELINES)) {
    it(`gives ${name} the probabilities of the same windows sent as trials`, async () => {
      const [training, run] = await load();
      const { data, rate, channels } = run.toPlain();
      const flow = await deploy([
        ...chain({ type: 'bci-epochs', events }, ...stages, { type: 'bci-model', hop, wires: [['out'], ['kept']] }),
        { id: 'stream', type: 'bci-stream', rate, channels: channels.join(), timeout: 600, wires: [['model']] },
      ]);
      flow.send(training);
      await flow.next('kept');

      const [length, step, samples] = [2 * rate, Math.round(hop * rate), data[0].length];
      const starts = Array.from({ length: Math.floor((samples - length) / step) + 1 }, (_, index) => index * step);
      const cut = (start, end) => data.map((row) => row.slice(start, end));
      const trials = await flow.run(
        { data: starts.map((start) => cut(start, start + length)), rate, channels },
        'model',
      );

      const random = new Random(1);
      const asChunk = (size, first, end) =>
        flow.send({ data: cut(first, end), rate, channels, stream: `${size}`, first }, 'model');
      const asRows = (_, first, end) =>
        flow.send(
          data[0].slice(first, end).map((_, at) => data.map((row) => row[first + at])),
          'stream',
        );
      const ways = [...[1, 7, length, 1000, samples, 'random'].map((size) => [size, asChunk]), ['random', asRows]];
      for (const [size, send] of ways) {
        for (let first = 0, end; first < samples; first = end) {
          end = Math.min(samples, first + (size === 'random' ? Math.ceil(500 * random.uniform() ** 3) : size));
          send(size, first, end);
        }
        const live = [];
        while (live.flatMap(({ times }) => times).length < starts.length) live.push((await flow.next()).payload);
        assertClose(
          live.flatMap(({ probabilities }) => probabilities),
          trials.probabilities,
          1e-9,
          `chunks of ${size}`,
        );
        assertClose(
          live.flatMap(({ times }) => times),
          starts.map((start) => (start + length) / rate),
          1e-9,
          'times',
        );
        assert.deepEqual(
          live.flatMap(({ labels }) => labels),
          trials.labels,
        );
      }
    });
  }
}

describe('a simulated run in chunks of any size', () => {
  compare(() => [simulate({ trials: 20, rate: 128 }), simulate({ trials: 2, rate: 128, seed: 2 })], 'left, right', 0.1);
});

describeWithData('a PhysioNet run in chunks of any size', () => {
  compare(() => Promise.all(['04', '08'].map((run) => read(dataPath('eegmmidb', `S001R${run}.edf`)))), 'T1, T2', 0.53);
});
