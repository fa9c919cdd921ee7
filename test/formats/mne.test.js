const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const { assertClose, dataPath, describeWithData } = require('../support/data');
const { eventRows, fixturePath, readPlain } = require('../support/recordings');
const digests = require('../fixtures/recordings/digests.json');
const expected = require('../fixtures/recordings/expected.json');

describe('generated recordings read as in MNE', () => {
  // The gap in session.gdf is cut out here and kept in MNE, so gdf.test.js compares it.
  for (const [name, { rate, channels, data, events }] of Object.entries(expected).filter(
    ([name]) => name !== 'session.gdf',
  )) {
    it(name, async () => {
      const recording = await readPlain(fixturePath(name));
      assert.equal(recording.rate, rate);
      assert.deepEqual(
        recording.channels,
        channels.map((channel) => channel.replace(/\.+$/, '')),
      );
      assertClose(recording.data, data, 1e-6);
      const rows = eventRows(recording).map(([onset, duration, label], at) => [
        onset,
        events[at]?.[1] === null ? null : duration,
        label,
      ]);
      assert.deepEqual(rows, events);
    });
  }
});

describeWithData('real recordings read as in MNE', () => {
  const sha = (texts) => createHash('sha256').update(texts.join('\n')).digest('hex').slice(0, 16);
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const weighted = (values) => sum(values.map((value, at) => value * Math.cos(at * 0.7 + 0.3)));

  for (const [path, digest] of Object.entries(digests)) {
    it(path, async () => {
      const { rate, channels, data, events } = await readPlain(dataPath(path));
      assertClose(rate, digest.rate, 1e-9);
      assert.deepEqual([data.length, data[0].length], digest.shape);
      assert.equal(sha(channels), digest.names);
      const values = data.flat();
      assertClose(sum(values.map(Math.abs)), digest.size, 1e-10 * digest.size, 'size');
      assertClose(weighted(values), digest.weighted, 1e-11 * digest.size, 'weighted sum');
      events.sort((a, b) => (a.label === b.label ? a.onset - b.onset : a.label < b.label ? -1 : 1));
      assert.equal(events.length, digest.events);
      assert.equal(sha(events.map(({ label }) => label)), digest.labels);
      // MNE rounds times to microseconds.
      const rounding = 1e-6 * events.length;
      assertClose(weighted(events.map(({ onset }) => onset)), digest.onsets, rounding, 'onsets');
      if (digest.durations !== null)
        assertClose(sum(events.map(({ duration }) => duration)), digest.durations, rounding);
    });
  }

  it('says that a file of annotations has no signals', () =>
    assert.rejects(readPlain(dataPath('formats/edf/SC4001EC-Hypnogram.edf')), /no signals, only 154 annotations/));
});
