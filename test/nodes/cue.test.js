const assert = require('node:assert/strict');
const { readdirSync } = require('node:fs');
const { join } = require('node:path');
const { read } = require('../..');
const { scratchFolder } = require('../support/data');
const { chain, deploy, undeploy } = require('../support/flow');
const { ramp } = require('../support/live');
const { runFlows } = require('../support/live-examples');
const { until } = require('../support/node-red');

const TIMES = { trials: 2, rest: 1, jitter: 0, cue: 0, imagine: 2 };
const PREDICTIONS = { classes: ['left', 'right'], labels: ['left'], probabilities: [[0.6, 0.4]], times: [0] };

describe('bci-cue', () => {
  afterEach(undeploy);

  it('waits for a stream where it feeds a recorder, and goes by the clock where it does not', async () => {
    const flow = await deploy([
      { id: 'fed', type: 'bci-cue', wires: [['change'], ['waits']] },
      ...chain({ type: 'change', rules: [] }, 'bci-record'),
      { id: 'alone', type: 'bci-cue', wires: [[], ['goes']] },
    ]);
    for (const id of ['fed', 'alone']) flow.send('start', id);
    assert.deepEqual(
      [(await flow.next('goes')).payload, (await flow.next('waits')).payload],
      ['phase:rest', 'phase:paused'],
    );
  });

  describe('with feedback, before bci-record', () => {
    let flow, folder, first;
    async function run(word, seconds, then) {
      flow.send(PREDICTIONS);
      flow.send(word);
      for (let count = 0; count < seconds; count++, first += 100) flow.send(ramp(first, 100, { replay: true }));
      if (then) (flow.send(then), flow.send(ramp((first += 100) - 100, 100, { replay: true })));
    }
    const sizeOf = ({ payload }) => [payload.events.length, payload.toPlain().data[0].length];

    beforeEach(async () => {
      [folder, first] = [scratchFolder(), 0];
      const cue = {
        type: 'bci-cue',
        ...TIMES,
        feedback: true,
        practice: 3,
        refit: 4,
        wires: [['record', 'chunks'], [], ['score']],
      };
      flow = await deploy(chain(cue, { type: 'bci-record', path: join(folder, 'a.bcirec') }));
    });

    it('has the calibration and all practice so far sent for each refit, and kept in one file', async () => {
      await run('start', 15);
      await run('practice', 21);
      const sent = [await flow.next(), await flow.next(), await flow.next()];
      assert.deepEqual(sent.map(sizeOf), [
        [4, 1300],
        [8, 2500],
        [10, 3100],
      ]);
      // Each marker still lies at its own sample, since a ramp's values are its indices.
      const { events, data } = sent[2].payload.toPlain();
      assert.deepEqual(
        events.map(({ onset }) => data[0][Math.round(100 * onset)]),
        [100, 400, 700, 1000, 1600, 1900, 2200, 2500, 2800, 3100],
      );
      await until(() => flow.received('score').at(-1)?.payload.state === 'done', 'the score');
      assert.deepEqual([flow.received('score').at(-1).payload.spoiled, flow.warnings('record')], [6, []]);
      await undeploy();
      assert.deepEqual(readdirSync(folder), ['a.bcirec']);
      assert.deepEqual((await read(join(folder, 'a.bcirec'))).toPlain().events, events);
    });

    it('trains nothing on practice alone, or on half a calibration', async () => {
      await run('practice', 21);
      await run('start', 5, 'stop');
      await until(() => /cancelled/.test(flow.status('record').text), 'the status');
      assert.deepEqual(flow.received(), []);
      assert.deepEqual(flow.warnings('record'), ['No refit, since this recording has no calibration.']);
      assert.deepEqual(readdirSync(folder), ['a-2.bcirec', 'a.bcirec']);
    });

    it('takes no feedback for a start', async () => {
      flow.send({ ...PREDICTIONS, times: undefined });
      flow.send('Bad', 'cue', { error: { message: 'Bad' } });
      assert.match(await flow.error({ ...PREDICTIONS, probabilities: [[2, 3]] }), /from 0 to 1/);
      flow.send(ramp(0, 100));
      assert.equal((await flow.next('chunks')).calibration, 'idle');
    });
  });
});

describe("the subject's page", () => {
  let red;
  before(async () => {
    const cue = { type: 'bci-cue', ...TIMES, x: 0, y: 0 };
    red = await runFlows([
      { id: 'tab', type: 'tab' },
      { ...cue, id: 'shut', z: 'tab', wires: [] },
      { id: 'sub', type: 'subflow', name: 'Visit', in: [], out: [] },
      { ...cue, id: 'inner', z: 'sub', buttons: true, imagine: 600, wires: [] },
      ...['one', 'two'].map((id) => ({ id, z: 'tab', x: 0, y: 0, type: 'subflow:sub', wires: [] })),
    ]);
  });
  after(() => red.stop());

  const press = async (node, headers = { 'X-BCI-Page': '1' }) =>
    (await fetch(`${red.origin}/bci/cue/press/start?node=${node}`, { method: 'POST', headers })).status;
  async function phaseOf(node) {
    let text = '';
    for await (const bytes of (await fetch(`${red.origin}/bci/cue/events?node=${node}`)).body) {
      const found = (text += Buffer.from(bytes)).match(/data: {"phase":"(\w+)"/);
      if (found) return found[1];
    }
  }

  it('is read-only unless its node allows the buttons', async () => {
    assert.deepEqual([await press('shut'), await press('one-inner', {}), await press('gone')], [403, 400, 404]);
    assert.deepEqual([await phaseOf('shut'), await phaseOf('one-inner'), red.errors()], ['idle', 'idle', []]);
  });

  it('has its own address for each instance of a subflow', async () => {
    assert.equal(await press('two-inner'), 204);
    await red.until(async () => (await phaseOf('two-inner')) === 'imagine');
    assert.deepEqual([await phaseOf('one-inner'), await phaseOf('inner')], ['idle', 'imagine']);
  });
});
