const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { read } = require('../../dist/src/formats/read');
const { assertClose } = require('../support/data');
const { eventRows, folderWith, patched, readPlain } = require('../support/recordings');
const expected = require('../fixtures/toolboxes/expected.json');

const path = (name) => join(__dirname, '../fixtures/toolboxes', name);
const bytes = (name) => readFileSync(path(name));
const copies = (...names) => folderWith(Object.fromEntries(names.map((name) => [name, bytes(name)])));

describe("toolboxes' files give what MNE reads in them, or what was written", () => {
  for (const [name, wanted] of Object.entries(expected)) {
    it(name, async () => {
      const { rate, channels, kinds, data, labels, events = [] } = await readPlain(path(name));
      assert.deepEqual([rate, channels, labels], [wanted.rate, wanted.channels, wanted.labels]);
      assert.deepEqual(kinds, wanted.kinds ?? channels.map(() => 'eeg'));
      assertClose(data, wanted.data, 1e-6);
      assert.deepEqual(
        events.map(({ label }) => label),
        (wanted.events ?? []).map(([, label]) => label),
      );
      // FIF keeps times in single precision, which an hour into a session is a quarter of a millisecond.
      const precision = name.startsWith('dated') ? 2.5e-4 : 1e-6;
      events.forEach(({ onset, duration }, at) => {
        assertClose([onset, duration], [wanted.events[at][0], wanted.events[at][2] ?? duration], precision);
      });
    });
  }
});

describe('FIF', () => {
  it('has a boundary where MNE joined two recordings', async () => {
    const { segments } = await readPlain(path('joined_raw.fif'));
    assert.deepEqual(
      segments.map(({ start }) => start),
      [0, 100],
    );
  });

  it('reads the parts of a split recording once, and names one that is missing', async () => {
    const { data } = await readPlain(path('split_raw*.fif'));
    assertClose(data, expected['split_raw.fif'].data, 1e-6);
    await assert.rejects(readPlain(copies('split_raw.fif')), /goes on in split_raw-1.fif, which was not found/);
  });

  it('reads the whole buffers of a file that is cut off', async () => {
    const { data, warnings } = await readPlain(bytes('undated_raw.fif').subarray(0, -500));
    assertClose(data[0], expected['undated_raw.fif'].data[0].slice(0, 60), 1e-6);
    assert.match(warnings, /cut off. Read its first 0.6 s/);
  });

  it('knows that epochs overlap, though each has lost its own baseline', async () => {
    const trials = await read(path('overlapping-epo.fif'), {}, () => undefined);
    const starts = trials.content.trials.map(({ start }) => start);
    assert.deepEqual(starts, [0, 10, 15, 20, 25, 30]);
  });

  it('says that averages are no trials', () =>
    assert.rejects(readPlain(path('average-ave.fif')), /averages \(Evoked\)/));
});

describe('BNCI Horizon', () => {
  it('makes a group of each run, and says when the cue comes', async () => {
    const { segments, warnings } = await readPlain(path('B01T.mat'));
    assert.deepEqual(segments, [
      { start: 0, end: 50, group: 0 },
      { start: 50, end: 100, group: 1 },
    ]);
    assert.match(warnings, /Left out 1 run with no trials[^]*IV 2b.* cue comes 3 s later/);
  });
});

describe('FieldTrip', () => {
  it('takes the column of trialinfo that "markers" numbers', async () => {
    assert.match((await readPlain(path('square.mat'))).warnings, /first of trialinfo's 2 columns/);
    assert.deepEqual((await readPlain(path('square.mat'), { markers: '2' })).labels, ['7', '7', '8', '8']);
  });
});

describe('BCI2000', () => {
  it('names the other states, and takes those in "markers"', async () => {
    assert.match((await readPlain(path('int32.dat'))).warnings, /from TargetCode. For Feedback, set "markers"/);
    assert.deepEqual(eventRows(await readPlain(path('int32.dat'), { markers: 'targetcode, Feedback' })), [
      [0.1, 0.1, '1'],
      [0.15, 0.05, 'Feedback/1'],
      [0.3, 0.1, '770'],
    ]);
    await assert.rejects(readPlain(path('int32.dat'), { markers: 'Cue' }), /state "Cue".* Running, SourceTime/);
  });

  it('reads the whole samples of a file that is cut off or ends in zeros', async () => {
    const whole = bytes('int32.dat');
    for (const file of [whole.subarray(0, -5), patched(whole, whole.length - 5, '\0'.repeat(5))]) {
      const { data, warnings } = await readPlain(
        file.length < whole.length ? file : Buffer.concat([file, Buffer.alloc(600)]),
      );
      assertClose(data[0], expected['int32.dat'].data[0].slice(0, 79), 1e-6);
      assert.match(warnings, /79 whole/);
    }
  });

  it('refuses a header whose line ends were changed, and one with no samples', async () => {
    const text = bytes('int32.dat').toString('latin1');
    await assert.rejects(readPlain(Buffer.from(text.replaceAll('\r\n', '\n'), 'latin1')), /does not end after/);
    await assert.rejects(readPlain(bytes('int32.dat').subarray(0, -80 * 12)), /header, and no samples/);
  });
});

describe('V-Amp', () => {
  it('is read from its folder, or by its file of samples', async () => {
    const folder = copies('vamp.ahdr', 'vamp.amrk', 'vamp.eeg');
    for (const input of [folder, join(folder, 'vamp.eeg')]) {
      assertClose((await readPlain(input)).data, expected['vamp.ahdr'].data, 1e-6);
    }
  });
});
