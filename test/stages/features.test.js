const assert = require('node:assert/strict');
const { predict, run, train } = require('../..');
const { Random } = require('../../dist/src/stats/random');
const { applyStep, Workspace } = require('../../dist/src/pipeline/steps');
const { createFeatures } = require('../../dist/src/data/create');
const { fromRows, toTable } = require('../../dist/src/linalg/matrix');
const sets = require('../fixtures/stages/features.json');
const { assertClose } = require('../support/data');
const { mean, times } = require('../support/signals');

for (const [name, set] of Object.entries(sets)) {
  describe(`On the feature set "${name}"`, () => {
    const predicted = async (stage, options) => predict(await train(set.train, [[stage, options]]), { data: set.new });

    for (const [stage, tolerance] of [
      ['lda', 1e-9],
      ['logistic', 1e-6],
    ]) {
      for (const { options, probabilities } of set[stage]) {
        it(`${stage} with ${JSON.stringify(options)} gives scikit-learn's probabilities`, async () => {
          assertClose((await predicted(stage, options)).probabilities, probabilities, tolerance);
        });
      }
    }

    for (const { options, decisions, labels } of set.svm) {
      it(`the SVM with ${JSON.stringify(options)} gives SVC's decisions and labels`, async () => {
        const result = await predicted('svm', options);
        assertClose(result.decisions, decisions, 1e-2);
        assert.deepEqual(result.labels, labels);
        for (const row of result.probabilities) assertClose(mean(row) * row.length, 1, 1e-12);
      });
    }

    it("MIBIF ranks by the information that SciPy's kernel densities give", async () => {
      const selected = await run(set.train, [['select', { count: 3 }]]);
      assertClose(selected.steps[0].params.information, set.information, 1e-9);
      const best = [...set.information.keys()].sort((a, b) => set.information[b] - set.information[a]).slice(0, 3);
      assert.deepEqual(
        selected.names,
        best.map((index) => `feature ${index + 1}`),
      );
      assert.equal((await run(set.train, ['select'])).names.length, Math.max(4, set.information.length / 4));
    });

    for (const { rho, embedded, correlations } of set.kcca) {
      it(`KCCA with rho ${rho} embeds new trials as the full 2N × 2N eigenproblem does`, async () => {
        const [step] = (await run(set.train, [['kcca', { rho }]])).steps;
        assertClose(step.params.correlations, correlations, 1e-8);
        const rows = toTable(
          applyStep(createFeatures({ values: fromRows(set.new) }), step, new Workspace().at(0)).values,
        );
        assertClose(
          rows.map((row) => row.map((value, axis) => value * Math.sign(rows[0][axis] * embedded[0][axis]))),
          embedded,
          1e-6,
        );
      });
    }
  });
}

describe('Classifiers', () => {
  /** Unit Gaussians whose means lie 1.5 along each class's own axis, so that the true posterior is a softmax. */
  function gaussians(count, classes, seed) {
    const random = new Random(seed);
    const data = times(count, (trial) =>
      times(classes, (axis) => random.normal() + (axis === trial % classes ? 1.5 : 0)),
    );
    const posterior = data
      .map((row) => row.map((value) => Math.exp(1.5 * value)))
      .map((row) => row.map((odds) => odds / mean(row) / classes));
    return { data, labels: times(count, (trial) => trial % classes), posterior };
  }

  for (const classes of [2, 3]) {
    it(`calibrate the SVM's probabilities to the true posterior, for ${classes} classes`, async () => {
      const test = gaussians(300, classes, 2);
      const { probabilities } = await predict(await train(gaussians(900, classes, 1), ['svm']), test);
      assert.ok(
        mean(probabilities.flatMap((row, trial) => row.map((p, k) => Math.abs(p - test.posterior[trial][k])))) < 0.03,
      );
    });
  }

  it('are not thrown by a feature that never changes, or one given twice', async () => {
    const { train: known, new: fresh } = sets.two;
    const widened = (rows) => rows.map((row) => [...row, 7.1, row[0]]);
    const expected = sets.two.lda.find(({ options }) => options.shrinkage === 0).probabilities;
    const model = await train({ ...known, data: widened(known.data) }, [['lda', { shrinkage: 0 }]]);
    assertClose((await predict(model, { data: widened(fresh) })).probabilities, expected, 1e-8);
  });

  it('refuse more trials than their stated limit', async () => {
    const many = gaussians(10002, 2, 1);
    for (const [stage, most] of [
      ['svm', 5000],
      ['kcca', 4000],
      ['select', 10000],
    ]) {
      await assert.rejects(train(many, [stage]), new RegExp(`up to ${most} trials, not 10002`));
    }
  });
});
