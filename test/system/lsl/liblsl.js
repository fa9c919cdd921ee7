// Run by ../lsl.test.js.
const assert = require('node:assert/strict');
const { localClock } = require('../../../dist/src/live/sources/lsl/clock');
const { deploy, undeploy } = require('../../support/flow');
const { assertIsolated, startLiblsl } = require('../../support/liblsl');
const { joined, placedEvents, range } = require('../../support/lsl');
const { until } = require('../../support/node-red');

assertIsolated();

const hosts = '127.0.0.1';
const RATE = 160;
const channels = ['C3', 'Cz', 'C4'].map((label) => ({ label, type: 'EEG', unit: 'microvolts' }));
const AMP = { name: 'Amp', type: 'EEG', count: 3, rate: RATE, format: 'float32', source: 'amp', channels };
const row = (at) => channels.map((_, channel) => Math.fround(40 * Math.sin(at * at * (channel + 1) + 1)));
const columns = (rows) => channels.map((_, channel) => rows.map((values) => values[channel]));

const started = [];
const liblsl = (options) => started[started.push(startLiblsl(options)) - 1];

/** In chunks of changing size, as from an amplifier whose first sample was at `start`. */
async function play(lsl, rows, start, from = 0) {
  for (let at = 0, size = 1; at < rows.length; at += size, size = (size * 7) % 61) {
    const chunk = rows.slice(at, at + size);
    await lsl.call('push', { name: 'Amp', rows: chunk, time: start + (from + at + chunk.length - 1) / RATE });
  }
}

async function listen(options) {
  const flow = await deploy([{ id: 'in', type: 'bci-lsl-in', hosts, ...options, wires: [['out']] }]);
  const chunks = () => flow.received().map(({ payload }) => payload);
  return { ...flow, chunks, count: (count) => until(() => joined(chunks())[0].length >= count, `${count} samples`) };
}

afterEach(async () => {
  await undeploy();
  await Promise.all(started.splice(0).map((lsl) => lsl.kill()));
});

describe('bci-lsl-in, from liblsl', () => {
  it('loses and changes no sample in ten minutes of signal', async () => {
    const lsl = liblsl();
    await lsl.call('outlet', AMP);
    const flow = await listen();
    await lsl.call('await_inlet', { name: 'Amp' });
    const rows = range(0, 600 * RATE).map(row);
    await play(lsl, rows, 1000);
    await flow.count(rows.length);
    assert.deepEqual(joined(flow.chunks()), columns(rows));
    assert.ok(flow.chunks().every(({ gap }) => !gap));
  });

  it('reads every numeric format', async () => {
    const lsl = liblsl();
    for (const format of ['float32', 'double64', 'int8', 'int16', 'int32', 'int64']) {
      await lsl.call('outlet', { ...AMP, name: format, format });
      const flow = await listen({ stream: format });
      await lsl.call('await_inlet', { name: format });
      await lsl.call('push', {
        name: format,
        rows: [
          [1, -2, 3],
          [-128, 127, 0],
        ],
      });
      await flow.count(2);
      assert.deepEqual(
        joined(flow.chunks()),
        [
          [1, -128],
          [-2, 127],
          [3, 0],
        ],
        format,
      );
      await undeploy();
    }
  });

  it('places markers on their samples, where the three clocks are hours apart', async () => {
    const [amp, cues] = [liblsl({ clockAhead: 5000 }), liblsl({ clockAhead: 12_000 })];
    await amp.call('outlet', AMP);
    await cues.call('outlet', { name: 'Cues', type: 'Markers', count: 1, rate: 0, format: 'string' });
    assert.ok((await cues.call('clock')) - localClock() > 11_000);
    const flow = await listen({ markers: 'Cues' });
    await Promise.all([amp.call('await_inlet', { name: 'Amp' }), cues.call('await_inlet', { name: 'Cues' })]);
    const start = localClock();
    const expected = [
      ['left', 0],
      ['right', 333],
      ['left', 799],
    ];
    await play(amp, range(0, 400).map(row), start + 5000);
    for (const [label, index] of expected)
      await cues.call('push', { name: 'Cues', rows: [[label]], time: start + 12_000 + index / RATE });
    await play(amp, range(400, 800).map(row), start + 5000, 400);
    await until(() => placedEvents(flow.chunks()).length === 3, 'the markers');
    assert.deepEqual(placedEvents(flow.chunks()), expected);
  });

  it('sends no marker that was not pushed, when an outlet closes', async () => {
    const lsl = liblsl();
    await lsl.call('outlet', { name: 'Cues', type: 'Markers', count: 1, rate: 0, format: 'string' });
    const flow = await listen({ stream: 'Cues' });
    await lsl.call('await_inlet', { name: 'Cues' });
    const labels = range(0, 300).map((at) => (at % 3 ? 'left' : 'right'));
    for (const label of labels) await lsl.call('push', { name: 'Cues', rows: [[label]] });
    await until(() => flow.received().length === labels.length, 'the markers');
    await lsl.call('close', { name: 'Cues' });
    await until(() => /lost/.test(flow.status('in').text), 'the loss');
    assert.deepEqual(flow.chunks(), labels);
  });

  it('recovers when the outlet is closed, killed or frozen, and another takes over', async () => {
    const flow = await listen();
    const endings = [(lsl) => lsl.call('close', { name: 'Amp' }), (lsl) => lsl.kill(), (lsl) => lsl.signal('SIGSTOP')];
    for (const [run, end] of [...endings, () => {}].entries()) {
      const lsl = liblsl();
      await lsl.call('outlet', AMP);
      assert.ok(await lsl.call('await_inlet', { name: 'Amp' }));
      await play(lsl, range(100 * run, 100 * run + 100).map(row), 1000);
      await flow.count(100 * run + 100);
      await end(lsl);
    }
    const chunks = flow.chunks();
    assert.deepEqual(joined(chunks), columns(range(0, 400).map(row)));
    assert.deepEqual(
      chunks.filter(({ gap }) => gap).map(({ first }) => first),
      [100, 200, 300],
    );
    assert.deepEqual([new Set(chunks.map(({ stream }) => stream)).size, flow.received('caught')], [1, []]);
  });
});

describe('bci-lsl-out, to liblsl', () => {
  const outlet = (stream) => ({ id: stream, type: 'bci-lsl-out', stream, hosts });
  const subscribed = (flow) => until(() => /^1 inlet/.test(flow.status('Decisions')?.text), 'an inlet');

  it('is found, described, timed and read, and found again after a deploy', async () => {
    const lsl = liblsl({ clockAhead: 5000 });
    const name = 'Decisions';
    let flow = await deploy([outlet(name)]);
    await lsl.call('inlet', { name });
    assert.match(await lsl.call('describe', { name }), /<type>Markers<.*<channel_format>string<.*<label>Marker</s);
    const { offset, uncertainty } = await lsl.call('correction', { name });
    assert.ok(Math.abs(offset - 5000) <= uncertainty / 2 + 1e-6, `${offset} ± ${uncertainty / 2}`);
    await lsl.call('subscribe', { name });
    await subscribed(flow);
    for (const label of ['left', 'Füße 左', 'x'.repeat(300)]) {
      const before = localClock();
      flow.send(label);
      const marker = await lsl.call('pull', { name });
      assert.equal(marker.label, label);
      assert.ok(marker.time >= before && marker.time <= localClock());
    }
    await undeploy();
    flow = await deploy([outlet(name)]);
    await subscribed(flow);
    flow.send({ classes: ['left', 'right'], labels: ['right', 'left'] });
    for (const label of ['right', 'left']) assert.equal((await lsl.call('pull', { name })).label, label);
  });

  it("hides neither a second outlet nor liblsl's own, though they share one port", async () => {
    const lsl = liblsl();
    await lsl.call('outlet', AMP);
    await deploy([outlet('A & B'), outlet('C')]);
    assert.deepEqual(await lsl.call('resolve', { query: 'channel_count>0', count: 3 }), ['A & B', 'Amp', 'C']);
    assert.deepEqual(await lsl.call('resolve', { query: "starts-with(name,'A') and type='Markers'" }), ['A & B']);
  });
});
