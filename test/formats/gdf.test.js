const assert = require('node:assert/strict');
const { join } = require('node:path');
const { assertClose, dataPath, describeWithData } = require('../support/data');
const { eventRows, fixture, fixturePath, folderWith, patched, readPlain } = require('../support/recordings');
const expected = require('../fixtures/recordings/expected.json');

const cues = (recording) =>
  recording.events.map(({ label }) => label).filter((label) => /^(769|77\d|783)$/.test(label));
const TRUE_CUES = ['770', '772', '769', '771'];

describe('GDF', () => {
  const session = fixture('session.gdf');

  it("cuts out the gap between runs, and otherwise gives MNE's names and values", async () => {
    const recording = await readPlain(session);
    const { channels, data } = expected['session.gdf'];
    assert.deepEqual(recording.channels, channels);
    assert.deepEqual(recording.kinds, ['eeg', 'eeg', 'eeg', 'eog']);
    assertClose(
      recording.data,
      data.map((row) => row.toSpliced(60, 100)),
      1e-6,
    );
    assert.deepEqual(recording.segments, [
      { start: 0, end: 60, group: 0 },
      { start: 60, end: 120, group: 0 },
    ]);
    const onsets = eventRows(recording)
      .filter(([, , label]) => label === '783')
      .map(([onset]) => onset);
    assert.deepEqual(onsets, [1, 3.5, 7, 9.5]);
  });

  it('takes NaN for a gap too', async () => {
    const bytes = Buffer.from(fixture('version2.gdf'));
    // The third record: five samples of each of two channels.
    for (let at = 20; at < 30; at++) bytes.writeFloatLE(NaN, 768 + 4 * at);
    const recording = await readPlain(bytes);
    assertClose(
      recording.data,
      expected['version2.gdf'].data.map((row) => row.toSpliced(10, 5)),
      1e-6,
    );
    assert.deepEqual(eventRows(recording), [
      [0.2, 0.05, '769'],
      [0.85, 0.05, '770'],
    ]);
  });

  it('makes a rejection mark cover its trial', async () => {
    assert.deepEqual(
      eventRows(await readPlain(session)).find(([, , label]) => label === '1023'),
      [3, 2, '1023'],
    );
  });

  it('says that hidden cues need their labels', async () => {
    assert.match((await readPlain(session)).warnings, /unknown class \(783\)/);
  });

  it('gives hidden cues the codes of the training set, from a MAT or a text file', async () => {
    const folder = folderWith({ 'a.txt': '\uFEFFclass\r\n2\r\n4\r\n1.0\r\n3\r\n' });
    for (const labels of [fixturePath('classes.mat'), join(folder, 'a.txt')]) {
      const recording = await readPlain(session, { labels });
      assert.deepEqual([cues(recording), recording.warnings], [TRUE_CUES, '']);
    }
  });

  it('finds true labels beside each file, in true_labels, or in the folder that is given', async () => {
    const folder = folderWith({
      'A01E.gdf': session,
      'A01E.mat': fixture('classes.mat'),
      'A02E.gdf': session,
      'true_labels/A02E.txt': '1 1 2 2',
      'other/A01E.txt': '3 3 3 3',
      'other/A02E.txt': '4 4 4 4',
    });
    assert.deepEqual(cues(await readPlain(folder)), [...TRUE_CUES, '769', '769', '770', '770']);
    const given = await readPlain(folder, { labels: join(folder, 'other') });
    assert.deepEqual(cues(given), [...Array(4).fill('771'), ...Array(4).fill('772')]);
  });

  it("refuses labels that do not fit, and one session's labels for two sessions", async () => {
    const folder = folderWith({ 'a.gdf': session, 'b.gdf': session, 'labels/few.txt': '1 2 3' });
    await assert.rejects(readPlain(session, { labels: join(folder, 'labels/few.txt') }), /3 labels for 4 cues/);
    await assert.rejects(
      readPlain(folder, { labels: fixturePath('classes.mat') }),
      /cannot serve both a\.gdf and b\.gdf/,
    );
    await assert.rejects(readPlain(session, { labels: join(folder, 'none.mat') }), /no labels file/);
  });

  it('says that the records or the event table are cut off', async () => {
    await assert.rejects(readPlain(session.subarray(0, 2000)), /cut off: a header with 220 records/);
    await assert.rejects(readPlain(session.subarray(0, -1)), /cut off: a table of 11 events/);
  });

  it('reads the duration of a record as a double from version 2.21', async () => {
    const bytes = patched(fixture('version2.gdf'), 4, '2.51');
    bytes.writeDoubleLE(0.25, 244);
    assert.deepEqual(await readPlain(bytes), await readPlain(fixture('version2.gdf')));
  });
});

describeWithData('GDF files that MNE cannot read', () => {
  it('reads each sample type as BioSig does', async () => {
    const { data, rate } = await readPlain(dataPath('formats/gdf/alltypes.gdf'));
    assert.deepEqual([rate, data.length, data[0].length], [1, 10, 512]);
    // From `save2gdf -CSV`.
    for (const row of data) assertClose([row[0], row[1], row[99], row[299]], [76, 111, 110, 114], 1e-6);
  });

  it("names events by the header's descriptions, as BioSig does", async () => {
    const { events } = await readPlain(dataPath('formats/gdf/Header3Tag1.gdf'));
    assert.deepEqual(
      events.map(({ onset, label }) => [onset, label.slice(-7)]),
      [
        [2, '2.2 sec'],
        [5, '4.5 sec'],
        [6, '6.5 sec'],
      ],
    );
  });
});
