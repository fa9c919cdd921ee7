const assert = require('node:assert/strict');
const { events } = require('@node-red/util');
const bci = require('../..');
const { chain, deploy, undeploy } = require('../support/flow');
const { until } = require('../support/node-red');
const { CSP_LDA, nodesOf, quiet, smallTrials } = require('../support/pipelines');

const range = (count) => [...Array(count).keys()];

describe('messages in a pipeline', () => {
  afterEach(undeploy);

  it('wait in a bounded queue and leave in order, and those beyond it are refused', async () => {
    const features = await bci.run(smallTrials(), ['log-power']);
    const flow = await deploy(chain('bci-lda'));
    for (const number of range(150)) flow.send(features, 'lda', { number });
    await until(() => flow.received().length + flow.received('caught').length === 150, 'every message');
    const numbers = (id) => flow.received(id).map(({ number }) => number);
    // One is being fitted while a hundred wait.
    assert.deepEqual(numbers('out'), range(101));
    assert.deepEqual(numbers('caught'), range(150).slice(101));
    for (const { error } of flow.received('caught').splice(0))
      assert.match(error.message, /queue .* is full.*more slowly/);
    flow.received().length = 0;
    assert.ok((await flow.run(features)) instanceof bci.Model);
  });

  it('keep their order and their own results, when a slow subject is followed by quick ones and a bad one', async () => {
    const subjects = [
      smallTrials({ subject: 1, channels: 32, trials: 120 }),
      // These two have one shape and timing, so only their samples tell their covariances apart.
      smallTrials({ subject: 2 }),
      smallTrials({ subject: 3, difficulty: 1 }),
    ];
    const flow = await deploy(chain(...nodesOf(CSP_LDA), 'bci-evaluate'));
    flow.send(subjects[0], undefined, { topic: 0 });
    flow.send({ ...subjects[1].toPlain(), labels: undefined }, undefined, { topic: 'bad' });
    for (const topic of [1, 2]) flow.send(subjects[topic], undefined, { topic });
    assert.equal((await flow.next('caught')).topic, 'bad');
    for (const [topic, subject] of subjects.entries()) {
      const alone = await bci.train(subject.toPlain(), CSP_LDA, quiet);
      const msg = await flow.next();
      assert.equal(msg.topic, topic);
      // Plain data does not say where it is from, so the methods differ.
      const [found, expected] = [msg.payload, await bci.evaluate(alone)].map((score) =>
        JSON.stringify({ ...score, method: undefined }),
      );
      assert.equal(found, expected);
      assert.deepEqual(msg.payload[Symbol.for('node-red-bci.model')].steps, alone.steps);
    }
  });

  it("are predicted by their own subject's model, when models and trials alternate", async () => {
    const flow = await deploy([{ id: 'model', type: 'bci-model', wires: [['out']] }]);
    const trials = [1, 2].map((subject) => smallTrials({ subject, seed: 2 }));
    const models = await Promise.all([1, 2].map((subject) => bci.train(smallTrials({ subject }), CSP_LDA, quiet)));
    const turns = [0, 1, 0, 1];
    for (const turn of turns) for (const payload of [models[turn], trials[turn]]) flow.send(payload);
    for (const turn of turns)
      assert.deepEqual((await flow.next()).payload, await bci.predict(models[turn], trials[turn]));
  });
});

describe('a payload', () => {
  const payloads = {};
  before(async () => {
    payloads.Recording = bci.simulate({ trials: 24 });
    payloads.Trials = await bci.run(payloads.Recording, [['epochs', { events: 'left, right' }], 'filter-bank']);
    payloads.Features = await bci.run(payloads.Trials, ['tangent-space']);
    payloads.Model = await bci.train(payloads.Features, ['lda']);
  });
  afterEach(undeploy);

  it('is the same object over a second wire, and at Catch and Complete nodes', async () => {
    const flow = await deploy([
      { id: 'fork', type: 'change', rules: [], wires: [['first', 'second', 'keeper', 'refuser']] },
      { id: 'keeper', type: 'bci-export', wires: [] },
      { id: 'refuser', type: 'bci-source', wires: [] },
      { id: 'complete', type: 'complete', scope: ['keeper'], wires: [['completed']] },
    ]);
    for (const payload of Object.values(payloads)) {
      flow.send(payload);
      for (const end of ['caught', 'first', 'second', 'completed'])
        assert.equal((await flow.next(end)).payload, payload);
    }
  });

  it("keeps a score's Model, and the message's history, by reference too", async () => {
    const flow = await deploy([
      { id: 'power', type: 'bci-log-power', wires: [['first', 'second']] },
      { id: 'evaluate', type: 'bci-evaluate', wires: [['first', 'second']] },
    ]);
    flow.send(payloads.Trials);
    const [first, second] = [await flow.next('first'), await flow.next('second')];
    assert.ok(first !== second && first.bciHistory);
    assert.equal(second.bciHistory, first.bciHistory);
    flow.send(payloads.Model, 'evaluate');
    for (const end of ['first', 'second'])
      assert.equal((await flow.next(end)).payload[Symbol.for('node-red-bci.model')], payloads.Model);
  });

  for (const complete of ['payload', 'true']) {
    it(`is a line in a Debug node that shows ${complete === 'true' ? 'the whole message' : 'it'}`, async () => {
      const nodes = chain(...nodesOf([['epochs', { events: 'left, right' }], ...CSP_LDA]), 'bci-evaluate');
      for (const { wires } of nodes) wires[0].unshift('debug');
      const flow = await deploy([...nodes, { id: 'debug', type: 'debug', active: true, complete }]);
      const shown = [];
      const listen = ({ topic, data }) => topic === 'debug' && data.id === 'debug' && shown.push(JSON.stringify(data));

      events.on('comms', listen);
      try {
        flow.send(payloads.Recording, 'debug');
        await flow.run(payloads.Recording);
        await until(() => shown.length === 7, 'Debug');
      } finally {
        events.off('comms', listen);
      }
      const starts = ['Recording: ', 'Trials: 24', 'Trials: 24', 'Trials: 24', 'Features: 24', 'Model: ', 'accuracy'];
      shown.forEach((text, index) => {
        assert.ok(text.includes(starts[index]), text.slice(0, 500));
        assert.ok(text.length < 2000, `Debug sent ${text.length} characters`);
      });
    });
  }
});
