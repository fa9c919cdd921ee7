const assert = require('node:assert/strict');
const { join } = require('node:path');
const bci = require('../..');
const manifest = require('../../package.json');
const { chain, deploy, undeploy } = require('../support/flow');
const { junk } = require('../support/junk');
const { CSP_LDA, nodesOf, quiet } = require('../support/pipelines');

const SUBJECT = { channels: 3, rate: 128, trials: 12 };
const OPTIONS = {
  'bci-simulator': SUBJECT,
  'bci-stream': { rate: 128 },
  'bci-lsl-out': { hosts: '127.0.0.1', stream: `miswired ${process.pid}` },
  'bci-tune': { grid: 'csp.pairs = 1, 2', folds: 2 },
  'bci-decision': { timeout: 600 },
};
/** What JavaScript says when nobody has checked. */
const UNCHECKED =
  /TypeError|RangeError|Cannot (read|set|convert|destructure|mix)|is not (a function|iterable|defined)|Invalid (typed )?array|call stack|out of bounds|\[object |could not be cloned|circular structure|serialize a BigInt|ERR_|argument must be|worker died/;

const TYPES = Object.entries(manifest['node-red'].nodes).flatMap(([type, file]) =>
  require(join('../..', file)).definition.input ? [type] : [],
);
const SIGNAL = ['channels', 'filter-bank', 'ica', 'pca'];
const AFTER_TRIALS = ['csp', 'log-power', 'tangent-space'];
const AFTER_FEATURES = ['select', 'kcca', 'lda', 'svm', 'logistic'];

/** One of everything that a node sends. */
async function everyOutput() {
  const outputs = {};
  const flow = await deploy([
    { id: 'ica', type: 'bci-ica', wires: [[], ['components']] },
    { id: 'export', type: 'bci-export', wires: [['buffer']] },
    { id: 'stream', type: 'bci-stream', rate: 128, wires: [['chunk']] },
  ]);
  const through = async (id, payload, end) => (flow.send(payload, id), (await flow.next(end)).payload);
  outputs.Recording = bci.simulate(SUBJECT);
  outputs.Trials = await bci.run(outputs.Recording, [['epochs', { events: 'left, right' }]], quiet);
  outputs['CSP Trials'] = await bci.run(outputs.Trials, [['filter-bank', { bands: '8-12, 16-24' }], 'csp'], quiet);
  outputs.Features = await bci.run(outputs.Trials, CSP_LDA.slice(0, -1), quiet);
  outputs.Model = await bci.train(outputs.Features, ['lda'], quiet);
  outputs['a loaded Model'] = bci.modelFromJson(bci.modelToJson(outputs.Model));
  outputs.predictions = await bci.predict(outputs.Model, outputs.Trials);
  outputs['live predictions'] = await bci.predict(outputs.Model, outputs.Recording, { recordings: 'slide', hop: 9 });
  outputs.score = await bci.evaluate(outputs.Model);
  outputs.components = await through('ica', outputs.Trials, 'components');
  outputs.Buffer = await through('export', outputs.Trials, 'buffer');
  outputs.chunk = await through(
    'stream',
    [
      [1, 2, 3, 4],
      [5, 6, 7, 8],
      [2, 3, 4, 5],
    ],
    'chunk',
  );
  await undeploy();
  const plain = ['Recording', 'Trials', 'Features', 'Model'].map((name) => [`plain ${name}`, outputs[name].toPlain()]);
  return {
    ...outputs,
    ...Object.fromEntries(plain),
    command: 'left',
    SVG: '<svg xmlns="http://www.w3.org/2000/svg"/>',
  };
}

describe('every node, given what it was not made for', () => {
  let outputs, flow;
  before(async () => (outputs = await everyOutput()));
  // A node tells a stream's repeated error only now and then, so each test has new nodes.
  beforeEach(async () => {
    flow = await deploy([
      ...TYPES.map((type) => ({ id: type, type, ...OPTIONS[type], wires: [] })),
      { id: 'complete', type: 'complete', scope: TYPES, wires: [['caught']] },
    ]);
  });
  afterEach(undeploy);

  /** The error's text, or undefined where the node finished without one. */
  async function answer(type, payload) {
    const probe = Math.random();
    flow.send(payload, type, { probe });
    for (;;) {
      const msg = await flow.next('caught');
      if (msg.probe === probe) return msg.error?.message.replace(/^Error: /, '');
    }
  }

  for (const type of TYPES) {
    it(`${type} finishes each message, or says in its own words why not`, async () => {
      const unclear = [];
      for (const [name, payload] of Object.entries({ ...outputs, ...junk() })) {
        const error = await answer(type, payload);
        if (error !== undefined && (UNCHECKED.test(error) || error.length > 1000)) unclear.push(`${name}: ${error}`);
      }
      assert.deepEqual(unclear, []);
      assert.equal({}.polluted, undefined);
    });
  }

  const classifier = 'a classifier such as bci-lda';
  const power = 'bci-log-power or bci-tangent-space';
  for (const [names, given, advice] of [
    [AFTER_TRIALS, 'Recording', 'Put bci-epochs in between'],
    [AFTER_FEATURES, 'Recording', `Put bci-epochs, then ${power} in between`],
    [AFTER_FEATURES, 'Trials', `Put ${power} in between`],
    [['tune', 'evaluate'], 'Trials', `Put ${power}, then ${classifier} in between`],
    [['tune', 'evaluate'], 'Features', `Put ${classifier} in between`],
    [['epochs'], 'Trials', 'ahead of bci-epochs'],
    [[...SIGNAL, ...AFTER_TRIALS], 'Features', `ahead of ${power}`],
    [AFTER_FEATURES, 'Model', `ahead of ${classifier}`],
    [['epochs', 'ica', 'pca', ...AFTER_TRIALS, ...AFTER_FEATURES, 'tune', 'evaluate'], 'chunk', 'bci-record'],
    [['decision'], 'chunk', 'bci-model'],
    [['decision'], 'Model', 'bci-model'],
  ]) {
    it(`${names.join(', ')}: ${given} gets "${advice}"`, async () => {
      const forms = [outputs[given], ...(given === 'Model' ? [] : [outputs[`plain ${given}`] ?? outputs[given]])];
      for (const name of names)
        for (const payload of forms) assert.match((await answer(`bci-${name}`, payload)) ?? 'no error', RegExp(advice));
    });
  }
});

describe('the main job, given bad data', () => {
  after(undeploy);

  it('names each cause, and then scores good data as if nothing had happened', async () => {
    const flow = await deploy(chain(...nodesOf(CSP_LDA), 'bci-evaluate'));
    const good = bci.simulate({ ...SUBJECT, output: 'trials' }).toPlain();
    const before = await flow.run(good);
    const first = (count) => ({ rate: 128, data: good.data.slice(0, count), labels: [...'ababab'].slice(0, count) });
    const withRow = (row) => ({ ...good, data: good.data.with(5, good.data[5].with(2, row)) });
    for (const [payload, cause] of [
      ['hello', /got a string/],
      [withRow([1, 2]), /ragged: data\[5\]\[2\]/],
      [withRow(good.data[5][2].with(9, NaN)), /data\[5\]\[2\]\[9\] is NaN/],
      [{ ...good, labels: good.labels.map(() => 'left') }, /only one class/],
      [{ ...good, labels: undefined }, /no labels/],
      [first(3), /Too few trials/],
      [first(6), /Too few trials.*5 folds/],
      [{ ...good, rate: 50 }, /half the sampling rate/],
    ])
      assert.match(await flow.error(payload), cause);
    assert.equal(JSON.stringify(await flow.run(good)), JSON.stringify(before));
  });
});
