const assert = require('node:assert/strict');
const { write } = require('../../../dist/src/formats/export/export');
const { assertClose } = require('../../support/data');
const { FEATURES, RECORDING, TRIALS } = require('../../support/exportable');
const { eventRows, noise, readPlain } = require('../../support/recordings');
const { breaksOf, eeg, eegOf, linesOf, readText, textOf } = require('../../support/tables');

const DATA = eeg(4, 600);
const JITTER = noise(2000).map((value) => value / 5000);
const RATE = { rate: 100 };
const table = (header, row) => textOf(header ?? [], linesOf(DATA, row));

/** Columns that are not EEG, by the index of the row. */
const INTRUDERS = {
  'a counter': (at) => at,
  'a counter that wraps': (at) => at % 16,
  'a counter of pairs': (at) => (at >> 1) % 100,
  seconds: (at) => at / 100,
  'a jittery clock': (at) => (5000 + at / 100 + JITTER[at] / 20).toFixed(5),
  'Unix time in bursts': (at) => 1.7e12 + 120 * Math.floor(at / 12),
  'times of day': (at) => `12:00:0${(at / 100).toFixed(3)}`,
  'a pulse': (at) => (at % 200 === 50 ? 769 : 0),
  'a held class': (at) => (Math.floor(at / 150) % 2) + 1,
  'a held class that is not whole': (at) => [7.5, 8.57, 10][Math.floor(at / 200)],
  'a class for each row': (at) => (JITTER[at] > 0 ? 1 : -1),
  'one class throughout': () => 2,
  words: (at) => (at < 300 ? 'left' : 'right'),
  'a slow sensor': (at) => (JITTER[Math.floor(at / 10)] * 100).toFixed(3),
  'an accelerometer': (at) => [0.1, -0.3, 0.95].map((g, axis) => (g + JITTER[at + 600 * axis]).toFixed(4)),
};

describe('the columns of a table', () => {
  for (const [name, cells] of Object.entries(INTRUDERS)) {
    it(`${name} never passes for EEG, first or last, with or without a header`, async () => {
      const strange = [cells(0)].flat().map((_, at) => `v${at}`);
      for (const names of [undefined, ['C3', 'Cz', 'C4', 'Pz'], ['a', 'b', 'c', 'd']]) {
        const first = table(names && [...strange, ...names].join(), (own, at) => [cells(at), own]);
        const last = table(names && [...names, ...strange].join(), (own, at) => [own, cells(at)]);
        for (const text of [first, last]) assert.deepEqual(eegOf(await readText(text, RATE)), DATA, text.slice(0, 80));
      }
    });
  }

  it('finds a marker that is named like a channel, and says so', async () => {
    const recording = await readText(
      table('ch1,ch2,ch3,ch4,ch5', (own, at) => [own, +(at === 50)]),
      RATE,
    );
    assert.deepEqual([recording.data, eventRows(recording)], [DATA, [[0.5, 0, '1']]]);
    assert.match(recording.warnings, /"ch5" as markers/);
  });

  it('does not take a gyroscope for the EEG, though it has more columns', async () => {
    const row = ([a, b, c, d], at) => [a, b, INTRUDERS['an accelerometer'](at), c, d, c - d];
    for (const header of [undefined, 'left,right,ax,ay,az,gx,gy,gz', 'C3,C4,u,v,w,p,q,r']) {
      assert.deepEqual(eegOf(await readText(table(header, row), RATE)), DATA.slice(0, 2), header);
    }
  });

  it('takes the names of dense caps for EEG', async () => {
    for (const header of ['C3,C4,CFC7,AFp1', 'A1,B12,C1,D32']) {
      assert.deepEqual(eegOf(await readText(table(header), RATE)), DATA, header);
    }
  });

  it('keeps a dead or railed electrode as EEG', async () => {
    const { kinds } = await readText(
      table(undefined, ([a, b, c], at) => [a, 0, b, c, at < 560 ? 187500.02 : 187000 + +a]),
      RATE,
    );
    assert.deepEqual(kinds, Array(5).fill('eeg'));
  });

  it('takes 0 for a class in a column of labels, and for nothing in one of triggers', async () => {
    const events = async (name) =>
      eventRows(
        await readText(
          table(`C3,Cz,C4,Pz,${name}`, (own, at) => [own, +(at >= 200)]),
          RATE,
        ),
      ).join(' ');
    assert.equal(await events('eyes'), '0,2,0 2,4,1');
    assert.equal(await events('trigger'), '2,4,1');
  });

  it('gives an event for each trial, also when the class stays the same', async () => {
    const recording = await readText(
      table('trial,C3,Cz,C4,Pz,label', (own, at) => [Math.floor(at / 200), own, 'up']),
      RATE,
    );
    assert.deepEqual([eventRows(recording).join(' '), breaksOf(recording)], ['0,2,up 2,2,up 4,2,up', [200, 400]]);
  });

  it('does not take the numbers that pandas and R add for data', async () => {
    for (const header of [',0,1,2,3', '"C3","Cz","C4","Pz"', 'Unnamed: 0,C3,Cz,C4,Pz']) {
      assert.deepEqual(
        (
          await readText(
            table(header, (own, at) => [at, own]),
            RATE,
          )
        ).data,
        DATA,
      );
    }
  });

  it('converts the unit that a heading or a row states', async () => {
    const { data, channels, kinds } = await readText(table('C3 (mV),Cz [V],C4_uV,EOG_V'), RATE);
    assert.deepEqual([channels, kinds[3]], [['C3', 'Cz', 'C4', 'EOG_V'], 'eog']);
    const first = (rows) => rows.map(([value]) => value);
    assertClose(first(data), [1e3 * DATA[0][0], 1e6 * DATA[1][0], DATA[2][0], DATA[3][0]], 1e-6);
    assertClose((await readText(table(['C3,Cz,C4,Pz', 'mV,mV,mV,mV']), RATE)).data[0][0], 1e3 * DATA[0][0], 1e-9);
  });

  it('lets the options choose the columns', async () => {
    const text = table('a,b,c,d,e,f', (own, at) => [own, +(at === 10), +(at === 20)]);
    const recording = await readText(text, { ...RATE, signals: 'A, 2-3', markers: 'f' });
    assert.deepEqual([eegOf(recording), eventRows(recording)], [DATA.slice(0, 3), [[0.2, 0, '1']]]);
    await assert.rejects(readText(text, { ...RATE, signals: '7' }), /column "7".*1-6: a, b, c, d, e, f/);
  });

  it('says that band powers are not raw EEG', () =>
    assert.rejects(readText(table('Delta,Theta,lowAlpha,highBeta'), RATE), /no raw EEG/));
});

describe("the pack's own CSV", () => {
  const csv = (plain) => write(plain, { format: 'csv' }, () => undefined);

  it('reads back a recording with awkward names, labels and a gap', async () => {
    const recording = await readPlain(await csv(RECORDING));
    for (const key of ['data', 'rate', 'channels', 'events']) assert.deepEqual(recording[key], RECORDING[key], key);
    assert.deepEqual(breaksOf(recording), [5]);
  });

  it('reads back any rate, tiny values, and events that share a sample', async () => {
    const labels = ['0', '007', 'two\nlines', 'NaN', 'a, "b"', '#1'];
    const data = DATA.map((row) => row.map((value) => value * 1e-7));
    for (const rate of [1, 160, 173.61, 250.1, 255, 44100]) {
      const events = labels.map((label, at) => ({ onset: (at >> 1) / rate, duration: 0, label }));
      const recording = await readPlain(await csv({ data, rate, events }));
      assert.deepEqual([recording.rate, recording.data, recording.events], [rate, data, events]);
    }
  });

  it('reads back trials, and refuses features', async () => {
    const trials = await readPlain(await csv(TRIALS));
    for (const key of ['data', 'rate', 'channels', 'labels', 'groups']) assert.deepEqual(trials[key], TRIALS[key], key);
    await assert.rejects(readPlain(await csv(FEATURES), RATE), /like a table of features/);
  });
});
