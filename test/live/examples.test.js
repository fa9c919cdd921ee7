const assert = require('node:assert/strict');
const { createSocket } = require('node:dgram');
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { read } = require('../../dist/src/formats/read');
const { Random } = require('../../dist/src/stats/random');
const { exampleFlows, runFlows } = require('../support/live-examples');
const { freePort } = require('../support/node-red');

describe('live examples', () => {
  let red;
  afterEach(() => red.stop());

  it('go from cues to live decisions on the simulator, from one click', async () => {
    const changes = {
      'loop-subject': { speed: 'max', difficulty: 0 },
      'loop-cue': { seed: 1 },
      'loop-trial': { seed: 2, trials: 10 },
      'loop-rehearse': { hop: 0.5 },
      'loop-model': { hop: 0.5 },
      'loop-decision': { send: 'always', timeout: 5 },
      'loop-stop': { wires: [['loop-to-cues2', 'loop-asked']] },
    };
    red = await runFlows(exampleFlows('Calibrate and decide live', { changes }));
    await red.click('loop-start');
    await red.until(() => red.heard('loop-score').length > 0 && red.heard('loop-asked').at(-1)?.payload === 'stop');
    const asked = red.heard('loop-asked').slice(0, -1);
    const last = asked.at(-1).cue.sample / 250 + 4;
    await red.until(() => red.heard('loop-command').some(({ decision }) => decision.time >= last));
    const commands = red.heard('loop-command');
    const followed = asked.filter(({ payload, cue }) => {
      const { payload: command } = commands.find(({ decision }) => decision.time >= cue.sample / 250 + 3.5);
      return command === payload;
    });
    assert.deepEqual([asked.length, red.errors()], [20, []]);
    assert.ok(followed.length >= 15, `${followed.length} of 20 cues gave their command`);
    assert.ok(red.heard('loop-score')[0].payload.accuracy > 0.8);
  });

  it('go from a stream to a moving bar with no training', async () => {
    const changes = { 'starter-subject': { speed: 20, difficulty: 0 }, 'starter-decision': { timeout: 60 } };
    red = await runFlows(exampleFlows('Decide with no training', { changes }));
    await red.click('starter-start');
    for (const [hand, end] of [
      ['left', /^●·{20}$/],
      ['right', /^·{20}●$/],
    ]) {
      await red.until(() => red.heard('starter-bar').length > 150);
      await red.click(`starter-${hand}`);
      const from = red.heard('starter-bar').length;
      await red.until(
        () =>
          red
            .heard('starter-bar')
            .slice(from)
            .some(({ payload }) => end.test(payload)),
        60,
      );
    }
    assert.deepEqual(red.errors(), []);
  });

  it("calibrate from the OpenBCI GUI's packets, decide, and halt when they stop", async () => {
    const port = await freePort();
    const changes = {
      'headset-udp': { port },
      'headset-stream': { timeout: 600 },
      'headset-cue': { trials: 5, rest: 2.2, jitter: 0, imagine: 2.5, seed: 1 },
      'headset-rehearse': { hop: 0.5 },
      // The packets are noise, so any leader must do.
      'headset-decision': { threshold: 0, dwell: 0, refractory: 0 },
    };
    red = await runFlows(exampleFlows('Headset over UDP', { changes }));
    await red.until(() => /udp listener at/i.test(red.log()));
    await red.click('headset-start');
    const socket = createSocket('udp4');
    await new Promise((resolve) => socket.bind(0, '127.0.0.1', resolve));
    const [random, sent] = [new Random(1), new Set()];
    const latest = () => red.log().split('HEARD').at(-1);
    const decided = () => red.heard('headset-left').length + red.heard('headset-right').length > 0;
    const isStopped = () => decided() && /headset-halt.*"stopped"/.test(latest());
    for (let packet = 0; packet < 5000 && !isStopped(); packet++) {
      const data = Array.from({ length: 8 }, () =>
        Array.from({ length: 50 }, () => +(10 * random.normal()).toFixed(3) + 0),
      );
      data[0].forEach((value, at) => sent.add(`${value} ${data[7][at]}`));
      socket.send(`${JSON.stringify({ type: 'timeSeriesRaw', data })}\r\n`, port, '127.0.0.1');
      await sleep(8);
      // A packet that is still on its way may end the command as rest. Then the packets go on until the next.
      if (/headset-(left|right)/.test(latest())) await red.until(() => /headset-halt/.test(latest()));
    }
    socket.close();

    const { data, events, channels } = (await read(join(red.userDir, 'recordings/calibration.bcirec'))).toPlain();
    assert.deepEqual([isStopped(), events.length, channels[2], red.errors()], [true, 20, 'C3', []]);
    assert.ok(data[0].every((value, at) => sent.has(`${value} ${data[7][at]}`)));
    assert.ok(existsSync(join(red.userDir, 'headset-model.json')));
  });
});
