const assert = require('node:assert/strict');
const { follow, predict, simulate, train } = require('../..');
const { Predictor } = require('../../dist/src/live/decide/predictor');
const { Lateness } = require('../../dist/src/live/decide/predictor/lateness');
const { finish } = require('../../dist/src/tasks/pause');
const { assertClose } = require('../support/data');
const { deploy, undeploy } = require('../support/flow');
const { quiet } = require('../support/pipelines');
const { mean, times } = require('../support/signals');

const SMALL = { trials: 20, channels: 8, rate: 100 };
const CSP = ['csp', 'log-power', 'lda'];
const { data, rate, channels } = simulate({ ...SMALL, seed: 2 }).toPlain();
const piece = (start, end, more) => ({ data: data.map((row) => row.slice(start, end)), rate, channels, ...more });
const all = (parts, key) => parts.flatMap((part) => part?.[key] ?? []);

describe('A model on a live stream', () => {
  let model;
  before(async () => (model = await train(simulate(SMALL), ['epochs', 'filter-bank', ...CSP])));
  afterEach(undeploy);

  const CHAINS = {
    'a bank after the epochs': ['epochs', ['filter-bank', { bands: '8-13, 16-26' }], ...CSP],
    'a causal filter, a reference and PCA ahead of them': [
      ['filter-bank', { phase: 'causal', notch: 40 }],
      ['channels', { reference: 'average' }],
      'pca',
      'epochs',
      ...CSP,
    ],
    'the tangent space': [
      ['channels', { pick: channels.slice(2, 5).join() }],
      'epochs',
      'filter-bank',
      ['tangent-space', { delays: 2 }],
      'svm',
    ],
  };
  for (const [name, stages] of Object.entries(CHAINS)) {
    it(`with ${name} equals the same windows cut from the recording, in chunks of any size`, async () => {
      const own = await train(simulate(SMALL), stages);
      const events = times(91, (window) => ({ onset: 0.2 * window - 0.5, label: 'left' }));
      const expected = await predict(own, { ...piece(0, 2000), events });
      for (const size of [1, 7, 640, 2000]) {
        const push = follow(own, { hop: 0.2 });
        const parts = times(Math.ceil(2000 / size), (chunk) =>
          push(piece(chunk * size, Math.min(2000, (chunk + 1) * size))),
        );
        assertClose(all(parts, 'probabilities'), expected.probabilities, 1e-9);
        assertClose(
          all(parts, 'times'),
          times(91, (window) => 2 + 0.2 * window),
          1e-12,
        );
      }
    });
  }

  it('lets no window span a gap, or a chunk that was refused', async () => {
    const push = follow(model, { hop: 0.5 });
    assert.deepEqual(push(piece(0, 260, { first: 0 })).times, [2, 2.5]);
    const after = push(piece(300, 560, { first: 300 }));
    assert.deepEqual(after.times, [5, 5.5]);
    assertClose(after.probabilities, follow(model, { hop: 0.5 })(piece(300, 560)).probabilities, 1e-12);
    assert.equal(push(piece(560, 700, { gap: true })), undefined);
    assert.throws(() => push({ ...piece(700, 701), data: times(8, () => [NaN]) }), /finite/);
    assert.equal(push(piece(701, 890)), undefined);
  });

  it('passes over samples that come twice', () => {
    const push = follow(model, { hop: 0.5 });
    const parts = [
      [0, 220],
      [100, 220],
      [200, 300],
    ].map(([first, end]) => push(piece(first, end, { first, stream: 'one' })));
    assert.deepEqual(all(parts, 'probabilities'), follow(model, { hop: 0.5 })(piece(0, 300)).probabilities);
  });

  it('hands over to a new model between two windows', async () => {
    const next = await train(simulate({ ...SMALL, seed: 3 }), ['epochs', 'filter-bank', ...CSP]);
    const flow = await deploy([{ id: 'model', type: 'bci-model', hop: 0.5, wires: [['out'], ['kept']] }]);
    for (const payload of [model, piece(0, 320), next, piece(320, 460)]) flow.send(payload);
    const [before, after] = [(await flow.next()).payload, (await flow.next()).payload];
    assert.deepEqual(
      [before.times, after.times],
      [
        [2, 2.5, 3],
        [3.5, 4, 4.5],
      ],
    );
    assertClose(after.probabilities, follow(next, { hop: 0.5 })(piece(150, 460)).probabilities, 1e-12);
  });

  it('marks flat and railed windows', () => {
    const qualityWith = (change) => follow(model)({ ...piece(0, 200), data: piece(0, 200).data.map(change) });
    assert.deepEqual(qualityWith((row) => row).quality, ['ok']);
    assert.deepEqual(qualityWith((row, channel) => (channel === 3 ? row.fill(187500, 150) : row)).quality, ['railed']);
    assert.deepEqual(qualityWith((row) => row.map((value) => Math.max(-5, Math.min(5, value)))).quality, ['railed']);
    const flat = qualityWith((row) => row.fill(0));
    assert.deepEqual([flat.quality, flat.probabilities], [['flat'], [[0.5, 0.5]]]);
  });

  it('skips windows only while it is behind, and never in a replay', () => {
    const { next } = Lateness.prototype;
    const predictor = new Predictor(0.5);
    predictor.use(model.chain);
    Lateness.prototype.next = () => 3;
    try {
      assert.deepEqual(finish(predictor.push(piece(0, 300))).skipped, 3);
      assert.deepEqual(finish(predictor.push(piece(300, 400, { replay: true }))).predictions.times, [3.5, 4]);
    } finally {
      Lateness.prototype.next = next;
    }
  });

  it('with re-centring recovers most of what a shift of electrodes and gains costs, until it is reset', async () => {
    const options = { trials: 60, rate: 100, difficulty: 0.3 };
    const accuracy = (own, session) => {
      const { events, ...chunk } = session.toPlain();
      const { labels, times: ends } = follow(own, { hop: 0.5 })(chunk);
      return mean(
        events
          .filter(({ onset }) => onset > 60)
          .map(({ onset, label }) => Number(labels[ends.findIndex((end) => end >= onset + 2.5)] === label)),
      );
    };
    const results = [];
    for (const subject of [1, 2, 3]) {
      const [first, same, moved] = [{ seed: 1 }, { seed: 2 }, { seed: 2, shift: 2 }].map((day) =>
        simulate({ ...options, subject, ...day }),
      );
      const [fixed, following] = await Promise.all(
        [false, true].map((recentre) =>
          train(first, ['epochs', 'filter-bank', ['tangent-space', { recentre, timeConstant: 30 }], 'logistic'], quiet),
        ),
      );
      results.push([accuracy(fixed, same), accuracy(fixed, moved), accuracy(following, moved)]);
    }
    const [same, lost, recovered] = [0, 1, 2].map((column) => mean(results.map((row) => row[column])));
    assert.ok(same - lost > 0.1 && recovered - lost > (same - lost) / 2, `${[same, lost, recovered]}`);
  });

  it('starts its running mean again on msg.reset', async () => {
    const following = await train(simulate(SMALL), [
      'epochs',
      'filter-bank',
      ['csp', { recentre: true, timeConstant: 5 }],
      'log-power',
      'lda',
    ]);
    const flow = await deploy([{ id: 'model', type: 'bci-model', wires: [['out'], ['kept']] }]);
    flow.send(following);
    const trial = { ...piece(0, 200), data: [piece(0, 200).data] };
    const [first, second] = [await flow.run(trial), await flow.run(trial)];
    assert.notDeepEqual(second.probabilities, first.probabilities);
    flow.send(undefined, 'model', { reset: true });
    assert.deepEqual((await flow.run(trial)).probabilities, first.probabilities);
  });
});

describe('Lateness', () => {
  /** Each step is a chunk's duration, and the seconds worked and rested before it. */
  function behind(steps) {
    const [lateness, now] = [new Lateness(), { wall: 0, idle: 0 }];
    return steps.map(([duration, worked, rested]) =>
      lateness.next(duration, { wall: (now.wall += worked + rested), idle: (now.idle += rested) }),
    );
  }
  const steady = times(20, () => [0.1, 0.01, 0.09]);

  it('follows a stall, and falls as the backlog is cleared', () => {
    assertClose(behind([...steady, [0.1, 3, 0.05], [0.1, 0, 0], [0.1, 0, 0]]).slice(-3), [2.9, 2.8, 2.7], 1e-9);
  });

  it('grows where each chunk takes longer than it lasts', () => {
    assertClose(behind(times(21, () => [0.1, 0.2, 0])).at(-1), 2, 1e-9);
  });

  it('is not caused by a pause, a slow clock, a large chunk or a fast replay', () => {
    for (const steps of [
      [...steady, [0.1, 0.01, 30], ...steady],
      times(5000, () => [0.1, 0.01, 0.1]),
      times(5, () => [60, 8, 52]),
      [
        [600, 0, 0],
        [0.1, 20, 0],
      ],
      [...times(500, () => [0.1, 0.001, 0]), [0.1, 4, 0]],
    ]) {
      assert.ok(Math.max(...behind(steps)) < 0.01);
    }
  });
});
