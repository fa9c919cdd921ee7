const assert = require('node:assert/strict');
const { Random } = require('../../../dist/src/stats/random');
const { breaksOf, eeg, linesOf, readText, textOf } = require('../../support/tables');

const DATA = eeg(2, 3000);
const START = 1.7e9;
const random = new Random(3);
const timed = (heading, time, options) =>
  readText(
    textOf(
      `${heading},C3,C4`,
      linesOf(DATA, (cells, at) => [time(at), cells]),
    ),
    options,
  );
const burst = (at, size, rate) => START + (Math.floor(at / size) * size) / rate + 0.003 * random.uniform();
const iso = (seconds) => new Date(1000 * seconds).toISOString();

/** Each is [heading, the time of a row, the rate, the breaks]. */
const CLOCKS = {
  'seconds to three places': ['time', (at) => (at / 256).toFixed(3), 256],
  'seconds to three places, at 512 Hz': ['t', (at) => (at / 512).toFixed(3), 512],
  'an unusual rate': ['Time (s)', (at) => (at / 173.61).toFixed(6), 173.61],
  milliseconds: ['time_ms', (at) => at, 1000],
  'milliseconds with no unit': ['time', (at) => 4 * at, 250],
  'Unix nanoseconds': ['stamp', (at) => BigInt(START) * 10n ** 9n + BigInt(at) * 7_812_500n, 128],
  'a crystal that runs slow': ['timestamp', (at) => (START + at / 249.7).toFixed(4), 250],
  'bursts of 12': ['timestamp', (at) => burst(at, 12, 256).toFixed(3), 256],
  'bursts of half a second': ['timestamp', (at) => burst(at, 120, 250).toFixed(6), 250],
  'a loop over each packet': [
    'timestamp',
    (at) => (START + Math.floor(at / 64) / 4 + (at % 64) * 5e-5).toFixed(6),
    256,
  ],
  'dates across midnight': ['datetime', (at) => iso(86_395 + at / 200), 200],
  'a month in words': ['when', (at) => `2 Mar 2024 ${iso(at / 200).slice(11, -1)}`, 200],
  'whole seconds': ['when', (at) => iso(at / 50).slice(0, 19), 50],
  'a stall that is made up': ['timestamp', (at) => (START + (at > 900 && at < 1100 ? 1100 : at) / 250).toFixed(3), 250],
  'a late sample now and then': ['time', (at) => ((at % 400 < 4 ? at - (at % 400) + 4 : at) / 250).toFixed(4), 250],
  'a pause': ['time', (at) => (at / 250 + (at >= 1000 ? 600 : 0)).toFixed(3), 250, [1000]],
  'one lost row': ['time', (at) => ((at + (at >= 1000)) / 250).toFixed(3), 250, [1000]],
  'a pause between bursts': ['timestamp', (at) => (burst(at, 10, 250) + (at >= 1000 ? 5 : 0)).toFixed(3), 250, [1000]],
  'a time that starts again': ['time', (at) => (at % 1000) / 500, 500, [1000, 2000]],
};

describe('the rate of a table', () => {
  for (const [name, [heading, time, rate, breaks = []]] of Object.entries(CLOCKS)) {
    it(name, async () => {
      const recording = await timed(heading, time);
      assert.deepEqual([recording.rate, breaksOf(recording), recording.data], [rate, breaks, DATA]);
    });
  }

  it('asks for a rate where the file does not settle it', async () => {
    await assert.rejects(readText(textOf('C3,C4', linesOf(DATA))), /does not state its sampling rate. Set "rate"/);
    await assert.rejects(
      timed('time', (at) => at),
      /cannot be told from "time".*Set "rate"/,
    );
    await assert.rejects(
      timed('time', (at) => START + Math.floor(at / 1500)),
      /too few or too uneven.*Set "rate"/,
    );
    assert.equal((await timed('time', (at) => at, { rate: 128 })).rate, 128);
  });

  it('takes a rate from the lines above the header', async () => {
    const lines = {
      '# Sampling rate: 512 Hz': 512,
      'fs = 173.61': 173.61,
      'Sample Rate (Hz),500': 500,
      'srate: 2 kHz': 2000,
    };
    for (const [line, rate] of Object.entries(lines)) {
      assert.equal((await readText(textOf(line, 'C3,C4', linesOf(DATA)))).rate, rate, line);
    }
  });

  it('warns where the option and the times disagree', async () => {
    const even = await timed('time', (at) => at / 250, { rate: 128 });
    assert.equal(even.rate, 250);
    assert.match(even.warnings, /"rate" \(128 Hz\) was not used/);
    const uneven = await timed('time', (at) => burst(at, 10, 230), { rate: 250 });
    assert.equal(uneven.rate, 250);
    assert.match(uneven.warnings, /read at 250 Hz, but "time" shows 230 Hz/);
  });
});
