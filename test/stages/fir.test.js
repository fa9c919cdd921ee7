const assert = require('node:assert/strict');
const { modelFromJson, modelToJson, predict, run, simulate, train } = require('../..');
const mne = require('../fixtures/study/fir.json');
const { assertClose } = require('../support/data');

const fir = (options) => ['filter-bank', { design: 'fir', ...options }];

describe('The FIR design', () => {
  for (const { rate, bands, row, filtered } of mne) {
    it(`equals MNE's filter_data for ${bands} Hz at ${rate} Hz, on a recording and on a trial`, async () => {
      const quiet = () => {};
      const recording = await run({ data: [row], rate, channels: ['C3'] }, [fir({ bands })], quiet);
      assertClose(recording.toPlain().data[0], filtered, 1e-8);
      const trials = await run({ data: [[row], [row]], rate, channels: ['C3'] }, [fir({ bands })], quiet);
      assertClose(trials.toPlain().data[1][0], filtered, 1e-8);
    });
  }

  const data = simulate({ trials: 12, channels: 4, rate: 100 });

  it('reaches the features, as filtered samples would', async () => {
    const trials = await run(data, ['epochs', fir()]);
    for (const stages of [['log-power'], [['csp', { pairs: 1 }], 'log-power'], [['tangent-space', { delays: 2 }]]]) {
      const [lazy, plain] = [await run(trials, stages), await run(trials.toPlain(), stages)];
      assertClose(lazy.toPlain().data, plain.toPlain().data, 1e-8);
    }
  });

  it('says when it is longer than a trial, and that it cannot be causal', async () => {
    const warnings = [];
    await run(data, ['epochs', fir({ bands: '1-40' })], (text) => warnings.push(text));
    assert.match(warnings.join(), /FIR filter \(3\.31 s\) is longer than a trial \(2 s\)/);
    await assert.rejects(run(data, [fir({ phase: 'causal' })]), /cannot be causal/);
  });

  it('after the epochs, gives a sliding window what it gives the same trial', async () => {
    const stages = ['epochs', fir(), ['csp', { pairs: 1 }], 'log-power', 'lda'];
    const model = modelFromJson(modelToJson(await train(data, stages)));
    const plain = data.toPlain();
    const start = Math.round(100 * plain.events[0].onset) + 50;
    const piece = { ...plain, events: [], data: plain.data.map((row) => row.slice(start, start + 200)) };
    const slid = await predict(model, piece, { recordings: 'slide' });
    assertClose(slid.probabilities[0], (await predict(model, data)).probabilities[0], 1e-9);
  });

  it('ahead of the epochs, is refused a stream', async () => {
    const model = await train(data, [fir(), 'epochs', 'log-power', 'lda'], () => {});
    await assert.rejects(predict(model, data, { recordings: 'slide' }), /FIR filter ahead of bci-epochs/);
  });
});
