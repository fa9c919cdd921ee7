// What must hold for any data: the expected values are those of the same pipeline on an equivalent input.
const assert = require('node:assert/strict');
const bci = require('../..');
const { STAGES } = require('../../dist/src/stages');
const { Random } = require('../../dist/src/stats/random');
const { assertClose } = require('../support/data');
const { quiet } = require('../support/pipelines');

const epochs = ['epochs', { events: '' }];
const band = [epochs, 'filter-bank'];
const bank = [epochs, ['filter-bank', { bands: '8-13, 16-26' }]];
const csp = (options) => [['csp', { pairs: 2, ...options }], 'log-power'];

/** The SVM's solver stops within 1e-4, and FastICA's likewise, so another order of work gives other last digits. */
const PIPELINES = {
  'band power': { stages: [...bank, 'log-power', 'lda'] },
  CSP: { stages: [...band, ...csp(), 'lda'] },
  'shrunk CSP after an average reference': {
    stages: [
      ['channels', { reference: 'average' }],
      ...band,
      ['csp', { shrinkage: 0.1 }],
      ['log-power', { relative: true }],
      ['lda', { shrinkage: 0.2 }],
    ],
  },
  'a causal filter and PCA ahead of the epochs': {
    stages: [['filter-bank', { phase: 'causal', notch: 50 }], ['pca', { keep: '5' }], epochs, ...csp(), 'logistic'],
  },
  CCA: { stages: [...band, ...csp({ method: 'cca' }), 'lda'] },
  CCACSP: { stages: [...band, ...csp({ method: 'ccacsp', lag: 2 }), 'lda'] },
  mCCACSP: { stages: [...band, ...csp({ method: 'mccacsp' }), 'lda'] },
  're-centred CSP': { stages: [...band, ...csp({ recentre: true }), 'lda'] },
  'ICA, PCA and CSP': { stages: [['ica', { rule: 'kurtosis' }], ...band, 'pca', ...csp(), 'lda'], reordered: 2e-2 },
  'filter bank, MIBIF, KCCA and SVM': { stages: [...bank, ...csp(), 'select', 'kcca', 'svm'], tolerance: 1e-3 },
  'an RBF SVM': { stages: [...band, ...csp(), ['svm', { kernel: 'rbf' }]], tolerance: 1e-3 },
  'tangent space': { stages: [...band, 'tangent-space', 'logistic'] },
  're-centred tangent space with delays': {
    stages: [...band, ['tangent-space', { delays: 2, lag: 3, recentre: true }], 'lda'],
  },
};

/** Only the cues, so that an empty list of events takes them under any names. */
function recording(seed, classes) {
  const plain = bci
    .simulate({
      seed,
      subject: classes,
      classes,
      channels: 'Fp1, F4, C3, Cz, C4, Pz, O1',
      rate: 128,
      trials: 12 * classes,
      blinks: true,
    })
    .toPlain();
  return { ...plain, events: plain.events.filter(({ label }) => label !== 'rest') };
}

const scaled = (factor) => (plain) => ({ ...plain, data: plain.data.map((row) => row.map((value) => value * factor)) });

const reordered = (seed) => (plain) => {
  const order = new Random(seed).shuffled([...plain.data.keys()]);
  const pick = (list) => order.map((index) => list[index]);
  return { ...plain, data: pick(plain.data), channels: pick(plain.channels), kinds: pick(plain.kinds) };
};

it('the pipelines of the property tests use every stage', () => {
  const used = new Set(Object.values(PIPELINES).flatMap(({ stages }) => stages.map((stage) => [stage].flat()[0])));
  assert.deepEqual([...used].sort(), STAGES.map(({ name }) => name).sort());
});

for (const classes of [2, 3]) {
  describe(`with ${classes} classes`, () => {
    let training, test;
    before(() => ([training, test] = [1, 2].map((seed) => recording(10 * classes + seed, classes))));

    for (const [name, { stages, tolerance = 1e-6, ...own }] of Object.entries(PIPELINES)) {
      describe(name, () => {
        const predict = (model, data, options) => bci.predict(model, data, options, quiet);
        const after = async (change) => predict(await bci.train(change(training), stages, quiet), change(test));
        let model, expected;
        before(async () => {
          model = await bci.train(training, stages, quiet);
          expected = await predict(model, test);
          assert.equal(new Set(expected.labels).size, classes);
        });
        const assertSame = ({ labels, probabilities }, within) => {
          assertClose(probabilities, expected.probabilities, within, 'probabilities');
          assert.deepEqual(labels, expected.labels);
        };

        it('predicts the same at any scale', async () => {
          for (const factor of [1e-6, -370]) assertSame(await after(scaled(factor)), tolerance);
        });

        it('predicts the same with the channels in any order', async () => {
          assertSame(await after(reordered(classes)), own.reordered ?? tolerance);
          assert.deepEqual(await predict(model, reordered(7)(test)), expected);
        });

        it('predicts the same with the names of the classes swapped', async () => {
          const swap = (label) => expected.classes.at(-1 - expected.classes.indexOf(label));
          const { labels, probabilities } = await after((plain) => ({
            ...plain,
            events: plain.events.map((event) => ({ ...event, label: swap(event.label) })),
          }));
          assertSame(
            { labels: labels.map(swap), probabilities: probabilities.map((row) => row.toReversed()) },
            tolerance,
          );
        });

        it('predicts exactly the same from its saved form, on trials and along a stream', async () => {
          const text = bci.modelToJson(model);
          const loaded = bci.modelFromJson(text);
          assert.deepEqual(loaded.toPlain().steps, model.toPlain().steps);
          assert.deepEqual(await predict(loaded, test), expected);
          const live = { recordings: 'slide', hop: 7 };
          assert.deepEqual(await predict(loaded, test, live), await predict(model, test, live));
        });

        it('gives its training data, from its saved form, the features that it was fitted to', async () => {
          const features = await bci.run(training, stages.slice(0, -1), quiet);
          const { data, labels } = features.toPlain();
          const direct = await predict(await bci.train({ data, labels }, stages.slice(-1), quiet), { data });
          const saved = await predict(bci.modelFromJson(bci.modelToJson(model)), training);
          assertClose(saved.probabilities, direct.probabilities, 1e-9, 'probabilities');
        });
      });
    }
  });
}
