const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { dataPath, describeWithData } = require('../../support/data');
const { eventRows, folderWith, noise, readPlain } = require('../../support/recordings');
const { breaksOf, eeg, eegOf, linesOf, readText, textOf } = require('../../support/tables');

const SAMPLES = 600;
const START = 1.7e9;
const SHAKE = noise(SAMPLES + 9).map((value) => value / 10_000);
const zeros = (count) => Array(count).fill('0.0');
const gravity = (at) => [0.1, 0.2, 0.97].map((g, axis) => (g + SHAKE[at + axis]).toFixed(3));
const spin = (at) => [3, 4, 5].map((axis) => (900 * SHAKE[at + axis]).toFixed(3));
const date = (at, rate) => new Date(1000 * (START + at / rate)).toISOString().slice(0, -1).replace('T', ' ');
const unix = (at, rate) => (START + at / rate).toFixed(6);
const pulse = (at) => (at === 100 ? 7 : 0);
const numbered = (prefix, count, from = 0) => Array.from({ length: count }, (_, at) => `${prefix}${at + from}`);
const openBci = (rate, ...more) => ['%OpenBCI Raw EEG Data', ...more, `%Sample Rate = ${rate} Hz`];
const INSIGHT = ['AF3', 'T7', 'Pz', 'T8', 'AF4'];
const MUSE = ['TP9', 'AF7', 'AF8', 'TP10'];
const MIND_MONITOR = `TimeStamp,Delta_TP9,${MUSE.map((name) => `RAW_${name}`)},AUX_RIGHT,Gyro_X,HSI_TP9,Battery,Elements`;

/** Each is [EEG channels, rate, the lines above the rows, a row, the label at sample 100, the separator]. */
const LAYOUTS = {
  'OpenBCI 2, with a Daisy': [16, 125, openBci('125.0'), (own, at) => [(2 * at) % 256, own, gravity(at)]],
  'OpenBCI 3, Ganglion': [4, 200, openBci('200.0'), (own, at) => [at % 201, own, gravity(at), date(at, 200).slice(11)]],
  'OpenBCI SD card': [
    8,
    250,
    ['%OBCI SD Convert - 2017', '%Sample Rate = 250.0 Hz'],
    (own, at) => [at % 256, own, at % 10 ? [] : gravity(at)],
  ],
  'OpenBCI 5': [
    4,
    200,
    [
      ...openBci(200, '%Number of channels = 4'),
      [
        'Sample Index',
        ...numbered('EXG Channel ', 4),
        ...numbered('Accel Channel ', 3),
        'Other',
        'Timestamp',
        'Other',
        'Timestamp (Formatted)',
      ].join(', '),
    ],
    (own, at) => [at % 200, own, gravity(at), 192, (START + at / 200).toExponential(13), pulse(at), date(at, 200)],
    '7',
    ', ',
  ],
  'OpenBCI 5, with zeros for a header': [
    8,
    250,
    [...openBci(250, '%Number of channels = 8'), zeros(24).join()],
    (own, at) => [at % 256, own, gravity(at), zeros(10), 1000 * START + 4 * at, date(at, 250).slice(11)],
  ],
  'BrainFlow Cyton': [
    8,
    250,
    [],
    (own, at) => [at % 256, own, gravity(at), 192, zeros(6), spin(at), unix(at, 250), pulse(at)],
    '7',
    '\t',
  ],
  'BrainFlow 3 Daisy': [16, 125, [], (own, at) => [(2 * at) % 256, own, gravity(at), zeros(10), unix(at, 125)]],
  'BrainFlow Muse': [
    4,
    256,
    [],
    (own, at) => [Math.floor(at / 12), own, spin(at)[0], unix(at, 256), pulse(at)],
    '7',
    '\t',
  ],
  'BrainFlow Unicorn': [
    8,
    250,
    [],
    (own, at) => [own, gravity(at), spin(at), 80, at, 1, unix(at, 250), pulse(at)],
    '7',
    '\t',
  ],
  'BrainFlow Crown': [8, 256, [], (own, at) => [at % 16, own, 0, unix(at, 256), pulse(at)], '7', '\t'],
  'muse-lsl with markers': [
    4,
    256,
    `timestamps,${MUSE},Right AUX,Marker0`,
    (own, at) => [(START + at / 256).toFixed(3), own, spin(at)[0], pulse(at)],
    '7',
  ],
  'Mind Monitor': [
    4,
    256,
    MIND_MONITOR,
    (own, at) => [
      at === 100 ? `${date(at, 256)},,,,,,,,,,/Marker/1\n${date(at, 256)}` : date(at - (at % 12), 256),
      '-Infinity',
      own,
      spin(at).slice(1),
      1,
      55,
    ],
    '/Marker/1',
  ],
  'Unicorn Recorder, all columns': [
    8,
    250,
    [],
    (own, at) => [own, gravity(at), spin(at), at + 1, 80, 1, at % 2 ? 0.25 : 7.75, pulse(at)],
    '7',
  ],
  'Unicorn, from its API': [8, 250, [], (own, at) => [own, gravity(at), spin(at), 80, at + 1, 1]],
  'Unicorn Recorder, with a header': [
    8,
    250,
    `${numbered('EEG ', 8, 1)},ACC X,ACC Y,ACC Z,GYR X,GYR Y,GYR Z,CNT,BAT,VALID,DT,STATUS`,
    (own, at) => [own, gravity(at), spin(at), at, 80, 1, 4 + SHAKE[at], pulse(at)],
    '7',
  ],
  EmotivPRO: [
    5,
    128,
    [
      'title:a, start timestamp:1700000000.0, headset type:INSIGHT, sampling rate:eeg_128;mot_32, samples:600',
      `Timestamp,OriginalTimestamp,EEG.Counter,EEG.Interpolated,${INSIGHT.map((name) => `EEG.${name}`)},EEG.RawCq,MarkerIndex,MarkerType,MarkerValueInt,EEG.MarkerHardware,CQ.AF3,MOT.Q0,POW.AF3.Theta`,
    ],
    (own, at) => [
      unix(at, 128),
      unix(at, 128),
      at % 128,
      0,
      own,
      spin(at)[0],
      at === 100 ? [1, 1, 7] : ['', '', ''],
      0,
      4,
      at % 4 ? '' : SHAKE[at],
      at % 16 ? '' : 2.5,
    ],
    '7',
  ],
  'Emotiv TestBench': [
    5,
    128,
    `title:a, recorded:01.02.17 10.00.00, sampling:128, subject:b, labels:COUNTER INTERPOLATED ${INSIGHT.join(' ')} RAW_CQ GYROX GYROY MARKER SYNC TIME_STAMP_s TIME_STAMP_ms CQ_AF3, chan:15, units:emotiv`,
    (own, at) => [at % 129, 0, own, spin(at), pulse(at), 0, at >> 7, Math.floor((at % 128) * 7.8125), 4],
    '7',
  ],
  OpenViBE: [
    2,
    512,
    'Time:512Hz,Epoch,C3,C4,Event Id,Event Date,Event Duration',
    (own, at) => [at / 512, at >> 5, own, at === 100 ? [769, at / 512, 0] : ['', '', '']],
    '769',
  ],
};

describe("devices' text files", () => {
  for (const [name, [channels, rate, head, row, label, separator]] of Object.entries(LAYOUTS)) {
    it(name, async () => {
      const data = eeg(channels, SAMPLES, 800);
      const recording = await readText(textOf(head, linesOf(data, row, separator)));
      assert.deepEqual([recording.rate, eegOf(recording), breaksOf(recording)], [rate, data, []]);
      assert.deepEqual(recording.events, label ? [{ onset: 100 / rate, duration: 0, label }] : []);
    });
  }

  it("says how to get raw EEG where Mind Monitor's rows are a second apart", async () => {
    const rows = linesOf(eeg(4, 60, 800), (own, at) => [date(at, 1), 0.5, own, 800, 0, 1, 55]);
    await assert.rejects(readText(textOf(MIND_MONITOR, rows), { rate: 256 }), /Recording Interval to Constant/);
  });

  it("does not guess which of Emotiv's rates a file without times has", () =>
    assert.rejects(readText(textOf('EEG.AF3,EEG.T7', linesOf(eeg(2, 60)))), /Set "rate"/));

  it('knows a Unicorn file of EEG alone only by its name, and breaks it where the counter skips', async () => {
    const data = eeg(8, SAMPLES);
    await assert.rejects(readText(textOf(linesOf(data))), /Set "rate"/);
    const text = textOf(linesOf(data, (own, at) => [own, at < 200 ? at : at + 50, pulse(at)]));
    const recording = await readPlain(folderWith({ 'UnicornRecorder_1.csv': text }));
    assert.deepEqual([recording.data, breaksOf(recording), eventRows(recording)], [data, [200], [[0.4, 0, '7']]]);
    assert.match(recording.warnings, /skips 50 samples in 1 place, first at line 201/);
  });
});

describeWithData('real text files', () => {
  // Each is [lines above the rows, the first EEG column, EEG channels, rate].
  const files = {
    'openbci/OpenBCI-RAW-2016-07-21_17-46-29.txt': [5, 1, 8, 250],
    'openbci/OpenBCI_GUI-v4-blinks-jawClench-alpha.txt': [6, 1, 8, 250],
    'openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt': [5, 1, 8, 250],
    'brainflow/BrainFlow-RAW_ganglion.csv': [0, 1, 4, 200],
    'muse/muselsl-relaxed.csv': [1, 1, 4, 256],
    'unicorn/UnicornRecorder_06_03_2025_16_25_570.csv': [0, 0, 8, 250],
  };
  for (const [name, [above, first, channels, rate]] of Object.entries(files)) {
    it(name, async () => {
      const bytes = readFileSync(dataPath('formats', name));
      const lines = String(bytes).trimEnd().split('\n').slice(above);
      const rows = lines.map((line) => line.split(/[,\t]/).map(Number));
      const expected = Array.from({ length: channels }, (_, at) => rows.map((row) => row[first + at]));
      const recording = await readPlain(bytes);
      assert.deepEqual(
        [recording.rate, eegOf(recording), recording.events, breaksOf(recording)],
        [rate, expected, [], []],
      );
    });
  }

  it('says that an Emotiv export has no raw EEG', () =>
    assert.rejects(readPlain(dataPath('formats/emotiv/EPOCX_no_raw_eeg.md.pm.bp.csv')), /Emotiv file has no raw EEG/));
});
