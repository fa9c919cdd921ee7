const assert = require('node:assert/strict');
const { readdirSync, statSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { read } = require('../../dist/src/formats/read');
const { simulate } = require('../../dist/src/simulator/simulate');
const { scratchFolder } = require('../support/data');
const { REPORT, runFlows } = require('../support/live-examples');

const SUBJECT = { channels: 64, rate: 250, trials: 10 };
const COUNT = 'return { payload: msg.payload.first + msg.payload.data[0].length };';
const flows = (playback) =>
  [
    { id: 'subject', type: 'bci-simulator', ...SUBJECT, live: true, ...playback, wires: [['record', 'count']] },
    { id: 'record', type: 'bci-record', path: 'runs/run.bcirec', wires: [['recording']] },
    { id: 'count', type: 'function', func: COUNT, outputs: 1, wires: [['sent']] },
    { id: 'sent', type: 'function', func: REPORT, outputs: 0, wires: [] },
    { id: 'recording', type: 'function', func: REPORT, outputs: 0, wires: [] },
  ]
    .map((node) => ({ ...node, z: 'tab', x: 0, y: 0 }))
    .concat({ id: 'tab', type: 'tab' });

describe('bci-record in a real Node-RED', () => {
  let whole, red;
  before(() => (whole = simulate(SUBJECT).toPlain()));
  afterEach(() => red.stop());

  /** Gives how many samples the file has, all of which must be the first that were sent. */
  async function samplesIn(path) {
    const { data, events, segments } = (await read(path, {}, () => undefined)).toPlain();
    const { length } = data[0];
    assert.deepEqual([data, segments], [whole.data.map((row) => row.slice(0, length)), undefined]);
    const onsets = (all) =>
      all.map(({ onset, label }) => [Math.round(250 * onset), label]).filter(([at]) => at < length);
    assert.deepEqual(onsets(events), onsets(whole.events));
    return length;
  }

  it('loses at most a second to kill -9, and leaves each earlier file alone', async () => {
    const userDir = scratchFolder();
    const lengths = new Map();
    for (let round = 1; round <= 8; round++) {
      red = await runFlows(flows({}), { userDir });
      await red.post('/bci/subject/run');
      await red.until(() => red.heard('sent').at(-1)?.payload > 300);
      await sleep(4000 * Math.random());
      await red.stop('SIGKILL');
      const path = join(userDir, 'runs', round === 1 ? 'run.bcirec' : `run-${round}.bcirec`);
      lengths.set(path, await samplesIn(path));
      const lost = red.heard('sent').at(-1).payload - lengths.get(path);
      assert.ok(lost <= 250, `${lost} samples were lost`);
      console.log(`      round ${round}: ${lengths.get(path)} samples kept, ${Math.max(0, lost)} lost`);
    }
    assert.equal(readdirSync(join(userDir, 'runs')).length, 8);
    for (const [path, length] of lengths) assert.equal(await samplesIn(path), length);
  });

  it('sends the whole recording when the system refuses to let the file grow', async () => {
    red = await runFlows(flows({ speed: 'max' }), { command: ['prlimit', '--fsize=1000000', process.execPath] });
    await red.post('/bci/subject/run');
    await red.until(() => red.heard('recording').length > 0 && /not all on disk/.test(red.log()));
    assert.match(red.heard('recording')[0].payload, new RegExp(`^Recording: ${whole.data[0].length / 250} s, 64 ch`));
    const path = join(red.userDir, 'runs', 'run.bcirec');
    assert.equal(statSync(path).size, 1e6);
    assert.ok((await samplesIn(path)) > 1500);
  });
});
