const assert = require('node:assert/strict');
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Recorder } = require('../../dist/src/live/record/recorder');
const { simulate } = require('../../dist/src/simulator/simulate');
const { scratchFolder } = require('../support/data');
const { chain, deploy, undeploy } = require('../support/flow');
const { exampleFlows, runFlows } = require('../support/live-examples');
const { startMosquitto } = require('../support/mosquitto');

describe('several machines and a real Mosquitto', () => {
  let broker, machines;
  beforeEach(async () => ([broker, machines] = [await startMosquitto(), []]));
  afterEach(async () => {
    await Promise.all(machines.map((machine) => machine.stop()));
    await broker.stop();
    await undeploy();
  });
  const start = async (example, tab, changes, userDir) => {
    const flows = exampleFlows(example, { tab, changes });
    flows.find(({ type }) => type === 'mqtt-broker').port = broker.port;
    machines.push(await runFlows(flows, { userDir, settings: { mqttReconnectTime: 500 } }));
    return machines.at(-1);
  };

  it('a Pi gets a model for its calibration, and recovers after the broker restarts', async () => {
    const EXAMPLE = 'Raspberry Pi and workstation';
    const changes = {
      'pi-subject': { speed: 30, difficulty: 0 },
      'pi-model': { hop: 1 },
      'pi-decision': { send: 'always', timeout: 60 },
    };
    const modelOf = ({ userDir }) => readFileSync(join(userDir, 'pi-model.json'), 'utf8');
    const obeys = async (pi, hand) => {
      await pi.click(`pi-${hand}`);
      const from = pi.heard('pi-command').length + 20;
      await pi.until(() => pi.heard('pi-command').length >= from + 60);
      const commands = pi.heard('pi-command').slice(from, from + 60);
      const given = commands.map(({ payload }) => payload).filter((command) => command !== 'none');
      assert.ok(given.filter((command) => command === hand).length > given.length / 2, `${hand} gave ${given}`);
    };
    const pi = await start(EXAMPLE, 'pi', changes);
    const lab = await start(EXAMPLE, 'lab', { 'lab-rehearse': { hop: 1 } });
    await broker.subscribed(2);
    await pi.click('pi-start');
    await pi.until(() => pi.heard('pi-kept').length === 1 && lab.heard('lab-score').length === 1);
    assert.ok(lab.heard('lab-score')[0].payload.accuracy > 0.8);
    await obeys(pi, 'left');

    await broker.stop();
    await obeys(pi, 'right');
    await pi.click('pi-stop');
    const first = modelOf(pi);
    await lab.stop();
    await broker.start();
    await broker.subscribed(1);

    // A Pi with an empty disk gets the retained model, though the workstation is off.
    const fresh = await start(EXAMPLE, 'pi', changes);
    await fresh.until(() => fresh.heard('pi-kept').length === 1);
    assert.equal(modelOf(fresh), first);
    await obeys(fresh, 'left');
    await fresh.stop();

    // The first Pi calibrates again, over its new connection. The workstation trains when it comes back.
    await pi.click('pi-start');
    await start(EXAMPLE, 'lab', { 'lab-rehearse': { hop: 1 } });
    // It may first train again on the earlier calibration, which is retained.
    const trialsOf = (model) => String(JSON.parse(model).fingerprints);
    await pi.until(() => trialsOf(modelOf(pi)) !== trialsOf(first));
    await obeys(pi, 'right');
  });

  it('subjects are shared among workers, and a run that the broker lost can be repeated', async () => {
    const EXAMPLE = 'Many subjects over MQTT';
    const folder = scratchFolder();
    const stages = ['bci-filter-bank', { type: 'bci-csp', pairs: 2 }, 'bci-log-power', 'bci-lda', 'bci-evaluate'];
    const local = await deploy(chain('bci-source', { type: 'bci-epochs', events: 'T1=left, T2=right' }, ...stages));
    const expected = [];
    for (const subject of [1, 2, 3, 4]) {
      const name = `S00${subject}`;
      for (const run of ['04', '08', '12']) {
        const plain = simulate({ subject, seed: +run, trials: 10, channels: 8, rate: 160, difficulty: 0.7 }).toPlain();
        const recorder = new Recorder({ path: join(folder, name, `R${run}`), begin: 'stream', limit: 99 });
        recorder.add(
          { ...plain, events: plain.events.map((own) => ({ ...own, label: own.label === 'left' ? 'T1' : 'T2' })) },
          0,
        );
        await recorder.finish();
      }
      local.send(undefined, 'source', { filename: join(folder, name, 'R{04,08,12}.bcirec') });
      expected.push([(await local.next()).payload.accuracy]);
    }
    assert.ok(new Set(expected.flat()).size > 1);
    writeFileSync(
      join(folder, 'S005.csv'),
      `time,C3,C4\n${[...Array(500).keys()].map((at) => `${at / 100},${at % 7},${at % 5}`).join('\n')}`,
    );
    writeFileSync(join(folder, 'S006.edf'), 'not a recording');

    const study = await start(EXAMPLE, 'study', { 'study-read': { path: folder } });
    const whole = () =>
      study.heard('study-scores').filter(({ payload }) => !payload.holes.some(({ reason }) => /has come/.test(reason)));
    const check = async (count) => {
      await study.until(() => whole().length >= count);
      const { pipelines, table, holes } = whole().at(-1).payload;
      assert.deepEqual([pipelines, table], [['CSP'], [...expected, [null], [null]]]);
      assert.match(holes[0].reason, /event/);
      assert.match(holes[1].reason, /S006\.edf/);
    };
    await start(EXAMPLE, 'worker');
    await start(EXAMPLE, 'worker');
    await broker.subscribed(3);
    await study.click('study-start');
    await check(1);
    assert.equal(broker.receivers('bci/jobs/').size, 2);

    await broker.stop();
    await study.until(() => /Disconnected from broker/.test(study.log()));
    await study.click('study-start');
    await study.until(() => study.log().match(/\[error\].*S006/g).length === 2);
    const before = whole().length;
    await broker.start();
    await broker.subscribed(3);
    await study.click('study-start');
    await check(before + 1);
  });
});
