const assert = require('node:assert/strict');
const { standings } = require('../../dist/nodes/runtime/glue/standing');
const { shortened } = require('../../dist/nodes/runtime/glue/status');
const { run, simulate } = require('../../dist/src');
const { chain, deploy, undeploy } = require('../support/flow');
const { until } = require('../support/node-red');

const small = (options) => simulate({ trials: 12, channels: 4, rate: 128, difficulty: 0, ...options });
const TRAINING = [{ type: 'bci-epochs', events: 'left, right' }, 'bci-filter-bank', 'bci-log-power'];
const condition = (id) => standings.get(id).condition;

describe("a node's result", () => {
  afterEach(undeploy);

  it('is out of date after a failure upstream, until the next run', async () => {
    const flow = await deploy(chain(...TRAINING));
    await flow.run(small());
    await flow.error('no data');
    await until(() => flow.status('log-power').text === 'out of date', 'the status');
    assert.equal(condition('log-power').outdatedBy, '"epochs" failed');
    await flow.run(small());
    assert.deepEqual([flow.status('log-power').fill, condition('log-power').outdatedBy], ['green', undefined]);
  });

  it('is out of date from the start if the failure came while it was worked out, and so is all that follows', async () => {
    const flow = await deploy(chain(...TRAINING, 'bci-lda', { type: 'bci-evaluate', folds: 2 }));
    flow.node('lda').on('input', () => flow.send('no data'));
    flow.send(small());
    await until(() => flow.received().length > 0, 'the score');
    for (const id of ['lda', 'evaluate'])
      assert.deepEqual([condition(id).text, condition(id).outdatedBy], ['out of date', '"epochs" failed']);
  });

  it('stays current in a loop through a model, which only its training can outdate', async () => {
    const flow = await deploy([
      ...chain(...TRAINING, 'bci-lda', { type: 'bci-model', wires: [['evaluate'], ['again']] }, 'bci-evaluate'),
      { id: 'again', type: 'bci-simulator', trials: 12, channels: 4, rate: 128, seed: 2, wires: [['model']] },
      { id: 'test', type: 'bci-source', wires: [['model']] },
    ]);
    await flow.run(small());
    for (const id of ['model', 'again', 'evaluate']) assert.equal(condition(id).outdatedBy, undefined, id);
    await flow.error(undefined, 'test');
    assert.deepEqual([condition('again').outdatedBy, condition('evaluate').outdatedBy], [undefined, '"source" failed']);
  });

  it('stays current where a model is fed back to the recording that it came from', async () => {
    const model = { type: 'bci-model', wires: [[], ['back', 'out']] };
    const back = { id: 'back', type: 'function', func: 'return null;', outputs: 1, wires: [['record']] };
    const flow = await deploy([...chain('bci-record', ...TRAINING, 'bci-lda', model), back]);
    const { data, rate, events } = small().toPlain();
    for (const payload of ['start', { data, rate, events, stream: 'a', first: 0 }]) flow.send(payload);
    await flow.run('stop');
    for (const id of ['record', 'epochs', 'lda', 'model']) assert.equal(condition(id).outdatedBy, undefined, id);
  });

  it('stays current in a loop that asks a source for more', async () => {
    const back = { id: 'back', type: 'function', func: 'return null;', outputs: 1, wires: [['simulator']] };
    const epochs = { type: 'bci-epochs', wires: [['back', 'out']] };
    const flow = await deploy([...chain({ type: 'bci-simulator', trials: 4, channels: 3 }, epochs), back]);
    await flow.run();
    assert.equal(condition('simulator').outdatedBy, undefined);
  });

  it('is still in use where it is a kept model', async () => {
    const flow = await deploy([
      ...chain(...TRAINING, 'bci-lda', { type: 'bci-model', wires: [[], ['out']] }),
      { id: 'test', type: 'bci-source', wires: [['model']] },
    ]);
    await flow.run(small());
    await flow.error(undefined, 'test');
    assert.match(condition('model').text, /^kept/);
    await flow.error('no data');
    assert.equal(condition('model').text, 'old model, still in use');
  });
});

describe('a long status', () => {
  it("keeps a file's name, and drops its folders", () => {
    const folder = '/home/someone/My Documents/recordings/motor imagery/second session';
    assert.equal(
      shortened(`There is no file or folder ${folder}/S01.edf. Check the path.`),
      'There is no file or folder …/S01.edf. Check the path.',
    );
    assert.equal(shortened(`Cannot write C:${folder.replaceAll('/', '\\')}\\a.csv: no.`), 'Cannot write …/a.csv: no.');
  });
});

describe('a likely mistake', () => {
  afterEach(undeploy);
  const bank = (bands) => ({ type: 'bci-filter-bank', bands });
  const csp = { type: 'bci-csp', pairs: 1 };

  for (const [name, nodes, id, warning] of [
    ['no filter before CSP', [csp], 'csp', /No filter comes before CSP/],
    ['only a notch before CSP', [{ ...bank('none'), notch: 50 }, csp], 'csp', /No filter comes before CSP/],
    ['a filter after CSP', [csp, bank('8-30')], 'filter-bank', /comes after CSP/],
    ['a band as a fraction of the rate', [bank('0.1-0.3')], 'filter-bank', /0.1-0.3 Hz .* not a fraction/],
  ]) {
    it(`gets a warning: ${name}`, async () => {
      const flow = await deploy(chain('bci-epochs', ...nodes));
      await flow.run(small());
      assert.equal(flow.status(id).fill, 'yellow');
      assert.match(condition(id).warnings.join(), warning);
    });
  }

  it('gets none where the trials were filtered elsewhere', async () => {
    const flow = await deploy(chain(csp));
    const { data, rate, labels } = (await run(small(), ['epochs', 'filter-bank'])).toPlain();
    await flow.run({ data, rate, labels });
    assert.deepEqual(flow.warnings('csp'), []);
  });
});
