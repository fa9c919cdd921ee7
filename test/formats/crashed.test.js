// A crash leaves a file cut off, or ending in zeros or a stub. Each whole part is read, and nothing else.
const assert = require('node:assert/strict');
const { edfFile, fixture, noise, readPlain, xdfFile } = require('../support/recordings');

const ZEROS = Buffer.alloc(700);
const firsts = (data, count) => data.map((row) => row.slice(0, count));

describe('what a crash left', () => {
  for (const [name, whole, header] of [
    ['EDF', edfFile({ C3: noise(160), C4: noise(160, 2) }, { rate: 40 }), 768],
    ['EDF+', fixture('plus.edf'), 1280],
    ['BDF', fixture('status.bdf'), 1024],
  ]) {
    it(`${name} that is cut anywhere gives its whole records`, async () => {
      const { data } = await readPlain(whole);
      const records = Number(whole.toString('latin1', 236, 244));
      const bytes = (whole.length - header) / records;
      for (let size = header + bytes; size < whole.length; size += 7) {
        const cut = await readPlain(whole.subarray(0, size));
        assert.deepEqual(cut.data, firsts(data, (Math.floor((size - header) / bytes) * data[0].length) / records));
        assert.match(cut.warnings, /cut off.* missing/);
      }
    });

    it(`${name} takes no samples from zeros or a stub`, async () => {
      const { data } = await readPlain(whole);
      for (const end of [ZEROS, Buffer.from('stub')]) {
        const padded = await readPlain(Buffer.concat([whole, end]));
        assert.deepEqual(padded.data, data);
        assert.match(padded.warnings, /Left out/);
      }
    });
  }

  it('EDF whose last records were never written', async () => {
    const signals = { C3: noise(160), C4: noise(160, 2) };
    for (const written of [320, 360, 420]) {
      const { data, warnings } = await readPlain(edfFile(signals, { rate: 40 }).fill(0, 768 + written));
      assert.deepEqual(data, firsts(Object.values(signals), 80));
      assert.match(warnings, /ends in zeros. Left out the last 2 records \(2 s\)/);
    }
  });

  it('XDF that is cut anywhere, with or without zeros after the cut, gives its whole chunks', async () => {
    const values = noise(64).map((value) => value + 0.5);
    const stream = (length) => {
      return {
        name: 'amp',
        rate: 10,
        closed: false,
        samples: values.slice(0, length).map((own, at) => [at / 10, own]),
      };
    };
    const ends = [16, 32, 48, 64].map((length) => xdfFile(stream(length)).length);
    for (let size = ends[0] + 1; size < ends[3]; size += 5) {
      for (const end of [Buffer.alloc(0), ZEROS]) {
        const { data, warnings } = await readPlain(Buffer.concat([xdfFile(stream(64)).subarray(0, size), end]));
        assert.deepEqual(data, [values.slice(0, 16 * ends.filter((own) => own <= size).length)], `${size}`);
        assert.match(warnings, /no whole chunk|not closed/);
      }
    }
  });
});
