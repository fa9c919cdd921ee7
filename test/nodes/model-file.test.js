const assert = require('node:assert/strict');
const { readFileSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const bci = require('../..');
const { Random } = require('../../dist/src/stats/random');
const { assertClose, scratchFolder } = require('../support/data');
const { chain, deploy, undeploy } = require('../support/flow');
const { CSP_LDA, nodesOf, quiet, resealed, smallTrials } = require('../support/pipelines');

const edited = (edit) => (text) => {
  const file = JSON.parse(text);
  edit(file);
  return resealed(file);
};
const paramsOf = (file, name) => file.steps.find(({ stage }) => stage === name).params;

const DAMAGE = [
  ['empty', () => '', /cut off/],
  ['cut off', (text) => text.slice(0, text.length / 2), /cut off/],
  ['short of one byte', (text) => text.slice(0, -1), /cut off/],
  [
    'altered in one digit',
    (text) => text.replace(/("intercepts":\[-?)(\d)/, (_, lead, digit) => lead + ((digit % 9) + 1)),
    /altered/,
  ],
  ['without its checksum', (text) => JSON.stringify({ ...JSON.parse(text), sha256: undefined }), /altered/],
  ["another program's", () => '{"weights": [1, 2, 3]}', /not a model file/],
  ['of a newer format', edited((file) => (file.version = 99)), /version 99, from a newer/],
  ['with a newer stage', edited((file) => (file.steps[1].stage = 'xdawn')), /newer.*xdawn/],
  ['with a newer option', edited((file) => (file.steps[0].options.ripple = 1)), /newer.*ripple/],
  ['with a stage called __proto__', edited((file) => (file.steps[1].stage = '__proto__')), /inconsistent/],
  ['with its classes swapped', edited((file) => file.classes.reverse()), /inconsistent/],
  ['short of a channel', edited(({ input }) => [input.names.pop(), input.kinds.pop()]), /inconsistent/],
  ['short of a filter', edited((file) => paramsOf(file, 'csp').bands[0].filters.pop()), /inconsistent/],
  ['short of a weight', edited((file) => paramsOf(file, 'lda').weights.forEach((row) => row.pop())), /inconsistent/],
  ['with a null weight', edited((file) => (paramsOf(file, 'lda').weights[0][0] = null)), /inconsistent at lda.weights/],
  ['with a band too many', edited((file) => (file.steps[0].options.bands = '8-12, 16-24')), /inconsistent/],
  ['with its steps reversed', edited((file) => file.steps.reverse()), /inconsistent/],
  ['without its features', edited((file) => file.steps.splice(2, 1)), /inconsistent/],
  ['with a huge window', edited((file) => (file.input.length = 1e12)), /inconsistent/],
];

describe('a model file', () => {
  let good, other, trials, expected;
  before(async () => {
    const models = await Promise.all([1, 2].map((subject) => bci.train(smallTrials({ subject }), CSP_LDA, quiet)));
    [good, other] = models.map(bci.modelToJson);
    trials = smallTrials({ seed: 2 });
    expected = await Promise.all(models.map((model) => bci.predict(model, trials)));
  });

  describe('in bci-model', () => {
    const path = join(scratchFolder(), 'subject.json');
    const replace = (text) => (writeFileSync(`${path}.new`, text), renameSync(`${path}.new`, path));
    let flow;
    before(async () => {
      replace(good);
      flow = await deploy([{ id: 'model', type: 'bci-model', path, wires: [['out'], ['kept']] }]);
      assert.deepEqual(await flow.run(trials), expected[0]);
    });
    after(undeploy);

    for (const [name, damage, reason] of DAMAGE) {
      it(`is refused by name when it is ${name}, and the last good model stays`, async () => {
        const text = damage(other);
        replace(text);
        const error = await flow.error(trials);
        assert.ok(error.includes(`Cannot load ${path}`), error);
        assert.match(error, reason);
        assert.deepEqual((await flow.next()).payload, expected[0]);
        if (!text) return;
        replace(good);
        assert.match(await flow.error(Buffer.from(text)), reason);
        assert.deepEqual(await flow.run(trials), expected[0]);
        assert.equal(readFileSync(path, 'utf8'), good);
      });
    }

    it('is taken up once it is sound, however it is laid out', async () => {
      replace(`\uFEFF${JSON.stringify(JSON.parse(resealed(JSON.parse(other))), null, 2).replaceAll('\n', '\r\n')}`);
      assert.deepEqual(await flow.run(trials), expected[1]);
      assert.deepEqual(flow.received('kept'), []);
    });
  });

  it('with any one part changed and a right checksum is refused in words, or still gives probabilities', async () => {
    const recording = bci.simulate({ channels: 4, rate: 128, trials: 12 });
    const epochs = ['epochs', { events: 'left, right' }];
    const random = new Random(1);
    const pick = (list) => list[Math.floor(random.uniform() * list.length)];
    const changes = [null, -1, 0, 1e300, 'text', [], {}, [[]], true].map((value) => () => value);
    changes.push((old) => (Array.isArray(old) ? old.slice(1) : undefined));
    changes.push((old) => (Array.isArray(old) ? [...old, old[0]] : [old]));
    /** Every part, but only the first of each list of numbers. */
    const partsOf = (owner, path) =>
      Object.entries(owner)
        .filter(([key, value]) => !(Array.isArray(owner) && key > 0 && !value.stage))
        .flatMap(([key, value]) => [
          [owner, key, `${path}.${key}`],
          ...(typeof value === 'object' ? partsOf(value, `${path}.${key}`) : []),
        ]);
    const faults = new Set();
    for (const stages of [
      [
        'channels',
        'ica',
        epochs,
        'filter-bank',
        'pca',
        'csp',
        'log-power',
        'select',
        'kcca',
        ['svm', { kernel: 'rbf' }],
      ],
      [epochs, ['csp', { recentre: true }], ['tangent-space', { recentre: true }], 'logistic'],
    ]) {
      const text = bci.modelToJson(await bci.train(recording, stages, quiet));
      for (let round = 0; round < 400; round++) {
        const file = JSON.parse(text);
        const [owner, key, where] = pick(partsOf(file, ''));
        owner[key] = pick(changes)(owner[key]);
        const fault = (what) => faults.add(`${where} = ${JSON.stringify(owner[key])?.slice(0, 20)}: ${what}`);
        let model;
        try {
          model = bci.modelFromJson(resealed(file), 'subject.json');
        } catch ({ message }) {
          if (
            !/^Cannot load subject.json: it /.test(message) ||
            /Cannot read|not a function|not iterable/.test(message)
          )
            fault(message);
          continue;
        }
        await bci.predict(model, recording, {}, quiet).then(
          ({ probabilities }) =>
            probabilities.every((row) => Math.abs(row[0] + row[1] - 1) < 1e-9) || fault(probabilities[0]),
          (error) => error.constructor.name.match(/^(Flat)?Error$/) || fault(error),
        );
      }
    }
    assert.deepEqual([...faults], []);
  });
});

describe('a class, channel or group called __proto__', () => {
  afterEach(undeploy);

  for (const last of ['lda', 'svm', 'logistic']) {
    it(`is only a name, through ${last}, tuning, scoring, saving and predicting`, async () => {
      const path = join(scratchFolder(), 'model.json');
      const stages = nodesOf([
        ...CSP_LDA.slice(0, -1),
        'select',
        last,
        ['tune', { grid: 'csp.pairs = 1, 2', folds: 2 }],
      ]);
      const keeper = { id: 'model', type: 'bci-model', path, wires: [['predictions'], ['saved']] };
      const results = [];
      // Both lists are in sorted order, so nothing but the names differs.
      for (const names of [
        ['a', 'b', 'c'],
        ['__proto__', 'constructor', 'toString'],
      ]) {
        const [training, test] = [1, 2].map((seed) => {
          const plain = smallTrials({ seed, classes: 3, runs: 2, trials: 12 }).toPlain();
          return {
            ...plain,
            labels: plain.labels.map((label) => names[['feet', 'left', 'right'].indexOf(label)]),
            groups: plain.groups.map((_, trial) => names[trial < 12 ? 0 : 1]),
            channels: [...names, ...plain.channels.slice(3).map((_, index) => `E${index}`)],
          };
        });
        const nodes = chain(...stages, { type: 'bci-evaluate', scheme: 'groups' });
        nodes.at(-2).wires[0].push('model');
        let flow = await deploy([...nodes, keeper]);
        const score = await flow.run(training);
        await flow.next('saved');
        await undeploy();
        flow = await deploy([keeper]);
        flow.send(test);
        const { classes, labels, probabilities } = (await flow.next('predictions')).payload;
        await undeploy();
        assert.deepEqual([score.classes, classes], [names, names]);
        results.push([score.confusion, labels.map((label) => names.indexOf(label)), probabilities]);
      }
      assertClose(results[1], results[0], 0);
      assert.deepEqual(Object.keys(Object.prototype), []);
    });
  }
});
