const assert = require('node:assert/strict');
const { changeRate } = require('../../dist/src/formats/clean/change-rate');
const { kindOf, tidyNames } = require('../../dist/src/data/channel-kinds');
const { join } = require('../../dist/src/formats/join');
const { tidy } = require('../../dist/src/formats/clean/tidy');
const { microvoltsPer } = require('../../dist/src/data/units');
const { assertClose } = require('../support/data');
const { edfFile, eventRows, noise, readPlain } = require('../support/recordings');

const channelsOf = (rows) => Object.entries(rows).map(([name, row]) => ({ name, samples: Float64Array.from(row) }));

function tidied(rows, { unit = 'auto', ...fields } = {}) {
  const said = [];
  const context = { options: { unit }, warn: (text) => said.push(text), note: (text) => said.push(text) };
  const signal = tidy({ kind: 'recording', rate: 1, channels: channelsOf(rows), ...fields }, context);
  return { ...signal, data: signal.channels.map(({ samples }) => [...samples]), said: said.join('\n') };
}

describe('channels', () => {
  const KINDS = {
    eeg: ['C3', 'FCz', 'TP9', 'POz', 'EEG Fpz-Cz', 'EXG Channel 0', 'Channel 5', 'A1', 'M2', 'T7', '__proto__'],
    eog: ['EOG-left', 'eog:L', 'HEOGL', 'VEOGb', 'LOC-A2'],
    ecg: ['ECG1', 'EKG'],
    emg: ['EMG chin'],
    trigger: ['Status', 'STI 014', 'DIG DTRIG', 'Marker0', 'MarkerValueInt', 'Event marker', 'label'],
    counter: ['Sample Index', 'timestamps', 'EEG.Counter', 'Time (s)'],
    other: ['Accel Channel 0', 'AccX', 'Gyro_Y', 'Right AUX', 'Battery', 'SpO2', 'GSR1', 'Erg1'],
  };
  for (const [kind, names] of Object.entries(KINDS)) {
    it(`are told as ${kind} by name`, () =>
      assert.deepEqual(
        names.filter((name) => kindOf(name) !== kind),
        [],
      ));
  }

  it('are not EEG where their unit is not a voltage', () => assert.equal(kindOf('X', 'm/s2'), 'other'));

  it('get names that are bare and distinct', () => {
    assert.deepEqual(tidyNames(['C3..', ' ', 'A', 'a', 'A-0', '__proto__']), [
      'C3',
      'ch2',
      'A-1',
      'a-2',
      'A-0',
      '__proto__',
    ]);
  });

  it('are scaled by every spelling of a voltage', () => {
    const units = ['µV', 'μV', 'Âµv', 'microvolts', 'mV', 'Volts', 'nV', 'µS'];
    assert.deepEqual(units.map(microvoltsPer), [1, 1, 1, 1, 1e3, 1e6, 1e-3, undefined]);
  });

  it('with no unit are volts only if they are tiny, unless the option says', () => {
    const volts = tidied({ C3: [0.06, 0.06001, 0.05999], AccX: [1, 2, 3] });
    assertClose(
      volts.data,
      [
        [60000, 60010, 59990],
        [1, 2, 3],
      ],
      1e-6,
    );
    assert.equal(volts.said, 'taken as volts');
    assert.deepEqual(tidied({ C3: [0.5, 0.25, 1] }).data, [[0.5, 0.25, 1]]);
    assert.deepEqual(tidied({ C3: [0.5, 0.25, 1] }, { unit: 'mV' }).data, [[500, 250, 1000]]);
  });

  it('are reported when flat or railed, and not learned from when they step like a marker', async () => {
    const { kinds, warnings } = await readPlain(
      edfFile({
        C3: noise(1000),
        C4: Array(1000).fill(7),
        Cz: noise(1000, 2).fill(32767, 100, 200),
        Pz: Array.from({ length: 1000 }, (_, at) => Math.floor(at / 100) % 3),
      }),
    );
    assert.deepEqual(kinds, ['eeg', 'eeg', 'eeg', 'other']);
    assert.match(warnings, /^Flat.*: C4\..*\nRailed.*: Cz\..*\nNot taken as EEG.*: Pz\.$/);
  });
});

describe('missing samples', () => {
  it('are cut from every channel, with a boundary there and the events moved', () => {
    const events = [
      { onset: 1, duration: 4, label: 'span' },
      { onset: 3, label: 'lost' },
      { onset: 5, label: 'cue' },
    ];
    const result = tidied({ C3: [1, 2, NaN, NaN, 5, 6], C4: [7, 8, 9, NaN, 11, 12] }, { events });
    assert.deepEqual(
      [result.data, result.breaks],
      [
        [
          [1, 2, 5, 6],
          [7, 8, 11, 12],
        ],
        [2],
      ],
    );
    assert.deepEqual(eventRows(result), [
      [1, 2, 'span'],
      [3, 0, 'cue'],
    ]);
    assert.match(result.said, /\(lost\)[^]*Cut out 2 samples in 1 place, where C3 had no value/);
  });

  it('cost no EEG where a channel is empty or a slow sensor is sparse', () => {
    const result = tidied({ C3: [1, 2, 3, 4], C4: [NaN, NaN, NaN, 4], Battery: [NaN, 90, NaN, 80] });
    assert.deepEqual(result.data, [
      [1, 2, 3, 4],
      [90, 90, 90, 80],
    ]);
    assert.match(result.said, /Left out C4/);
  });

  it('are refused in trials, and where there is nothing else', () => {
    assert.throws(() => tidied({ C3: [1, 2, 3, NaN] }, { kind: 'trials', length: 2 }), /Trial 2 has NaN in channel C3/);
    assert.throws(() => tidied({ C3: [NaN, NaN] }), /All of its samples are missing/);
  });
});

describe('files of trials', () => {
  const trials = (row, labels) => {
    const channels = channelsOf({ C3: row }).map((channel) => ({ ...channel, kind: 'eeg' }));
    return { kind: 'trials', rate: 100, length: row.length / 2, channels, labels };
  };
  const joined = (...signals) =>
    join(
      signals.map((signal, index) => ({ name: `file${index}`, signal })),
      assert.fail,
    );

  it('become one set, with a group for each file', () => {
    const set = joined(trials(noise(40), ['a', 'b']), trials(noise(40, 2), ['b', 'a']));
    assert.deepEqual(
      set.trials.map(({ label, group }) => label + group),
      ['a0', 'b0', 'b1', 'a1'],
    );
  });

  it('must agree in length and in having labels', () => {
    assert.throws(() => joined(trials(noise(40)), trials(noise(60))), /20 samples in file0, and 30 in file1/);
    assert.throws(
      () => joined(trials(noise(40)), trials(noise(40), ['a', 'b'])),
      /file1 has labels, and file0 has none/,
    );
  });

  it('are still known to overlap after resampling', () => {
    const row = noise(60);
    const windows = trials([...row.slice(0, 40), ...row.slice(20)]);
    const set = joined(changeRate(windows, 50), changeRate(trials(noise(80, 2)), 50));
    assert.equal(set.length, 20);
    assert.deepEqual(
      set.trials.map(({ start, span }) => [start, span]),
      [
        [0, 0],
        [10, 0],
        [30, 1],
        [50, 2],
      ],
    );
  });
});
