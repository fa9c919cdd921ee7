// No command from old samples, and none left standing.
const assert = require('node:assert/strict');
const { Decider, simulate, train } = require('../..');
const { outgoingMarkers } = require('../../dist/src/live/sources/lsl/outgoing');
const { Predictor } = require('../../dist/src/live/decide/predictor');
const { finish } = require('../../dist/src/tasks/pause');
const { deploy, undeploy } = require('../support/flow');
const { REPORT, runFlows } = require('../support/live-examples');
const { until } = require('../support/node-red');
const { times } = require('../support/signals');

const SMALL = { trials: 12, channels: 4, rate: 100 };

describe('A stream that stalls', () => {
  let model, piece;
  before(async () => {
    model = await train(simulate(SMALL), ['epochs', 'filter-bank', ['csp', { pairs: 1 }], 'log-power', 'lda']);
    const { data, rate, channels } = simulate({ ...SMALL, seed: 2 }).toPlain();
    piece = (first, count, more) => ({
      data: data.map((row) => row.slice(first, first + count)),
      rate,
      channels,
      first,
      ...more,
    });
  });
  afterEach(undeploy);

  /** Plays a minute in chunks of `size` samples. `arrival` gives the time at which one that ended at `end` comes. */
  function windows(arrival, { size = 10, more = () => ({}), isScript } = {}) {
    let now;
    const predictor = new Predictor(0.5, { isGated: false, isScript, clock: () => now });
    predictor.use(model.chain);
    return times(6000 / size, (index) => {
      const end = ((index + 1) * size) / 100;
      now = arrival(end);
      const { predictions } = finish(predictor.push(piece(index * size, size, more(end))));
      return predictions?.times.map((time, at) => ({ time, age: now - time, quality: predictions.quality[at] })) ?? [];
    }).flat();
  }
  const late = (all) => all.filter(({ quality }) => quality === 'late');
  /** The link is down from 10 to 29 s, and then carries `speed` seconds of signal a second. */
  const stall = (speed) => (end) => (end <= 10 ? end : Math.max(end, 29 + (end - 10) / speed));

  for (const speed of [1000, 2]) {
    for (const gap of [false, true]) {
      it(`has its backlog marked late, at ${speed} times real speed, ${gap ? 'after' : 'with no'} gap`, () => {
        const all = windows(stall(speed), { more: (end) => ({ gap: gap && end === 10.1 }) });
        for (const { age, quality, time } of all)
          if (Math.abs(age - 1.1) > 0.1) assert.equal(quality, age > 1.1 ? 'late' : 'ok', `at ${time} s`);
        assert.ok(late(all).length > 30 && all.at(-1).quality === 'ok');
      });
    }
  }

  it('has the old part of one large chunk marked late', () => {
    let now = 0;
    const predictor = new Predictor(0.5, { isGated: false, clock: () => now });
    predictor.use(model.chain);
    for (const first of times(30, (index) => 10 * index)) finish(predictor.push(piece(first, 10), (now += 0.1)));
    now += 4;
    const { quality } = finish(predictor.push(piece(300, 400))).predictions;
    assert.equal(quality.join(' '), 'late late late late late ok ok ok');
  });

  it('is never late in a replay, with long chunks, a slow clock or jitter', () => {
    for (const all of [
      windows(stall(1000), { more: () => ({ replay: true }) }),
      windows((end) => end, { size: 500 }),
      windows((end) => 1.04 * end),
      windows((end) => 0.8 * Math.ceil(end / 0.8)),
    ])
      assert.deepEqual([late(all), all.length], [[], 117]);
  });

  it('is late in a script only if it had kept real time', () => {
    assert.ok(late(windows(stall(1000), { isScript: true })).length > 30);
    assert.deepEqual(late(windows((end) => end / 1000 + (end > 10 ? 60 : 0), { isScript: true })), []);
  });

  it('goes on after a source that only paused', () => {
    const paused = late(windows((end) => end + (end > 10 ? 30 : 0)));
    assert.deepEqual([paused[0].time, paused.at(-1).time <= 20.5], [10.5, true]);
  });

  it('turns the status of bci-model from green to yellow when it stops', async () => {
    const flow = await deploy([{ id: 'model', type: 'bci-model', gate: 'off', wires: [['out'], ['kept']] }]);
    flow.send(model);
    for (const first of times(25, (index) => 10 * index)) flow.send(piece(first, 10, { replay: true }));
    await until(() => flow.status('model').text === 'the stream has stopped', 'the status');
    assert.equal(flow.status('model').fill, 'yellow');
  });

  it('logs a wrong channel list a few times, and not for every chunk', async () => {
    const flow = await deploy([{ id: 'model', type: 'bci-model', wires: [['out'], ['kept']] }]);
    flow.send(model);
    for (const first of times(100, (index) => index))
      flow.send(piece(first, 1, { channels: [...'abcd'], replay: true }));
    flow.send(model);
    await until(() => flow.received('kept').length === 2, 'the second model');
    assert.ok(flow.received('caught').length > 0 && flow.received('caught').length <= 5);
  });
});

describe('A window that may not be acted on', () => {
  const quality = ['ok', 'flat', 'railed', 'unusual', 'late'];
  const predictions = {
    classes: ['left', 'right'],
    labels: quality.map(() => 'left'),
    probabilities: quality.map(() => [1, 0]),
    quality,
  };

  it('gives its reason to the decision, and "none" to LSL', () => {
    const reasons = new Decider({ dwell: 0 }).push(predictions).map(({ reason }) => reason);
    assert.deepEqual(reasons, ['held', ...quality.slice(1)]);
    assert.equal(
      outgoingMarkers(predictions, 0)
        .map(({ label }) => label)
        .join(' '),
      'left none none none none',
    );
  });
});

describe('A standing command', () => {
  let red;
  afterEach(() => red.stop());
  const sure = JSON.stringify({ classes: ['left', 'right'], probabilities: [[1, 0]] });
  const flows = (change) => [
    { id: 'tab', type: 'tab' },
    ...[
      {
        id: 'go',
        type: 'inject',
        props: [{ p: 'payload' }],
        payload: sure,
        payloadType: 'json',
        wires: [['decision']],
      },
      { id: 'decision', type: 'bci-decision', dwell: 0, timeout: 600, wires: [['relay']], ...change },
      { id: 'relay', type: 'change', rules: [], wires: [['motor']] },
      { id: 'motor', type: 'function', func: REPORT, outputs: 0, wires: [] },
    ].map((node) => ({ z: 'tab', x: 0, y: 0, ...node })),
  ];

  it('is ended when its node is disabled or given a bad option, by any kind of deploy', async () => {
    red = await runFlows(flows());
    const deployed = async (change, type) => {
      const headers = { 'content-type': 'application/json', 'Node-RED-Deployment-Type': type };
      const starts = () => red.log().match(/Started (modified )?(flows|nodes)/g).length;
      const before = starts();
      await fetch(`${red.url}/flows`, { method: 'POST', headers, body: JSON.stringify(flows(change)) });
      await red.until(() => starts() > before);
    };
    const last = () => red.heard('motor').at(-1)?.payload;
    for (const [change, type] of [
      [{ d: true }, 'nodes'],
      [{ d: true }, 'full'],
      [{ threshold: 7 }, 'flows'],
    ]) {
      await red.click('go');
      await red.until(() => last() === 'left');
      await deployed(change, type);
      await red.until(() => last() === 'none', 20);
      await deployed({}, 'full');
    }
  });
});
