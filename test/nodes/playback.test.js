const assert = require('node:assert/strict');
const { join } = require('node:path');
const { mock } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { Recorder } = require('../../dist/src/live/record/recorder');
const { LiveSubject } = require('../../dist/src/live/sources/subject');
const { waitingChunks } = require('../../dist/nodes/runtime/glue/queue');
const { simulate } = require('../../dist/src/simulator/simulate');
const { scratchFolder } = require('../support/data');
const { chain, deploy, undeploy } = require('../support/flow');
const { ramp } = require('../support/live');
const { until } = require('../support/node-red');

const SIMULATOR = { type: 'bci-simulator', live: true, speed: 'max', channels: 'C3, C4', rate: 100, chunk: 0.1 };

describe('playing live', () => {
  afterEach(undeploy);

  it('bci-source plays a file that bci-record gives back unchanged', async () => {
    const recorder = new Recorder({ path: join(scratchFolder(), 'a'), begin: 'stream', limit: 1 });
    recorder.add(ramp(0, 333, { events: [{ onset: 1.25, duration: 1, label: 'a' }] }), 0);
    recorder.add(ramp(400, 200, { events: [{ onset: 0, label: 'b' }] }), 0);
    const { recording, path } = await recorder.finish();
    const flow = await deploy(chain({ type: 'bci-source', path, live: true, speed: 'max' }, 'bci-record'));
    assert.deepEqual((await flow.run(1)).toPlain(), recording.toPlain());
    await until(() => flow.status('source').text === 'played 5 s', 'the status');
  });

  const stops = { '"stop"': (flow) => flow.send('stop'), 'its button': (flow) => flow.node('simulator').receive({}) };
  for (const [name, stop] of Object.entries(stops)) {
    it(`bci-simulator stops at ${name}, and then starts a new stream`, async () => {
      const flow = await deploy(chain({ ...SIMULATOR, cues: 'input', speed: 5 }));
      const { stream } = await flow.run(1);
      stop(flow);
      while (!(await flow.next()).complete);
      const next = await flow.run(1);
      assert.deepEqual([next.first, next.stream === stream], [0, false]);
    });
  }

  it('bci-simulator makes no more samples after a deploy', async () => {
    const flow = await deploy(chain({ ...SIMULATOR, cues: 'input' }));
    await flow.run(1);
    await undeploy();
    const next = mock.method(LiveSubject.prototype, 'next');
    await sleep(30);
    next.mock.restore();
    assert.equal(next.mock.callCount(), 0);
  });

  it('waits for a slow model, rather than fill its queue', async () => {
    const stages = ['bci-epochs', 'bci-filter-bank', 'bci-log-power', 'bci-lda'];
    const flow = await deploy([
      ...chain(...stages, { type: 'bci-model', hop: 0.01, wires: [['out'], ['kept']] }),
      { ...SIMULATOR, id: 'player', cues: 'input', chunk: 10, duration: 500, wires: [['model']] },
    ]);
    flow.send(simulate({ channels: 'C3, C4', rate: 100, trials: 10 }));
    await flow.next('kept');
    flow.send('start', 'player');
    let [windows, most] = [0, 0];
    for (let msg = {}; !msg.complete; most = Math.max(most, waitingChunks())) {
      msg = await flow.next();
      windows += msg.payload.times.length;
    }
    assert.equal(windows, 50000 - 200 + 1);
    assert.ok(most <= 36, `${most} chunks waited`);
  });

  it('bci-simulator obeys bci-cue, and warns of a class that it does not know', async () => {
    const cue = {
      type: 'bci-cue',
      classes: 'left, right, sing',
      trials: 8,
      seed: 1,
      wires: [['record'], ['simulator']],
    };
    const flow = await deploy(chain({ ...SIMULATOR, cues: 'input', difficulty: 0 }, cue, 'bci-record'));
    flow.send('start', 'cue');
    const { data, events } = (await flow.run('start')).toPlain();
    const power = (row, { onset }) => {
      const start = Math.round(100 * onset) + 100;
      return row.slice(start, start + 300).reduce((sum, value, at) => sum + (value - row[start + at - 2]) ** 2, 0);
    };
    const ratio = (label) => {
      const own = events.filter((event) => event.label === label);
      return own.reduce((sum, event) => sum + Math.log(power(data[0], event) / power(data[1], event)), 0) / own.length;
    };
    assert.ok(ratio('left') > ratio('right') + 0.4, `${ratio('left')} and ${ratio('right')}`);
    assert.deepEqual(flow.warnings('simulator'), [
      'The simulated subject rests at the cue "sing". It knows left, right.',
    ]);
  });
});
