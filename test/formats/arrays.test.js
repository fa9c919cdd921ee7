const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { zipSync } = require('fflate');
const { write } = require('../../dist/src/formats/export/export');
const { SOURCE_OPTIONS } = require('../../dist/src/formats/options');
const { readSource } = require('../../dist/src/formats/read');
const { parseKnownOptions } = require('../../dist/src/options/parse');
const { inline } = require('../../dist/src/tasks/task');
const { assertClose, dataPath, describeWithData } = require('../support/data');
const { TRIALS } = require('../support/exportable');
const { eventRows, folderWith, readPlain } = require('../support/recordings');
const { X, cnt } = require('../fixtures/arrays/expected.json');

const path = (name) => join(__dirname, '../fixtures/arrays', name);
const bytes = (name) => readFileSync(path(name));
const summary = async (input, options) =>
  (await readSource(input, parseKnownOptions(SOURCE_OPTIONS, options), inline)).summary;
const LABELS = ['1', '2', '2', '1'];

describe('arrays of trials', () => {
  for (const name of ['orders.npz', 'orders.mat']) {
    it(`reads every order of axes from ${name}`, async () => {
      for (const signals of ['tcs', 'tsc', 'cts', 'cst', 'stc', 'sct']) {
        const { data, labels, rate } = await readPlain(path(name), { signals });
        assert.deepEqual([data, labels, rate], [X, LABELS, 100], signals);
      }
    });
  }

  it('shows the shape that it took', async () => {
    assert.match(await summary(path('orders.mat'), { signals: 'sct' }), /10 samples × 3 channels × 4 trials/);
  });

  it('reads half floats, the other byte order, Fortran order and an axis of length 1', async () => {
    for (const signals of ['half', 'big', 'fortran', 'deep']) {
      assert.deepEqual((await readPlain(path('types.npz'), { signals, markers: 'bytes' })).data, X, signals);
    }
  });

  it('takes text, booleans and one-hot rows as labels', async () => {
    const expected = { words: '左bb左', bytes: '1221', flags: '0110', hot: '0110' };
    for (const [markers, labels] of Object.entries(expected)) {
      assert.deepEqual((await readPlain(path('types.npz'), { signals: 'big', markers })).labels, [...labels]);
    }
  });

  for (const name of ['nested.mat', 'nested73.mat']) {
    it(`finds the rate, names, labels and runs in the struct of ${name}`, async () => {
      const { data, rate, channels, labels, groups } = await readPlain(path(name));
      assert.deepEqual([data, rate, channels, labels, groups], [X, 100, ['C3', 'Cz', 'C4'], [...'lrrl'], [1, 1, 2, 2]]);
    });
  }

  it('reads a cell for each trial', async () => {
    const { data, channels, labels } = await readPlain(path('fieldtrip.mat'));
    assert.deepEqual([data, channels, labels], [X, ['C3', 'Cz', 'C4'], LABELS]);
  });

  it('pairs X_run.npy with y_run.npy, also in a folder, and says that it took volts', async () => {
    const folder = folderWith({ 'X_run.npy': bytes('X_run.npy'), 'y_run.npy': bytes('y_run.npy') });
    for (const input of [path('X_run.npy'), folder]) {
      const { data, labels } = await readPlain(input, { rate: 100 });
      assertClose(data, X, 1e-12);
      assert.deepEqual(labels, LABELS);
    }
    assert.match(await summary(folder, { rate: 100 }), /taken as volts/);
    assertClose((await readPlain(folder, { rate: 100, unit: 'mV' })).data[0][0][0], X[0][0][0] / 1000, 1e-12);
  });

  it('takes labels from a text file, and refuses too few', async () => {
    const folder = folderWith({ 'good.csv': 'label\nup\ndown\n"up"\ndown\n', 'few.txt': '1 2' });
    const from = (name) => readPlain(bytes('X_run.npy'), { rate: 100, labels: join(folder, name) });
    assert.deepEqual((await from('good.csv')).labels, ['up', 'down', 'up', 'down']);
    await assert.rejects(from('few.txt'), /few.txt.* do not fit array \(4 × 3 × 10\)/);
  });

  it('lists what it found and names the option, wherever it cannot decide', async () => {
    await assert.rejects(readPlain(path('X_run.npy')), /Set "rate"/);
    await assert.rejects(readPlain(path('split.npz')), /x_train \(4 × 3 × 10\), x_test \(4 × 3 × 10\).*"signals"/);
    await assert.rejects(readPlain(path('types.npz'), { signals: 'big' }), /could be words.*flags.*"markers"/);
    await assert.rejects(readPlain(path('split.npz'), { signals: 'x' }), /asks for "x", and the file has x_train/);
    await assert.rejects(readPlain(bytes('X_run.npy'), { rate: 100 }), /\(4 × 3 × 10\).*no labels. Set "axes"/);
    await assert.rejects(readPlain(path('square.npz')), /\(3 × 3 × 10\).*3 labels in y. Set "axes"/);
    assert.deepEqual((await readPlain(path('square.npz'), { axes: 'trials,channels,samples' })).data, X.slice(0, 3));
    await assert.rejects(readPlain(path('square.npz'), { axes: 'channels,samples,trials' }), /do not fit/);
  });

  it('does not label test trials with the labels of the training trials', async () => {
    assert.deepEqual((await readPlain(path('split.npz'), { signals: 'x_train' })).labels, LABELS);
    const test = await readPlain(path('split.npz'), { signals: 'x_test', axes: 'trials,channels,samples' });
    assert.equal(test.labels, undefined);
  });

  it('does not take a channel that holds the labels for EEG', async () => {
    const { kinds, warnings } = await readPlain(path('trigger.npz'), { axes: 'trials,channels,samples' });
    assert.deepEqual(kinds, ['eeg', 'eeg', 'eeg', 'other']);
    assert.match(warnings, /ch4 as not EEG/);
  });

  it('never unpickles', () => assert.rejects(readPlain(path('pickled.npy')), /pickled Python objects/));

  it('refuses an archive or a header that claims more than it holds', async () => {
    const archive = Buffer.from(zipSync({ 'X.npy': bytes('X_run.npy') }));
    archive.writeUInt32LE(2 ** 31, archive.indexOf('PK\x01\x02') + 24);
    await assert.rejects(readPlain(archive), /damaged or cut off/);
    const huge = bytes('X_run.npy');
    huge.write('(400000000, 3, 10), }', huge.indexOf('(4, 3'));
    await assert.rejects(readPlain(huge), /cut off: a 400000000 × 3 × 10 array/);
  });

  it('reads back the trials that bci-export writes', async () => {
    const trials = await readPlain(await write(TRIALS, { format: 'numpy' }, () => undefined));
    for (const key of ['data', 'rate', 'channels', 'kinds', 'labels', 'groups']) {
      assert.deepEqual(trials[key], TRIALS[key], key);
    }
  });
});

describe('continuous arrays', () => {
  it('reads a matrix with a label for each sample, and leaves out its counter', async () => {
    const recording = await readPlain(path('continuous.npz'));
    assert.deepEqual(recording.data, cnt);
    assert.deepEqual(eventRows(recording), [
      [0, 0.3, 'rest'],
      [0.3, 0.3, 'move'],
    ]);
  });

  it('does not take features for a recording', () => assert.rejects(readPlain(path('features.npz')), /like features/));

  it('reads cnt, mrk and nfo in tenths of a microvolt, with or without the true labels', async () => {
    const recording = await readPlain(path('berlin.mat'));
    assert.deepEqual([recording.rate, recording.channels], [100, ['C3', 'Cz', 'C4']]);
    assertClose(
      recording.data,
      cnt.map((row) => row.map((count) => count / 10)),
      1e-12,
    );
    assert.equal(eventRows(recording).join(' '), '0,0,foot 0.2,0,right 0.4,0,unknown');
    const labelled = await readPlain(path('berlin.mat'), { labels: path('true_labels.mat') });
    assert.equal(eventRows(labelled).join(' '), '0,0,foot 0.2,0,right 0.4,0,right');
    assert.equal(eventRows(await readPlain(path('berlin4.mat'))).join(' '), '0.1,0,foot 0.3,0,left');
  });

  it('finds the true labels by the names that the competition gives them', async () => {
    const files = { 'data_set_IVa_aa.mat': bytes('berlin.mat'), 'true_labels_aa.mat': bytes('true_labels.mat') };
    assert.equal((await readPlain(folderWith(files))).events[2].label, 'right');
  });

  it("refuses another subject's true labels", async () => {
    const labels = join(folderWith({ 'other.txt': '1\n1\n2\n' }), 'other.txt');
    await assert.rejects(readPlain(path('berlin.mat'), { labels }), /give trial 1 different classes/);
  });
});

describeWithData('real arrays', () => {
  it('reads the trials in volts, with the labels beside them', async () => {
    const name = dataPath('formats/numpy/X_EEG_Session_2026-01-14_14-01.npy');
    const { data, labels } = await readPlain(name, { rate: 250 });
    assert.deepEqual([data.length, data[0].length, data[0][0].length], [18, 8, 750]);
    const file = readFileSync(name);
    assert.ok(data.flat(2).every((value, at) => value === 1e6 * file.readDoubleLE(128 + 8 * at)));
    assert.equal(labels.join(''), '111332221212331233');
  });
});
