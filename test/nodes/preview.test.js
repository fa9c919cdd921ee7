const assert = require('node:assert/strict');
const { setTimeout: sleep } = require('node:timers/promises');
const { setFlagsFromString } = require('node:v8');
const { runInNewContext } = require('node:vm');
const { outputs } = require('../../dist/nodes/runtime/glue/outputs');
const { previewOf, tracesOf } = require('../../dist/nodes/runtime/preview/previews');
const { PreviewStore } = require('../../dist/nodes/runtime/preview/store');
const { evaluate, run, simulate, train } = require('../../dist/src');
const { chain, deploy, undeploy } = require('../support/flow');
const { until } = require('../support/node-red');

const small = (seed = 1) => simulate({ trials: 10, channels: 4, seed });
const send = (id, payload, port = 0) => outputs.emit('sent', { id, type: `bci-${id}`, options: {} }, payload, port);

async function isFreed(reference) {
  setFlagsFromString('--expose-gc');
  await sleep(0);
  runInNewContext('gc')();
  return reference.deref() === undefined;
}

describe('previews', () => {
  let store;
  const look = (id, known = '') => previewOf(store.find(id), known, 0);
  const names = async (id) => (await look(id)).figures.map(({ name }) => name);
  afterEach(async () => {
    store.close();
    await undeploy();
  });

  it('are made when asked for, once, and freed with their node', async () => {
    store = new PreviewStore();
    const flow = await deploy(chain('bci-epochs'));
    assert.match((await look('epochs')).notice, /Run the flow/);
    await flow.run(small());
    assert.equal(store.find('epochs').drawn, undefined);
    const [first, second] = await Promise.all([look('epochs'), look('epochs')]);
    assert.deepEqual(
      first.figures[0].bars.map(({ label, value }) => [label, value]),
      [
        ['left', 5],
        ['right', 5],
      ],
    );
    assert.equal(first.figures[0], second.figures[0]);
    assert.equal((await look('epochs', first.version)).figures, undefined);
    assert.match((await tracesOf(store.find('epochs'), { page: 99, place: Infinity })).title, /trial 10 of 10/);
    await flow.run(small(2));
    assert.ok((await look('epochs', first.version)).figures);
    await undeploy();
    assert.equal(store.find('epochs'), undefined);
  });

  it('stay small, however long the recording', async () => {
    store = new PreviewStore();
    send('source', simulate({ trials: 60, channels: 64 }));
    const preview = await look('source');
    assert.match(preview.figures[1].note, /spread over all/);
    assert.ok(JSON.stringify(preview).length < 150_000);
  });

  it('let data go that no one looks at, and say so', async () => {
    store = new PreviewStore({ keepMs: 0, mostBytes: Infinity });
    const reference = ((recording) => (send('source', recording), new WeakRef(recording.content)))(small());
    await sleep(2);
    store.sweep();
    assert.ok(await isFreed(reference));
    assert.match((await look('source')).notice, /let go/);
    assert.equal(store.outlineAt('epochs', ['source']).channels.length, 4);
  });

  it('keep only the latest chain once the data is too much', async () => {
    store = new PreviewStore({ keepMs: Infinity, mostBytes: 1000 });
    const latest = small(2);
    send('source', small());
    send('simulator', latest);
    send('epochs', await run(latest, ['epochs']));
    assert.deepEqual(
      ['source', 'simulator', 'epochs'].map((id) => Boolean(store.find(id).data)),
      [false, true, true],
    );
  });

  it('keep no training data for a model or a score', async () => {
    store = new PreviewStore();
    const reference = await (async () => {
      const model = await train(small(), ['epochs', 'log-power', 'lda']);
      send('model', model, 1);
      send('evaluate', await evaluate(model));
      return new WeakRef(model.history.source);
    })();
    assert.ok(await isFreed(reference));
    assert.deepEqual(
      [await names('model'), await names('evaluate')],
      [
        ['model', 'weights'],
        ['score', 'confusion', 'folds'],
      ],
    );
  });

  it('read no sample of a stream until someone looks', async () => {
    store = new PreviewStore();
    let reads = 0;
    const row = new Proxy([1, 2, 3], { get: (target, key) => (reads++, target[key]) });
    for (let first = 0; first < 300; first += 3) send('stream', { data: [row], rate: 100, stream: 'a', first });
    assert.equal(reads, 0);
    const { isLive, moving: figures } = await look('stream');
    assert.deepEqual([isLive, figures[0].rows[0].filter((value) => value !== null).length], [true, 3]);
  });

  it("show a decision's smoothed probabilities for every window, with its threshold", async () => {
    store = new PreviewStore();
    const flow = await deploy(chain({ type: 'bci-decision', threshold: 0.9, smoothing: 0, timeout: 600 }));
    const windows = (...times) => ({ classes: ['a', 'b'], times, probabilities: times.map(() => [0.4, 0.6]) });
    await flow.run(windows(1));
    await look('decision');
    flow.send(windows(1.1, 1.2));
    const { series, rules } = await until(async () => {
      const [chart] = (await look('decision')).moving;
      return chart.series[1].x.length === 3 && chart;
    }, 'three windows');
    assert.deepEqual([series[1].y, rules[0].at], [[0.6, 0.6, 0.6], 0.9]);
  });

  it('offer the events of data that the node failed on', async () => {
    store = new PreviewStore();
    const flow = await deploy(chain('bci-channels', { type: 'bci-epochs', events: 'T1' }));
    assert.match(await flow.error(small()), /no event named "T1"/);
    const { events } = store.outlineAt('epochs', ['channels']);
    assert.deepEqual(
      events.filter(([label]) => label !== 'rest'),
      [
        ['left', 5],
        ['right', 5],
      ],
    );
  });

  it('find a node that runs inside a subflow, and survive any payload', () => {
    store = new PreviewStore();
    send('instance-inner', small());
    assert.ok(store.find('inner').data);
    for (const payload of [null, undefined, 5, { confusion: 1, accuracy: 1 }, Object.create(null)])
      send('odd', payload);
    assert.deepEqual(store.find('odd').messages[0][1], 'an object');
  });
});
