const assert = require('node:assert/strict');
const { evaluate, follow, predict, simulate, train } = require('../..');
const { Random } = require('../../dist/src/stats/random');
const { assertClose } = require('../support/data');
const { deploy, undeploy } = require('../support/flow');
const { until } = require('../support/node-red');
const { quiet } = require('../support/pipelines');
const { times } = require('../support/signals');

const CHANNELS = ['C3', 'Cz', 'C4'];
const LOGISTIC = ['tangent-space', 'logistic'];
const random = new Random(1);
const TONES = CHANNELS.map(() => times(30, () => [5 + 30 * random.uniform(), 7 * random.uniform()]));

/** The same sum of tones at any rate, so that what resampling should give is known in closed form. */
function sampled(rate, seconds, extra = () => 0) {
  const valueAt = (tones, time) =>
    tones.reduce((sum, [hertz, phase]) => sum + 3 * Math.sin(2 * Math.PI * hertz * time + phase), 0);
  const data = TONES.map((tones) =>
    times(Math.round(seconds * rate), (at) => valueAt(tones, at / rate) + extra(at / rate)),
  );
  return { data, rate, channels: CHANNELS };
}
const cues = (count) => times(count, (cue) => ({ onset: 1 + 2 * cue, label: cue % 2 ? 'left' : 'right' }));
/** At 128 Hz it would fold to 18 Hz. */
const ALIAS = (time) => 50_000 + 200 * Math.sin(2 * Math.PI * 110 * time);

describe('A model given another rate', () => {
  let model, causal;
  before(async () => {
    const training = { ...sampled(128, 45), events: cues(20) };
    model = await train(training, ['epochs', 'filter-bank', ...LOGISTIC], quiet);
    causal = await train(training, [['filter-bank', { phase: 'causal' }], 'epochs', ...LOGISTIC], quiet);
  });
  afterEach(undeploy);

  for (const [rate, extra] of [[100], [250, ALIAS], [512, ALIAS]]) {
    it(`predicts a recording, trials and a stream at ${rate} Hz as it does them at its own`, async () => {
      const [own, other] = [sampled(128, 20), sampled(rate, 20, extra)].map((plain) => ({ ...plain, events: cues(6) }));
      const expected = (await predict(model, own)).probabilities;
      const said = [];
      assertClose((await predict(model, other, {}, (text) => said.push(text))).probabilities, expected, 1e-3);
      assert.deepEqual(said, [`Resampling from ${rate} Hz to the model's 128 Hz.`]);
      const data = cues(6).map(({ onset }) =>
        other.data.map((row) => row.slice((onset + 0.5) * rate, (onset + 2.5) * rate)),
      );
      // A trial's edges can only be predicted.
      assertClose((await predict(model, { data, rate, channels: CHANNELS }, {}, quiet)).probabilities, expected, 0.02);
      for (const one of [model, causal]) {
        const [at128, live] = [own, other].map((plain) => follow(one, { hop: 0.5 }, quiet)(plain));
        assert.deepEqual([live.times, new Set(live.quality.slice(3))], [at128.times.slice(0, -1), new Set(['ok'])]);
        assertClose(live.probabilities.slice(3), at128.probabilities.slice(3, -1), 1e-3);
      }
    });
  }

  it('gives a stream the same result for any size of chunk, across a gap', () => {
    for (const rate of [80, 250.4, 1000]) {
      const { data, ...rest } = sampled(rate, 14);
      const run = (size) => {
        const push = follow(causal, { hop: 0.3 }, quiet);
        const cut = Math.round(8 * rate);
        return [
          [0, cut],
          [cut + 9, data[0].length],
        ].flatMap(([start, end]) =>
          times(Math.ceil((end - start) / size), (index) => start + index * size).flatMap(
            (first) =>
              push({
                ...rest,
                first,
                replay: true,
                data: data.map((row) => row.slice(first, Math.min(end, first + size))),
              })?.probabilities ?? [],
          ),
        );
      };
      const whole = run(1e6);
      assert.ok(whole.length > 25 && whole.flat().every(Number.isFinite));
      for (const size of [1, 37, 700]) assertClose(run(size), whole, 1e-12);
    }
  });

  it('still knows its own training trials', async () => {
    const recording = simulate({ channels: 4, rate: 128, trials: 10 });
    const own = await train(recording, ['epochs', 'filter-bank', ...LOGISTIC]);
    assert.match((await evaluate(await predict(own, recording))).caveats[0], /trained on 10 of these/);
  });

  it('refuses a rate that is too low for its bands', async () => {
    await assert.rejects(
      predict(model, { ...sampled(64, 20), events: cues(6) }),
      /64 Hz is too low .* up to 30 Hz. It needs at least 75 Hz/,
    );
    const unfiltered = await train({ ...sampled(128, 45), events: cues(20) }, ['epochs', ...LOGISTIC], quiet);
    assert.throws(() => follow(unfiltered)(sampled(100, 3)), /needs at least 128 Hz/);
  });

  it('says so once in a flow, and in its status', async () => {
    const flow = await deploy([{ id: 'model', type: 'bci-model', gate: 'off', wires: [['out'], ['kept']] }]);
    flow.send(model);
    for (const first of [0, 1000]) await flow.run({ ...sampled(250, 4), first, replay: true });
    assert.deepEqual(flow.warnings('model'), ["Resampling from 250 Hz to the model's 128 Hz."]);
    await until(() => /resampled/.test(flow.status('model').text), 'the status');
  });
});
