// Small files with made-up numbers, each shaped like one that people have. `channels` are those of kind eeg.
const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { gzipSync } = require('node:zlib');
const { assertClose } = require('../support/data');
const { casePath, readPlain, zipOf } = require('../support/recordings');
const expected = require('../fixtures/cases/expected.json');

function assertCase({ rate, channels, kinds, data, events = [], labels }, wanted) {
  const rows = (wanted.trials ? data[0] : data).filter((_, at) => kinds[at] === 'eeg');
  assert.deepEqual(
    [rate, channels.filter((_, at) => kinds[at] === 'eeg'), rows[0].length, labels],
    [wanted.rate, wanted.channels, wanted.samples, wanted.labels],
  );
  if (wanted.trials) assert.equal(data.length, wanted.trials);
  assertClose(rows[0].slice(0, 3), wanted.first, 1e-4);
  assert.deepEqual(
    events.map(({ onset, label }) => [+onset.toFixed(6), label]),
    wanted.events,
  );
}

describe('files that people have', () => {
  for (const [name, wanted] of Object.entries(expected)) {
    const refusal = name === 'workbook.xlsx' ? wanted.also.refuse : wanted.refuse;
    if (refusal) {
      it(`${name} is refused`, () =>
        assert.rejects(readPlain(casePath(name), wanted.options), ({ message }) =>
          message.replace(name, '').includes(refusal),
        ));
      continue;
    }
    it(name, async () => assertCase(await readPlain(casePath(name), wanted.options), wanted));
    if (/\.(zip|ahdr)$/.test(name)) continue;
    it(`${name}, as a Buffer, gzipped and zipped`, async () => {
      const bytes = readFileSync(casePath(name));
      for (const input of [bytes, gzipSync(bytes), zipOf({ [name]: bytes })]) {
        assertCase(await readPlain(input, wanted.options), wanted);
      }
    });
  }
});
