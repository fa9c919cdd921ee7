const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { assertClose, dataPath, describeWithData } = require('../support/data');
const { eventRows, folderWith, readPlain } = require('../support/recordings');
const mne = require('../fixtures/eeglab/expected.json');

const path = (name) => join(__dirname, '../fixtures/eeglab', name);
const weighted = (values) => values.reduce((sum, value, at) => sum + value * Math.cos(at), 0);

describe('EEGLAB sets', () => {
  for (const name of ['whole.set', 'fields.set', 'pair.set', 'whole73.set']) {
    it(`reads the continuous ${name} as MNE does, with a break at its boundary`, async () => {
      const recording = await readPlain(path(name));
      assert.deepEqual([recording.rate, recording.channels], [mne.raw.rate, mne.raw.channels]);
      assert.deepEqual(recording.kinds, ['eeg', 'eeg', 'eog']);
      assertClose(recording.data, mne.raw.data, 1e-5);
      const events = mne.raw.events.map(([onset, duration, label]) => ({ onset, duration, label }));
      assert.deepEqual(eventRows(recording), eventRows({ events }));
      assert.deepEqual(
        recording.segments.map(({ start }) => start),
        [0, 12],
      );
    });
  }

  for (const name of ['epochs.set', 'epochs-pair.set', 'epochs73.set']) {
    it(`reads the epoched ${name} as MNE does`, async () => {
      const { data, labels, warnings } = await readPlain(path(name));
      assertClose(data, mne.epochs.data, 1e-5);
      assert.deepEqual(labels, mne.epochs.labels);
      assert.match(warnings, /several events.*"markers"/);
    });
  }

  it('labels epochs by any field of the event at time 0', async () => {
    assert.deepEqual((await readPlain(path('epochs.set'), { markers: 'type' })).labels, ['left', 'right', 'left']);
    assert.deepEqual((await readPlain(path('epochs.set'), { markers: 'hand' })).labels, ['1', '2', '1']);
    await assert.rejects(readPlain(path('epochs.set'), { markers: 'foot' }), /there are: type, latency, epoch, hand/);
  });

  it('reads a set from a Buffer, unless its samples are in another file', async () => {
    assertClose((await readPlain(readFileSync(path('whole.set')))).data, mne.raw.data, 1e-5);
    await assert.rejects(readPlain(readFileSync(path('pair.set'))), /in pair.fdt.*by its path/);
  });

  it('finds the samples of a renamed pair, and refuses those of another size', async () => {
    const [set, fdt] = ['pair.set', 'pair.fdt'].map((name) => readFileSync(path(name)));
    assertClose((await readPlain(folderWith({ 'new.set': set, 'new.fdt': fdt }))).data, mne.raw.data, 1e-5);
    await assert.rejects(readPlain(folderWith({ 'a.set': set, 'pair.fdt': fdt.subarray(12) })), /276 bytes.*need 288/);
    await assert.rejects(readPlain(folderWith({ 'a.set': set })), /pair.fdt, which was not found/);
  });
});

describeWithData('real EEGLAB sets', () => {
  for (const name of ['test_raw.set', 'test_raw_h5.set']) {
    it(`reads ${name} as MNE does`, async () => {
      const { rate, channels, data, events } = await readPlain(dataPath('formats/eeglab', name));
      assert.deepEqual([rate, channels], [mne.realRaw.rate, mne.realRaw.channels]);
      assertClose(data.map(weighted), mne.realRaw.data, 1e-6);
      for (const [label, sum] of Object.entries(mne.realRaw.onsets)) {
        // MNE rounds each onset to a microsecond.
        assertClose(weighted(events.map((event) => (event.label === label ? event.onset : 0))), sum, 1e-4);
      }
    });
  }

  it('reads test_epochs_onefile.set as MNE does', async () => {
    const { data, ...rest } = await readPlain(dataPath('formats/eeglab/test_epochs_onefile.set'));
    for (const key of ['rate', 'channels', 'labels']) assert.deepEqual(rest[key], mne.realEpochs[key]);
    assertClose(
      data.map((trial) => trial.map(weighted)),
      mne.realEpochs.data,
      1e-6,
    );
  });
});
