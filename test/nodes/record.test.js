const assert = require('node:assert/strict');
const { readdirSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { read } = require('../../dist/src/formats/read');
const { scratchFolder } = require('../support/data');
const { chain, deploy, undeploy } = require('../support/flow');
const { ramp } = require('../support/live');
const { until } = require('../support/node-red');

const chunk = (first, length = 100, fields = {}) => ramp(first, length, { replay: true, ...fields });
const sendAll = (flow, ...payloads) => payloads.forEach((payload) => flow.send(payload));
const CUE = { type: 'bci-cue', trials: 2, rest: 1, jitter: 0, cue: 0.5, imagine: 2 };

describe('bci-record', () => {
  afterEach(undeploy);

  it('records from the first chunk to "stop", under the working directory', async () => {
    const folder = scratchFolder();
    const flow = await deploy(chain({ type: 'bci-record', path: 'runs/a' }), { fileWorkingDirectory: folder });
    sendAll(flow, chunk(0), 'left', chunk(100), { label: 'stop', sample: 30 }, 'stop');
    const { payload, recordingFile } = await flow.next();
    assert.equal(recordingFile, join(folder, 'runs', 'a.bcirec'));
    assert.deepEqual(payload.toPlain().data, ramp(0, 200).data);
    assert.deepEqual(
      payload.events.map(({ onset, label }) => `${onset} ${label}`),
      ['0.3 stop', '1 left'],
    );
    assert.deepEqual((await read(recordingFile)).toPlain(), payload.toPlain());

    sendAll(flow, chunk(200), 'start', chunk(300), 'stop');
    const second = await flow.next();
    assert.deepEqual(
      [second.payload.toPlain().data, second.recordingFile.slice(-10)],
      [ramp(300, 100).data, 'a-2.bcirec'],
    );
  });

  it('waits for "start" when it is told to, and the button starts and stops it', async () => {
    const flow = await deploy(chain({ type: 'bci-record', begin: 'command' }));
    flow.send(chunk(0));
    assert.match(await flow.error('stop'), /Nothing has been recorded/);
    assert.match(await flow.error(5), /Found 5 where it needs a live chunk/);
    flow.node('record').receive({});
    flow.send(chunk(100));
    flow.node('record').receive({});
    assert.deepEqual((await flow.next()).payload.toPlain().data, ramp(100, 100).data);
  });

  it('sends a recording at its limit, and loses no sample to the next', async () => {
    const flow = await deploy(chain({ type: 'bci-record', limit: 0.0032 }));
    sendAll(flow, chunk(0), chunk(100), chunk(200), 'stop');
    assert.deepEqual((await flow.next()).payload.toPlain().data, ramp(0, 200).data);
    assert.deepEqual((await flow.next()).payload.toPlain().data, ramp(200, 100).data);
    assert.match(flow.warnings('record')[0], /has reached 0.0032 MB/);
  });

  it('leaves a whole file on a deploy', async () => {
    const folder = scratchFolder();
    const flow = await deploy(chain({ type: 'bci-record', path: join(folder, 'a.bcirec') }));
    flow.send(chunk(0));
    await undeploy();
    assert.deepEqual((await read(join(folder, readdirSync(folder)[0]))).toPlain().data, ramp(0, 100).data);
  });

  it('raises an error while it cannot write, and still sends the recording', async () => {
    const file = join(scratchFolder(), 'file');
    writeFileSync(file, '');
    const flow = await deploy(chain({ type: 'bci-record', path: join(file, 'runs', 'a.bcirec') }));
    assert.match(await flow.error(chunk(0)), /Cannot write .* goes on in memory/);
    flow.send(chunk(100));
    assert.match(await flow.error('stop'), /The whole recording was sent on/);
    assert.deepEqual((await flow.next()).payload.toPlain().data, ramp(0, 200).data);
  });

  describe('after bci-cue', () => {
    const wirings = {
      'its chunks': [['record'], []],
      'both its outputs': [['record'], ['record']],
    };
    for (const [name, wires] of Object.entries(wirings)) {
      it(`records just the calibration from ${name}`, async () => {
        const flow = await deploy(chain({ ...CUE, wires }, 'bci-record'));
        sendAll(flow, chunk(0), 'start', ...Array.from({ length: 20 }, (_, at) => chunk(100 + 100 * at)));
        const { payload, calibration } = await flow.next();
        assert.deepEqual([payload.toPlain().data, calibration], [ramp(100, 1500).data, undefined]);
        assert.deepEqual(
          payload.events.map(({ onset, duration }) => `${onset}+${duration}`),
          ['1.5+2', '5+2', '8.5+2', '12+2'],
        );
        assert.deepEqual(payload.events.map(({ label }) => label).sort(), ['left', 'left', 'right', 'right']);
      });
    }

    it('sends a cancelled calibration only when asked', async () => {
      const flow = await deploy(chain(CUE, 'bci-record'));
      sendAll(flow, 'start', chunk(0, 400), 'stop', chunk(400));
      await until(() => /cancelled/.test(flow.status('record').text), 'the status');
      assert.deepEqual(flow.received(), []);
      assert.equal((await flow.run('stop', 'record')).events.length, 1);
    });
  });
});
