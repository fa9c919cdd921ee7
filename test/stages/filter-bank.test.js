const assert = require('node:assert/strict');
const { run } = require('../..');
const { input, stride, cases } = require('../fixtures/stages/filters.json');
const { assertClose } = require('../support/data');
const { times } = require('../support/signals');

const size = Math.max(...input.map(Math.abs));
const filtered = async (data, options) => (await run(data, [['filter-bank', options]])).toPlain();
const thinned = (row) => row.filter((_, at) => at % stride === 0);

describe('The filter bank', () => {
  for (const { rate, options, ...expected } of cases) {
    for (const phase of ['zero', 'causal']) {
      it(`equals SciPy for ${options.bands} Hz, order ${options.order}, at ${rate} Hz, ${phase}`, async () => {
        const recording = await filtered({ data: [input], rate }, { ...options, phase });
        assertClose(thinned(recording.data[0]), expected[phase], 1e-9 * size);
        const trials = await filtered({ data: [[input]], rate }, { ...options, phase });
        assertClose(thinned(trials.data[0][0]), expected[phase], 1e-9 * size);
      });

      it(`takes an offset of 60,000 µV through ${options.bands} Hz at ${rate} Hz, ${phase}, with no transient`, async () => {
        const { data } = await filtered({ data: [input.map((value) => value + 60000)], rate }, { ...options, phase });
        const passed = options.bands.startsWith('-') ? 60000 : 0;
        assertClose(
          thinned(data[0]).map((value) => value - passed),
          expected[phase],
          1e-9 * size,
        );
      });
    }
  }

  it('lays several bands one after another along the channels', async () => {
    const two = { data: [input, input.toReversed()], rate: 160, channels: ['C3', 'C4'] };
    const { data, channels } = await filtered(two, { bands: '1-4, 8-30' });
    assert.deepEqual(channels, ['C3 (1-4 Hz)', 'C4 (1-4 Hz)', 'C3 (8-30 Hz)', 'C4 (8-30 Hz)']);
    assertClose(thinned(data[2]), cases[0].zero, 1e-9 * size);
  });

  it('lets nothing cross from one file to the next', async () => {
    const segments = [0, 1].map((group) => ({ start: group * input.length, end: (group + 1) * input.length, group }));
    const { data } = await filtered(
      { data: [[...times(input.length, (at) => 1e4 * Math.sin(at)), ...input]], rate: 160, segments },
      {},
    );
    assertClose(thinned(data[0].slice(input.length)), cases[0].zero, 1e-9 * size);
  });

  it('names a band past Nyquist, and trials too short to pad', async () => {
    await assert.rejects(filtered({ data: [input], rate: 160 }, { bands: '30-90' }), /30-90 Hz .* \(80 Hz\)/);
    await assert.rejects(filtered({ data: [[input.slice(0, 20)]], rate: 160 }, {}), /20 samples are too short/);
  });
});
