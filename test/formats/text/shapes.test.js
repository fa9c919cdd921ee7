// Tables that are not a column for each channel and a row for each sample, or that say things in their own way.
const assert = require('node:assert/strict');
const { assertClose, dataPath, describeWithData } = require('../../support/data');
const { eventRows, readPlain } = require('../../support/recordings');
const { breaksOf, eeg, eegOf, linesOf, readText, textOf } = require('../../support/tables');

const DATA = eeg(3, 600);
const NAMES = ['C3', 'Cz', 'C4'];
const AT_250 = { rate: 250 };
const times = (length, make) => Array.from({ length }, (_, at) => make(at));
const onsets = (recording) => eventRows(recording).map(([onset, , label]) => [onset, label]);

describe("OpenViBE's CSV", () => {
  const EVENTS = 'Event Id,Event Date,Event Duration';
  const file = (head, events, time = (at) => at / 250) =>
    textOf(
      `${head},${EVENTS}`,
      linesOf(DATA, (cells, at) => [time(at).toFixed(10), at >> 5, cells, events[at] ?? ',,']),
    );

  it('gives each event of a row its own time and duration', async () => {
    const recording = await readText(file('Time:250Hz,Epoch,1,2,3', { 100: '1:12:769,0.39:0.4:0.401,0:0:1.25' }));
    assert.deepEqual(recording.data, DATA);
    assert.deepEqual(eventRows(recording), [
      [0.39, 0, '1'],
      [0.4, 0, '12'],
      [0.401, 1.25, '769'],
    ]);
  });

  it('keeps a cue that came before its epoch', async () => {
    const text = file('Time:250Hz,Epoch,C3,Cz,C4', { 320: '770,2.78,0' }, (at) => at / 250 + 2 * (at >= 320));
    const recording = await readText(text);
    assert.deepEqual([onsets(recording), breaksOf(recording)], [[[1.28, '770']], [320]]);
  });

  it('parts the events of a file whose columns were renamed, and learns from no band power', async () => {
    const recording = await readText(file('time,counter,C3,Cz,Low Alpha', { 100: '768:769,0.4:0.4,0:0' }));
    assert.deepEqual(recording.channels, ['C3', 'Cz']);
    assert.deepEqual(
      recording.events.map(({ label }) => label),
      ['768', '769'],
    );
  });

  it('refuses whatever is not a signal', async () => {
    for (const [head, what] of [
      ['Time:1x3:64,End Time,C3:0,C3:16,C3:32', /a spectrum/],
      ['Time:3x1,End Time,a:,b:,c:', /matrices/],
      ['Time:3,End Time,Feature 1,Feature 2,Feature 3', /feature vectors/],
    ]) {
      await assert.rejects(readText(file(head, {})), what);
    }
  });
});

describe("a table with a channel's name in a column", () => {
  const inTurn = (names, more = () => [], length = 1800) =>
    times(length, (row) => {
      const [at, channel] = [Math.floor(row / 3), row % 3];
      return [at / 250, names[channel], DATA[channel][at], ...more(row)].join();
    });
  const inBlocks = (names) =>
    names.flatMap((name, channel) => DATA[channel].map((value, at) => `${at / 250},${name},${value}`));
  const tables = {
    'in turn': [['time,electrode,value', inTurn(NAMES)], NAMES],
    'with no header': [[inTurn(NAMES)], NAMES],
    'under any heading': [
      ['time,name,value', inTurn(['K0', 'K1', 'K2'])],
      ['K0', 'K1', 'K2'],
    ],
    'by number': [
      ['time,channel,value', inTurn([1, 2, 3])],
      ['ch1', 'ch2', 'ch3'],
    ],
    'as pandas melts it': [
      ['time,variable,value', inBlocks(['left', 'mid', 'right'])],
      ['left', 'mid', 'right'],
    ],
  };
  for (const [name, [lines, channels]] of Object.entries(tables)) {
    it(name, async () => {
      const recording = await readText(textOf(...lines));
      assert.deepEqual(
        [recording.rate, recording.channels, recording.data, recording.events],
        [250, channels, DATA, []],
      );
    });
  }

  it("keeps a marker in any channel's row, and leaves out a last sample that is not whole", async () => {
    const lines = inTurn(NAMES, (row) => [row === 301 ? 'left' : ''], 1799);
    const recording = await readText(textOf('time,channel,value,marker', lines));
    assert.deepEqual([recording.data[0], onsets(recording)], [DATA[0].slice(0, -1), [[0.4, 'left']]]);
    assert.match(recording.warnings, /Left out the last sample, from line 1799/);
  });

  it('refuses one that has lost a row, or has a channel along each row', async () => {
    await assert.rejects(
      readText(textOf('time,channel,value', inTurn(NAMES).toSpliced(40, 1))),
      /more rows than others/,
    );
    const along = NAMES.map((name, at) => [name, DATA[at].slice(0, 12)].join());
    await assert.rejects(readText(textOf(along), AT_250), /column for each channel/);
  });
});

describe('a table with a trial in each row', () => {
  const rows = (width, label) => eeg(100, width).map((row, at) => [row, label(at)].join());
  const [shuffled, sorted] = [(at) => 1 + ((7 * at) % 5), (at) => Number(at >= 50)];
  const head = (width, name) => [times(width, name), 'label'].join();
  const tables = {
    'shuffled classes': [head(8, (at) => `X${at}`), rows(8, shuffled)],
    'few trials': [head(60, (at) => `s${at}`), rows(60, (at) => at % 2).slice(0, 12)],
    'no header': [rows(40, shuffled)],
    'steps for headings': [head(20, (at) => `t${at}`), rows(20, sorted)],
    'channels and steps for headings': [head(40, (at) => `${at < 20 ? 'C3' : 'C4'}_${at % 20}`), rows(40, sorted)],
    features: ['mean_C3,mean_C4,std_C3,std_C4,label', rows(4, sorted)],
    'a time for each': [
      `timestamp,${head(8, (at) => `s${at}`)}`,
      rows(8, shuffled).map((row, at) => `${1.7e9 + 4 * at},${row}`),
    ],
    'more columns than rows': [rows(120, sorted)],
  };
  for (const [name, lines] of Object.entries(tables)) {
    it(name, () => assert.rejects(readText(textOf(...lines), AT_250), /each row is a trial/));
  }

  it('is read once "signals" says that its columns are channels', async () => {
    const { data } = await readText(textOf(...tables['steps for headings']), { rate: 250, signals: '1-20' });
    assert.deepEqual([data.length, data[0].length], [20, 100]);
  });
});

describeWithData('real EEG in a table with no header', () => {
  it('is told from trials by its values alone', async () => {
    const { data } = await readPlain(dataPath('eegmmidb/S001R04.edf'));
    const samples = data.map((row) => row.slice(0, 800));
    assertClose((await readText(textOf(linesOf(samples)), AT_250)).data, samples, 1e-3);
    const trials = times(300, (at) => data[8].slice(60 * at, 60 * (at + 1)).join());
    await assert.rejects(readText(textOf(trials), AT_250), /run along each row/);
  });
});

describe('a rate that a table states', () => {
  const titled = (title) => readText(textOf(title, NAMES.join(), linesOf(DATA)));

  it('in a title', async () => {
    for (const title of [
      'Sample rate ........ 250 Hz',
      'Sampling Rate (Hz),250',
      '# fs=2.5e2',
      'Sampling rate of 0.25 kHz',
      'Sampling interval: 4 ms',
      "Fréquence d'échantillonnage : 250 Hz",
      'Accelerometer sample rate: 50\nEEG sample rate: 250',
      'name,rate,units\nS1,250,uV',
    ]) {
      const { rate, warnings } = await titled(title);
      assert.deepEqual([rate, warnings], [250, ''], title);
    }
  });

  it("as the one frequency in a title, with a warning, but never as a filter's", async () => {
    const { rate, warnings } = await titled('Subject 3, 250Hz, eyes open');
    assert.deepEqual([rate, /Took the 250 Hz in its title/.test(warnings)], [250, true]);
    for (const title of ['Low-pass: 100 Hz', '1-100 Hz', 'Tone of 1000 Hz', '500 Hz and 250 Hz']) {
      await assert.rejects(titled(title), /does not state its sampling rate/);
    }
  });

  it('in a column, once or in each row', async () => {
    for (const cell of [() => 512, (at) => (at ? '' : 512)]) {
      const { rate, channels } = await readText(
        textOf(
          'C3,Cz,C4,Sampling Rate',
          linesOf(DATA, (own, at) => [own, cell(at)]),
        ),
      );
      assert.deepEqual([rate, channels], [512, NAMES]);
    }
  });
});

describe('a marker column with no name', () => {
  const marked = (cell) =>
    readText(
      textOf(
        'time,C3,Cz,C4',
        linesOf(DATA, (own, at) => [at / 250, own, cell(at)]),
      ),
    );

  it('may start in any row, or stand only where there is a marker', async () => {
    const from = (start) => (at) => (at < start ? [] : at === 500 ? 2 : 0);
    for (const cell of [from(0), from(5), from(300), from(500), (at) => (at === 500 ? 'cue' : [])]) {
      const recording = await marked(cell);
      assert.deepEqual([recording.data, onsets(recording)], [DATA, [[2, String(cell(500))]]]);
    }
  });

  it('gives no events when it is all zeros, as a named one does not', async () => {
    assert.deepEqual((await marked(() => '0.0')).events, []);
    for (const name of ['Marker', 'Stim', 'annotation']) {
      const text = textOf(
        `C3,Cz,C4,${name}`,
        linesOf(DATA, (own) => [own, 0]),
      );
      assert.deepEqual((await readText(text, AT_250)).events, []);
    }
  });
});

describe("OpenBCI's SD card", () => {
  const hex = (value, digits) => (value >>> 0).toString(16).toUpperCase().padStart(8, '0').slice(-digits);
  const MICROVOLTS = 4.5e6 / 24 / (2 ** 23 - 1);

  for (const channels of [8, 16]) {
    const data = eeg(channels, 300);

    it(`${channels} channels, as the board writes them`, async () => {
      const counts = data.map((row) => row.map((value) => Math.round(1000 * value)));
      const lines = times(300, (at) =>
        [hex(at, 2), ...counts.map((row) => hex(row[at], 6)), ...(at % 10 ? [] : ['0010', 'FFF0', '1F40'])].join(),
      );
      const text = textOf('%STOP AT', '0000A1B2', lines.toSpliced(200, 0, '%START AT', '0000B000'));
      for (const end of ['', '\n%Total time mS:\n000493E0\n', '2C,00A', '\0'.repeat(999), '\xff'.repeat(999)]) {
        const recording = await readPlain(Buffer.from(text + end, 'latin1'));
        assertClose(
          eegOf(recording),
          counts.map((row) => row.map((count) => count * MICROVOLTS)),
          1e-9,
        );
        assert.deepEqual([recording.rate, breaksOf(recording)], [250, [200]]);
      }
    });

    it(`${channels} channels, converted`, async () => {
      const lines = linesOf(data, (own, at) => [at % 256, own, at % 10 ? [] : [0.01, 0.02, 0.99]]);
      for (const parts of [
        [['%OBCI SD Convert - 2018', '%', '%Sample Rate = 250.0 Hz', '41394.0'], lines, ['300000.0', '12.0, 3456.0, ']],
        [['%OBCI Data Log - 2015', '%STOP AT', '41394'], lines, ['%Total time mS:', '300000']],
        [['%STOP AT', '41394'], lines],
        [lines],
      ]) {
        const recording = await readText(textOf(...parts));
        assert.deepEqual([recording.rate, eegOf(recording), recording.events], [250, data, []]);
      }
    });
  }
});
