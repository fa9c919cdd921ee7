const assert = require('node:assert/strict');
const { evaluate, run } = require('../..');
const { dependence, makeFolds } = require('../../dist/src/stats/folds');
const sets = require('../fixtures/stages/features.json');
const scores = require('../fixtures/stages/scores.json');
const { assertClose } = require('../support/data');
const { times } = require('../support/signals');

const windowsOf = async (events, options) =>
  (await run({ data: [times(3000, Math.sin)], rate: 10, events }, [['epochs', options]])).content.trials;
const distance = (a, b) => Math.max(a.start - b.end, b.start - a.end);
const everyPair = (trials, folds, check) => {
  for (const { train, test } of folds) for (const a of train) for (const b of test) check(trials[a], trials[b]);
  assert.deepEqual(
    folds.flatMap(({ test }) => test).sort((a, b) => a - b),
    [...trials.keys()],
  );
};

describe('Folds', () => {
  it("in blocks are scikit-learn's StratifiedKFold", async () => {
    for (const { train, folds } of Object.values(sets)) {
      const { trials } = (await run(train, [])).content;
      assert.deepEqual(
        makeFolds(trials, { scheme: 'blocks', folds: 5 }).folds.map(({ test }) => test),
        folds,
      );
    }
  });

  it('when stratified follow the seed', async () => {
    const { trials } = (await run(sets.four.train, [])).content;
    const [first, again, other] = [1, 1, 2].map((seed) => makeFolds(trials, { scheme: 'stratified', folds: 5, seed }));
    assert.deepEqual(first, again);
    assert.notDeepEqual(first, other);
  });

  for (const scheme of ['blocks', 'stratified']) {
    const options = { scheme, folds: 5, seed: 1 };

    it(`(${scheme}) keep the windows of one cue together, and count them once`, async () => {
      const events = times(20, (cue) => ({ onset: 10 * cue, duration: 8, label: 'ab'[cue % 2] }));
      const trials = await windowsOf(events, { mode: 'spans', step: 0.5 });
      everyPair(trials, makeFolds(trials, options).folds, (a, b) => assert.notEqual(a.span, b.span));
      assert.equal(new Set(dependence(trials)).size, 20);
    });

    it(`(${scheme}) train on no trial that overlaps a test trial`, async () => {
      const trials = await windowsOf(
        times(100, (cue) => ({ onset: 1.5 * cue, label: 'ab'[cue % 2] })),
        {},
      );
      everyPair(trials, makeFolds(trials, options).folds, (a, b) => assert.ok(distance(a, b) >= 0));
    });

    it(`(${scheme}) cut a class's one span into blocks with a gap between`, async () => {
      const events = [0, 1].map((span) => ({ onset: 60 * span, duration: 60, label: 'ab'[span] }));
      const trials = await windowsOf(events, { mode: 'spans', step: 0.5 });
      const { folds, isCut } = makeFolds(trials, options);
      assert.ok(isCut);
      everyPair(trials, folds, (a, b) => assert.ok(distance(a, b) >= 20));
    });
  }

  it('say when there are too few trials or groups', async () => {
    const trialsOf = async (more) =>
      (await run({ data: times(8, (at) => [at]), labels: [...'aaaabbbb'], ...more }, [])).content.trials;
    const [plain, apart] = [await trialsOf({}), await trialsOf({ groups: [...'11112222'] })];
    assert.throws(() => makeFolds(plain, { scheme: 'blocks', folds: 5 }), /class "a" has 4, and 5 folds need 5/);
    assert.throws(() => makeFolds(plain, { scheme: 'groups' }), /at least two groups/);
    assert.throws(() => makeFolds(apart, { scheme: 'groups' }), /without group 1, class "a" has 0 trials/);
  });
});

describe('A score of held-out predictions', () => {
  for (const { predictions, ...expected } of scores) {
    it(`equals scikit-learn's and SciPy's measures, for ${predictions.classes.length} classes`, async () => {
      const score = await evaluate(predictions);
      for (const [name, value] of Object.entries(expected)) assertClose(score[name], value, 1e-12, name);
    });
  }

  it('has no threshold where even a perfect score could be luck', async () => {
    const labels = [...'abab'];
    const score = await evaluate({
      classes: ['a', 'b'],
      labels,
      truth: labels,
      probabilities: labels.map(() => [0.5, 0.5]),
    });
    assert.deepEqual([score.accuracy, score.threshold, score.auc], [1, null, 0.5]);
  });

  it('names missing truth, and a class that the model lacks', async () => {
    const { predictions } = scores[0];
    await assert.rejects(evaluate({ ...predictions, truth: undefined }), /no "truth"/);
    await assert.rejects(evaluate({ ...predictions, truth: predictions.truth.with(0, 'T1') }), /no class T1/);
  });
});
