// Other people's tools open what bci-export writes. It needs Debian's python3-mne.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { join } = require('node:path');
const { write } = require('../../dist/src/formats/export/export');
const { simulate } = require('../../dist/src/simulator/simulate');
const { assertClose, scratchFolder } = require('../support/data');
const { FEATURES, PREDICTIONS, RECORDING, SCORE, TRIALS } = require('../support/exportable');

const MNE = `
import mne
raw = mne.io.read_raw_edf(sys.argv[1], preload=True, verbose="error")
marks = raw.annotations
result = dict(rate=raw.info["sfreq"], channels=raw.ch_names, labels=marks.description.tolist(),
  times=list(zip(marks.onset, marks.duration)), data=(raw.get_data() * 1e6).tolist())`;
const NUMPY = `
import numpy, zipfile
assert zipfile.ZipFile(sys.argv[1]).testzip() is None
result = {name: array.tolist() for name, array in numpy.load(sys.argv[1], allow_pickle=False).items()}`;

async function openWith(script, name, payload) {
  const path = join(scratchFolder(), name);
  await write(payload, { path }, () => {});
  const program = `import json, sys\n${script}\nprint(json.dumps(result))`;
  return JSON.parse(execFileSync('/usr/bin/python3', ['-c', program, path], { maxBuffer: 2 ** 28 }));
}

const wave = (length, offset) => Array.from({ length }, (_, at) => offset + 50 * Math.sin(at));

describe('MNE reads exported EDF+', () => {
  it('with its signals and events, also after a gap', async () => {
    const recording = simulate({ channels: 3, trials: 4, runs: 2, eog: true, blinks: true });
    const { data, events, channels, segments } = recording.toPlain();
    const raw = await openWith(MNE, 'a.edf', recording);
    assert.deepEqual([raw.rate, raw.channels], [250, channels]);
    assertClose(raw.data, data, 0.005);
    const marks = ['EDGE boundary', 'BAD boundary'].map((label) => ({
      onset: segments[1].start / 250,
      duration: 0,
      label,
    }));
    const expected = [...events.slice(0, 4), ...marks, ...events.slice(4)];
    assert.deepEqual(
      raw.labels,
      expected.map(({ label }) => label),
    );
    assertClose(
      raw.times,
      expected.map(({ onset, duration }) => [onset, duration]),
      1e-6,
    );
  });

  it('with a DC offset, an awkward length and labels that are not ASCII', async () => {
    const data = [wave(1001, 60000), wave(1001, -187500)];
    const raw = await openWith(MNE, 'a.edf', { data, rate: 256, events: RECORDING.events });
    assert.equal(raw.rate, 256);
    assertClose(
      raw.data.map((row) => row.slice(0, 1001)),
      data,
      0.0008,
    );
    assert.deepEqual(raw.labels, [...RECORDING.events.map(({ label }) => label), 'BAD_ACQ_SKIP']);
    assertClose(
      raw.times,
      [
        [0.25, 0],
        [1.25, 0.25],
        [2.25, 0.5],
        [1001 / 256, 3 / 256],
      ],
      1e-6,
    );
  });
});

describe('NumPy loads exported', () => {
  it('trials', async () => {
    const { data: X, labels: y, groups, rate, channels, kinds } = TRIALS;
    assert.deepEqual(await openWith(NUMPY, 'a.npz', TRIALS), { X, y, groups, rate, channels, kinds });
  });

  it('trials that are written in several pieces', async () => {
    const trials = simulate({ trials: 30, output: 'trials' });
    assert.deepEqual((await openWith(NUMPY, 'a.npz', trials)).X, trials.toPlain().data);
  });

  it('features', async () => {
    const { data: X, labels: y, groups, names } = FEATURES;
    assert.deepEqual(await openWith(NUMPY, 'a.npz', FEATURES), { X, y, groups, names });
  });

  it('predictions', async () => {
    assert.deepEqual(await openWith(NUMPY, 'a.npz', PREDICTIONS), PREDICTIONS);
  });

  it('scores', async () => {
    const { folds, ...rest } = SCORE;
    const each = (name) => folds.map((fold) => fold[name]);
    assert.deepEqual(await openWith(NUMPY, 'a.npz', SCORE), {
      ...rest,
      fold_names: each('name'),
      fold_accuracy: each('accuracy'),
      fold_correct: each('correct'),
      fold_trials: each('trials'),
    });
  });
});
