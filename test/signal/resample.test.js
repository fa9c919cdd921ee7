const assert = require('node:assert/strict');
const { resampledLength, resampler, resamplingRatio } = require('../../dist/src/signal/resample');
const { assertClose } = require('../support/data');
const expected = require('../fixtures/resample/expected.json');

function resample(input, from, to) {
  const ratio = resamplingRatio(from, to);
  const output = new Float64Array(resampledLength(input.length, ratio));
  resampler(ratio)(Float64Array.from(input), output);
  return output;
}

const tone = (hertz, rate) => Array.from({ length: 2 * rate }, (_, at) => Math.cos((2 * Math.PI * hertz * at) / rate));
const middle = (row) => row.slice(row.length / 4, (3 * row.length) / 4);

describe('resampling', () => {
  for (const { source, target, output } of expected.cases) {
    it(`equals SciPy's resample_poly from ${source} to ${target} Hz`, () =>
      assertClose(resample(expected.signal, source, target), output, 1e-9));
  }

  it('keeps the size and phase of tones up to 80% of the lower Nyquist frequency', () => {
    for (let hertz = 1; hertz <= 64; hertz++) {
      assertClose(middle(resample(tone(hertz, 250), 250, 160)), middle(tone(hertz, 160)), 2e-4);
      assertClose(middle(resample(tone(hertz, 160), 160, 250)), middle(tone(hertz, 250)), 2e-4);
    }
  });

  it('takes 80 dB off every tone that would alias', () => {
    for (let hertz = 80; hertz < 250; hertz++)
      assertClose(middle(resample(tone(hertz, 500), 500, 160)), Array(160).fill(0), 1e-4);
  });

  it('leaves a large offset constant, to its ends and in a single sample', () => {
    assertClose(resample(Array(100).fill(60000), 250, 160), Array(64).fill(60000), 1e-9);
    assertClose(resample([60000], 100, 200), [60000, 60000], 1e-9);
  });

  it('finds the exact ratio of whole rates, and a close one for others', () => {
    for (const from of [100, 128, 160, 250, 499, 500, 512, 1000, 2048, 4096]) {
      for (const to of [50, 100, 125, 128, 250, 256, 1000]) {
        const { up, down } = resamplingRatio(from, to);
        assert.equal(from * up, to * down);
      }
    }
    const { up, down } = resamplingRatio(600.614990234375, 250);
    assertClose((600.614990234375 * up) / down, 250, 1e-3);
    assert.throws(() => resamplingRatio(1000, 0.01), /more than 4096 times apart/);
  });
});
