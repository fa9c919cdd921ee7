const assert = require('node:assert/strict');
const { readFileSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { modelToJson, predict, run, simulate, train } = require('../..');
const { assertClose, scratchFolder } = require('../support/data');
const { deploy, undeploy } = require('../support/flow');
const { until } = require('../support/node-red');

const STAGES = ['epochs', 'filter-bank', 'csp', 'log-power', 'lda'];
const session = (seed) => simulate({ trials: 20, channels: 'C3, Cz, C4, P3, P4, Fz, Oz', seed });
const deployModel = (options, settings) =>
  deploy([{ id: 'model', type: 'bci-model', ...options, wires: [['out'], ['kept']] }], settings);
const withChannels = (plain, order) => ({
  ...plain,
  ...Object.fromEntries(['data', 'channels', 'kinds'].map((key) => [key, order.map((index) => plain[key][index])])),
});

describe('bci-model', () => {
  const fresh = session(2);
  let model, expected;
  before(async () => {
    model = await train(session(1), [['channels', { drop: 'Oz' }], ...STAGES]);
    expected = await predict(model, fresh);
  });
  afterEach(undeploy);

  async function holding(kept = model, options = {}) {
    const flow = await deployModel(options);
    flow.send(kept);
    await flow.next('kept');
    return flow;
  }

  it('predicts as the training chain computes, from a Recording, Trials, or data that it has to take back', async () => {
    const { data: values, labels } = (
      await run(session(1), [['channels', { drop: 'Oz' }], ...STAGES.slice(0, -1)])
    ).toPlain();
    const direct = await predict(await train({ data: values, labels }, ['lda']), { data: values });
    const flow = await holding();
    const trials = await run(session(1), ['epochs']);
    for (const data of [
      session(1),
      session(1).toPlain(),
      trials,
      trials.toPlain(),
      await run(trials, ['filter-bank']),
    ]) {
      const { probabilities, truth } = await flow.run(data);
      assertClose(probabilities, direct.probabilities, 1e-9);
      assert.deepEqual(truth, trials.labels);
    }
  });

  it('refuses data that went through a step of its own that the model lacks', async () => {
    const flow = await holding();
    assert.match(
      await flow.error(await run(fresh, [['filter-bank', { bands: '1-4' }]])),
      /bci-filter-bank that the model was not trained with/,
    );
  });

  it('matches channels by name in any order and case, and needs only those that it uses', async () => {
    const flow = await holding();
    const shuffled = withChannels(fresh.toPlain(), [5, 3, 1, 0, 2, 4]);
    assertClose(
      (await flow.run({ ...shuffled, channels: shuffled.channels.map((name) => name.toLowerCase()) })).probabilities,
      expected.probabilities,
      1e-12,
    );
  });

  it('matches by name also where the names are ch1, ch2 and so on', async () => {
    const numbered = (recording) => ({
      ...recording.toPlain(),
      channels: recording.channels.map((_, index) => `ch${index + 1}`),
    });
    const flow = await holding(await train(numbered(session(1)), STAGES));
    const { probabilities } = await flow.run(numbered(fresh));
    assertClose(
      (await flow.run(withChannels(numbered(fresh), [6, 5, 4, 3, 2, 1, 0]))).probabilities,
      probabilities,
      1e-12,
    );
  });

  it('still cuts a plain recording after it has refused one for want of a model', async () => {
    const flow = await deployModel({});
    assert.match(await flow.error(fresh.toPlain()), /no model yet/);
    flow.send(model);
    assert.deepEqual(await flow.run(fresh.toPlain()), expected);
  });

  it('names a missing channel, and a rate too low for its band', async () => {
    const flow = await holding();
    assert.match(await flow.error(withChannels(fresh.toPlain(), [0, 1, 3, 4, 5, 6])), /needs channel C4/);
    assert.match(await flow.error(await run(fresh, [['channels', { drop: 'C3' }]])), /needs channel C3/);
    assert.match(await flow.error({ ...fresh.toPlain(), rate: 50 }), /50 Hz.*30 Hz/);
  });

  it('gives the same probabilities after a restart, to data that arrives while it loads', async () => {
    const fileWorkingDirectory = scratchFolder();
    const first = await deployModel({ path: 'model.json' }, { fileWorkingDirectory });
    first.send(model);
    await first.next('kept');
    assert.equal(JSON.parse(readFileSync(join(fileWorkingDirectory, 'model.json'), 'utf8')).version, 2);
    await undeploy();
    const second = await deployModel({ path: 'model.json' }, { fileWorkingDirectory });
    assert.deepEqual(await second.run(fresh), expected);
  });

  it('loads its file again when it is replaced, and keeps the last good model when it is damaged', async () => {
    const path = join(scratchFolder(), 'model.json');
    const flow = await deployModel({ path });
    assert.match(await flow.error(fresh), /no model yet/);
    writeFileSync(`${path}.new`, modelToJson(model));
    renameSync(`${path}.new`, path);
    await until(() => /^loaded/.test(flow.status('model').text), 'the model to load');
    writeFileSync(path, modelToJson(model).slice(0, 500));
    assert.match((await flow.next('caught')).error.message, /Cannot load .*model.json: it is cut off/);
    assert.deepEqual(await flow.run(fresh), expected);
  });

  it('takes the text, bytes or object of a model file', async () => {
    for (const form of [modelToJson(model), Buffer.from(JSON.stringify(model.toPlain(), null, 2)), model.toPlain()]) {
      assert.deepEqual(await (await holding(form)).run(fresh), expected);
      await undeploy();
    }
  });

  it('warns of a zero-phase filter ahead of the epochs, and says what to change', async () => {
    const flow = await holding(await train(session(1), ['filter-bank', ...STAGES.toSpliced(1, 1)]));
    assert.match(flow.warnings('model')[0], /cannot be reproduced on a live stream.*causal/);
  });
});
