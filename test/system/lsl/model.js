// Run by ../lsl.test.js.
const assert = require('node:assert/strict');
const { deploy, chain, undeploy } = require('../../support/flow');
const { assertIsolated, startLiblsl } = require('../../support/liblsl');
const { exampleFlows, runFlows } = require('../../support/live-examples');
const { range } = require('../../support/lsl');
const { until } = require('../../support/node-red');

assertIsolated();

const RATE = 128;
const NAMES = ['C3', 'Cz', 'C4', 'Pz'];
const channels = NAMES.map((label) => ({ label, type: 'EEG', unit: 'microvolts' }));
const AMP = { name: 'Amp', type: 'EEG', count: 4, rate: RATE, format: 'float32', source: 'amp', channels };

let seed = 12345;
const noise = () => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5;
/** Rows of noise, louder at C3 for "left" and at C4 for "right". */
const imagine = (label, count, gain) =>
  range(0, count).map(() =>
    NAMES.map((name) => Math.fround(20 * noise() * (name === { left: 'C3', right: 'C4' }[label] ? gain : 1))),
  );
const columns = (rows) => NAMES.map((_, channel) => rows.map((row) => row[channel]));

describe('a real liblsl outlet and a model', () => {
  const stops = [];
  afterEach(async () => {
    await undeploy();
    await Promise.all(stops.splice(0).map((stop) => stop()));
  });

  async function amplifier() {
    const lsl = startLiblsl();
    stops.push(lsl.kill);
    await lsl.call('outlet', AMP);
    assert.ok(await lsl.call('await_inlet', { name: 'Amp' }));
    let sent = 0;
    const push = (rows) => lsl.call('push', { name: 'Amp', rows, time: 1000 + (sent += rows.length) / RATE });
    return { ...lsl, push };
  }

  it('gives the probabilities of the same windows sent as trials, before and after a restart', async () => {
    const [WINDOW, HOP] = [RATE, RATE / 4];
    const flow = await deploy([
      ...chain('bci-filter-bank', 'bci-csp', 'bci-log-power', { type: 'bci-lda', wires: [['live', 'batch']] }),
      { id: 'in', type: 'bci-lsl-in', hosts: '127.0.0.1', wires: [['live']] },
      { id: 'live', type: 'bci-model', hop: HOP / RATE, wires: [['out'], ['kept']] },
      { id: 'batch', type: 'bci-model', wires: [['expected'], ['kept']] },
    ]);
    const labels = range(0, 60).map((at) => (at % 2 ? 'left' : 'right'));
    // So slight a difference keeps the probabilities off 0 and 1, where they would hide a changed sample.
    flow.send({
      data: labels.map((label) => columns(imagine(label, WINDOW, 1.1))),
      labels,
      rate: RATE,
      channels: NAMES,
    });
    await flow.next('kept');
    await flow.next('kept');
    for (const run of [0, 1]) {
      const lsl = await amplifier();
      const rows = imagine('left', 30 * RATE, 1);
      const live = [];
      for (let at = 0; at < rows.length; at += WINDOW) {
        for (const [from, to] of [
          [0, 1],
          [1, 50],
          [50, WINDOW],
        ])
          await lsl.push(rows.slice(at + from, at + to));
        while (live.length <= at / HOP) {
          const { times, probabilities } = (await flow.next()).payload;
          live.push(...times.map((time, index) => ({ time, probability: probabilities[index][0] })));
        }
      }
      await lsl.kill();
      const starts = range(0, (rows.length - WINDOW) / HOP + 1).map((index) => index * HOP);
      const data = starts.map((start) => columns(rows.slice(start, start + WINDOW)));
      flow.send({ data, rate: RATE, channels: NAMES }, 'batch');
      const { probabilities } = (await flow.next('expected')).payload;
      // No window spans the restart: the first one after it ends a whole window later.
      assert.deepEqual(
        live.map(({ time }) => time),
        starts.map((start) => (run * rows.length + start + WINDOW) / RATE),
      );
      assert.ok(probabilities.filter(([first]) => first > 0.01 && first < 0.99).length > starts.length / 2);
      const worst = Math.max(...live.map(({ probability }, index) => Math.abs(probability - probabilities[index][0])));
      assert.ok(worst < 1e-9, `they differ by ${worst}`);
    }
  });

  it('runs the example: cues out, calibration, and decisions back to the subject', async () => {
    const changes = { 'lsl-cue': { trials: 8, rest: 3, jitter: 0, imagine: 3 } };
    const red = await runFlows(exampleFlows('Lab Streaming Layer', { changes }));
    stops.push(red.stop);
    const lsl = await amplifier();
    const [cues, decisions] = ['Node-RED cues', 'Node-RED decisions'];
    for (const name of [cues, decisions]) for (const step of ['inlet', 'subscribe']) await lsl.call(step, { name });
    let thought = 'left';
    /** A quarter of a second of signal, and the next marker if there is one. */
    const live = async (name) => {
      await lsl.push(imagine(thought, RATE / 4, 4));
      return (await lsl.call('pull', { name, seconds: 0.03 }))?.label;
    };
    await live(cues);
    await red.click('lsl-start');
    await red.until(async () => {
      const cue = await live(cues);
      thought = cue ?? thought;
      return red.heard('lsl-score').length > 0;
    }, 120);
    for (thought of ['left', 'right', 'left']) await until(async () => (await live(decisions)) === thought, thought);
    assert.deepEqual(red.errors(), []);
  });
});
