const assert = require('node:assert/strict');
const { evaluate, run, simulate, train } = require('../..');
const { dot } = require('../../dist/src/linalg/matrix');
const { trials, ...expected } = require('../fixtures/stages/signals.json');
const { assertClose } = require('../support/data');
const { quiet } = require('../support/pipelines');
const { noiseTrials, times } = require('../support/signals');

const sorted = (rows) => rows.map((row) => row.toSorted((a, b) => a - b));
const featuresOf = async (data, stages) => (await run(data, stages, quiet)).toPlain().data;
const firstTwo = async (data, stages) => sorted((await featuresOf(data, stages)).slice(0, 2));
const lastParams = async (data, stages) => (await run(data, stages, quiet)).steps.at(-1).params;
const AVERAGE = ['channels', { reference: 'average' }];
const TWO_PAIRS = [['csp', { pairs: 2 }], 'log-power'];

describe('CSP and log-power', () => {
  for (const { options, labels, relative, features } of expected.spatial) {
    it(`equal SciPy with ${JSON.stringify(options)}, ${new Set(labels).size} classes${relative ? ', relative' : ''}`, async () => {
      const stages = [
        ['csp', { ...options, pairs: 2 }],
        ['log-power', { relative }],
      ];
      assertClose(await firstTwo({ ...trials, labels: [...labels] }, stages), sorted(features), 1e-9);
    });
  }

  it('are right on rank-deficient data, with or without PCA or a dead channel', async () => {
    const dead = { ...trials, data: trials.data.map((trial) => [...trial, trial[0].map(() => 5)]) };
    assertClose(await firstTwo(trials, [AVERAGE, ...TWO_PAIRS]), sorted(expected.deficient), 1e-9);
    assertClose(await firstTwo(trials, [AVERAGE, 'pca', ...TWO_PAIRS]), sorted(expected.deficient), 1e-9);
    assertClose(await firstTwo(dead, TWO_PAIRS), await firstTwo(trials, TWO_PAIRS), 1e-9);
    const shrunk = [['csp', { pairs: 3, shrinkage: 0.3 }], 'log-power'];
    assertClose(await firstTwo(dead, shrunk), await firstTwo(trials, shrunk), 1e-9);
  });

  it('learn from EEG alone', async () => {
    const data = trials.data.map((trial, index) => [...trial, trial[0].map((value) => value * 10 ** (index % 3))]);
    const kinds = [...times(6, () => 'eeg'), 'other'];
    assertClose(await firstTwo({ ...trials, data, kinds }, TWO_PAIRS), await firstTwo(trials, TWO_PAIRS), 1e-9);
  });

  it('re-centre each run as an independent computation does', async () => {
    assertClose(
      await firstTwo(trials, [['csp', { pairs: 2, recentre: true }], 'log-power']),
      sorted(expected.aligned),
      1e-6,
    );
  });

  it('give fewer filters where the rank is small, and say so', async () => {
    const warnings = [];
    const result = await run(noiseTrials({ channels: 3 }), ['csp'], (text) => warnings.push(text));
    assert.deepEqual(result.channels, ['csp a 1', 'csp b 1']);
    assert.match(warnings[0], /only 2 filters/);
  });

  it("give each source's column of the mixing as its pattern, through PCA too", async () => {
    const mixing = [
      [1, 0.2, 0.3],
      [0.5, -1, 0.1],
      [0.1, 0.6, 1],
      [0.7, 0.1, -0.4],
    ];
    const sources = noiseTrials({ channels: 3, gain: 3, samples: 2000 });
    const data = sources.data.map((trial) =>
      mixing.map((row) =>
        trial[0].map((_, at) =>
          dot(
            row,
            trial.map((source) => source[at]),
          ),
        ),
      ),
    );
    const { patterns, electrodes, eigenvalues } = (
      await lastParams({ ...sources, data }, ['pca', ['csp', { pairs: 1 }]])
    ).bands[0];
    assert.equal(electrodes.length, 4);
    assert.ok(eigenvalues[0] > 0.8 && eigenvalues[1] < 0.2);
    patterns.forEach((pattern, source) => {
      const column = mixing.map((row) => row[source]);
      assertClose(Math.abs(dot(pattern, column)) / Math.sqrt(dot(pattern, pattern) * dot(column, column)), 1, 1e-3);
    });
  });

  it('name features by band, filter and class', async () => {
    const { names } = await run(noiseTrials(), [
      ['filter-bank', { bands: '8-12, 16-24' }],
      ['csp', { pairs: 1 }],
      'log-power',
    ]);
    assert.deepEqual(names, ['8-12 Hz csp a 1', '8-12 Hz csp b 1', '16-24 Hz csp a 1', '16-24 Hz csp b 1']);
  });

  it('choose the alpha that cross-validates best, with ties to the smaller', async () => {
    const cut = await run(simulate({ trials: 40, difficulty: 0.7, seed: 3 }), ['epochs', 'filter-bank']);
    const correct = [];
    for (const alpha of [0, 1, 2, 3])
      correct.push(
        (await evaluate(await train(cut, [['csp', { method: 'mccacsp', alpha }], 'log-power', 'lda']))).correct,
      );
    assert.ok(new Set(correct).size > 1);
    assert.equal(
      (await lastParams(cut, [['csp', { method: 'mccacsp' }]])).alpha,
      correct.indexOf(Math.max(...correct)),
    );
    assert.equal((await lastParams(noiseTrials({ gain: 9, channels: 8 }), [['csp', { method: 'mccacsp' }]])).alpha, 0);
  });

  it('name what is wrong with the labels, and a flat channel', async () => {
    const plain = noiseTrials({ trials: 6 });
    await assert.rejects(run({ ...plain, labels: undefined }, ['csp']), /no labels/);
    await assert.rejects(run({ ...plain, labels: times(6, () => 'a') }, ['csp']), /only one class, "a"/);
    await assert.rejects(run({ ...plain, labels: [...'aaaaab'] }, ['csp']), /Too few trials.*"b"/);
    plain.data[4][2].fill(60000.1);
    await assert.rejects(run(plain, ['filter-bank', 'log-power']), /ch3 is flat in trial 5/);
  });
});

describe('PCA', () => {
  const rankOf = async (data, stages = []) => (await lastParams(data, [...stages, 'pca'])).bands[0].rank;
  const stored = (plain, step) => ({
    ...plain,
    data: plain.data.map((row) => row.map((value) => step * Math.round(value / step))),
  });

  it('equals scikit-learn', async () => {
    const [{ eigenvalues, components }] = (await lastParams(trials, ['pca'])).bands;
    assertClose(eigenvalues, expected.pca.eigenvalues, 1e-7);
    assertClose(
      components.map((row, index) => Math.abs(dot(row, expected.pca.components[index]))),
      times(6, () => 1),
      1e-10,
    );
    assert.equal((await run(trials, [['pca', { keep: '90%' }]])).channels.length, expected.pca.for90);
    assert.deepEqual((await run(trials, [['pca', { keep: 2 }]])).channels, ['PC1', 'PC2']);
  });

  it('finds the rank, also where rounding has blurred an average reference or removed components', async () => {
    const recording = simulate({ trials: 8 });
    const referenced = (await run(recording, [AVERAGE])).toPlain();
    const cleaned = (await run(recording, [['ica', { exclude: '1-3', iterations: 20 }]], quiet)).toPlain();
    assert.equal(await rankOf(recording), 22);
    assert.equal(await rankOf(stored(recording.toPlain(), 0.1)), 22);
    assert.equal(await rankOf(referenced), 21);
    for (const step of [0.01, 0.1, 0.5]) assert.equal(await rankOf(stored(referenced, step)), 21);
    assert.equal(await rankOf(stored(cleaned, 0.03)), 19);
  });
});

describe('The tangent space', () => {
  const some = (rows) => rows.filter((_, index) => index % 17 === 0);

  for (const { options, features } of expected.tangent) {
    it(`equals NumPy and SciPy with ${JSON.stringify(options)}`, async () => {
      assertClose(some(await featuresOf(trials, [['tangent-space', options]])), features, 1e-6);
    });
  }

  it('is safe on rank-deficient data', async () => {
    assertClose(some(await featuresOf(trials, [AVERAGE, 'tangent-space'])), expected.tangentDeficient, 1e-6);
  });

  it('stacks the channels as an earlier stage left them', async () => {
    const stacked = ['tangent-space', { delays: 2, lag: 3 }];
    const referenced = (await run(trials, [AVERAGE, 'filter-bank'])).toPlain();
    assertClose(
      await featuresOf(trials, [AVERAGE, 'filter-bank', stacked]),
      await featuresOf(referenced, [stacked]),
      1e-9,
    );
  });

  it('refuses too many dimensions, and suggests PCA', async () => {
    await assert.rejects(
      run(noiseTrials({ channels: 64, trials: 4 }), [['tangent-space', { delays: 6 }]]),
      /384.*bci-pca/,
    );
  });
});
