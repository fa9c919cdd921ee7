// The quick ways to a result, against its definition, at sizes that the reference fixtures do not reach.
const assert = require('node:assert/strict');
const { predict, run, train } = require('../..');
const { createFeatures } = require('../../dist/src/data/create');
const { distancesAmong, medianDistance } = require('../../dist/src/linalg/distances');
const { dot, fromRows, gram, range, rowsOf, sum, toTable, transpose } = require('../../dist/src/linalg/matrix');
const { applyStep, Workspace } = require('../../dist/src/pipeline/steps');
const { projected } = require('../../dist/src/stages/ica/training-copy');
const { solveDual } = require('../../dist/src/stages/svm/dual');
const { Random } = require('../../dist/src/stats/random');
const { assertClose } = require('../support/data');

const random = new Random(1);
const noise = (rows, cols) => range(rows).map(() => range(cols).map(() => random.normal()));

describe('Shortcuts', () => {
  it('find the median distance that sorting does, also among ties', () => {
    for (const count of [2, 3, 4, 9, 30, 201, 400]) {
      const points = noise(count, 2);
      for (const rows of [points, points.map(([x]) => [Math.sign(x), 0])]) {
        const all = rows.flatMap((a, i) => rows.slice(0, i).map((b) => Math.hypot(a[0] - b[0], a[1] - b[1])));
        const sorted = Float64Array.from(all).sort();
        const packed = new Float64Array(all.length + count);
        distancesAmong(fromRows(rows))(packed);
        assertClose(medianDistance(packed), (sorted[(all.length - 1) >> 1] + sorted[all.length >> 1]) / 2, 1e-7);
      }
    }
  });

  it('embed the training trials in KCCA as they embed new ones, with no mean and unit variance', async () => {
    const data = noise(530, 4);
    const fitted = await run({ data, labels: data.map((_, trial) => trial % 3) }, ['kcca']);
    const again = applyStep(createFeatures({ values: fromRows(data) }), fitted.steps[0], new Workspace().at(0));
    assertClose(fitted.content.values.data, again.values.data, 1e-9);
    for (const axis of rowsOf(transpose(again.values))) assertClose([sum(axis), dot(axis, axis)], [0, 530], 1e-8);
  });

  it("meet the SVM's conditions for every trial, though most are set aside on the way", () => {
    const isFirst = range(600).map((trial) => trial % 2 === 0);
    const kernel = gram(fromRows(noise(600, 3).map((row, trial) => row.map((x) => x + (trial % 2)))));
    const chosen = range(500);
    for (const c of [0.01, 1, 30]) {
      const { weights, intercept, decisions, converged } = solveDual(kernel, chosen, isFirst, c);
      const expected = rowsOf(kernel).map((row) => dot(row, weights) + intercept);
      assertClose(decisions, expected, 1e-9);
      assertClose([sum(weights), ...weights.subarray(500)], Array(101).fill(0), 1e-9);
      assert.ok(converged);
      for (const trial of chosen) {
        const [alpha, margin] = [weights[trial], expected[trial]].map((value) => (isFirst[trial] ? value : -value));
        assert.ok(alpha >= 0 && alpha <= c && (alpha === 0 || margin < 1 + 1e-4) && (alpha === c || margin > 1 - 1e-4));
      }
    }
  });

  it('leave no gradient in logistic regression, with wide, repeated or badly scaled features', async () => {
    const wide = noise(40, 300);
    for (const data of [
      wide,
      noise(40, 25),
      [...wide, ...wide.slice(0, 7)],
      wide.map((row) => row.map((x, at) => x * (at < 3 ? 1e4 : 1) + 50)),
    ]) {
      const labels = data.map((_, trial) => trial % 3);
      const model = await train({ data, labels }, ['logistic'], assert.fail);
      const { probabilities } = await predict(model, { data }, () => undefined);
      const columns = toTable(transpose(fromRows(data)));
      model.steps[0].params.weights.forEach((weights, k) => {
        const errors = labels.map((label, trial) => Number(label === k) - probabilities[trial][k]);
        const gradient = columns.map((column, at) => (dot(column, errors) - weights[at]) / Math.hypot(...column));
        assertClose([sum(errors), ...gradient], Array(1 + columns.length).fill(0), 1e-6);
      });
    }
  });

  it("thin ICA's samples evenly across pieces of any length", () => {
    const lengths = [1, 127, 130, 2, 250_001];
    const samples = sum(lengths);
    let next = 0;
    const pieces = lengths.map((length) => ({ block: fromRows([range(length).map(() => next++)]) }));
    const found = projected({ samples, pieces: () => pieces }, fromRows([[1], [-1]]));
    assert.equal(found.samples, Math.ceil(samples / 3));
    const isRight = (value, at) => {
      const sample = 128 * (at >> 8) + (at & 127);
      return value === (sample < found.samples ? 3 * sample * (at & 128 ? -1 : 1) : 0);
    };
    assert.ok(found.blocks.length >= 2 * found.samples && found.blocks.every(isRight));
  });
});
