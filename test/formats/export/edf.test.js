const assert = require('node:assert/strict');
const { write } = require('../../../dist/src/formats/export/export');
const { read } = require('../../../dist/src/formats/read');
const { Random } = require('../../../dist/src/stats/random');
const { assertClose } = require('../../support/data');
const { RECORDING, TRIALS } = require('../../support/exportable');

async function roundTrip(plain) {
  const warnings = [];
  const bytes = await write(plain, { format: 'edf' }, (text) => warnings.push(text));
  return { ...(await read(bytes, {}, () => {})).toPlain(), bytes, warnings: warnings.join('\n') };
}

const wave = (length, offset = 0) => Array.from({ length }, (_, at) => offset + 50 * Math.sin(at + 0.1));
const bounds = ({ segments }) => segments.map(({ start, end }) => [start, end]);
const times = ({ events }) => events.map(({ onset, duration }) => [onset, duration]);
/** Half a step of 16 bits over the wave's 100 µV. */
const ROUNDING = 100 / 65535 / 2;

describe('exported EDF+', () => {
  it('keeps names, kinds, gaps and events', async () => {
    const back = await roundTrip(RECORDING);
    for (const name of ['rate', 'channels', 'kinds', 'events']) assert.deepEqual(back[name], RECORDING[name]);
    assert.deepEqual(bounds(back), bounds(RECORDING));
    assertClose(back.data, RECORDING.data, 1e-4);
    assert.match(back.warnings, /^EDF\+ keeps the gaps between the 2 runs, but .* one group\.$/);
  });

  it('loses no resolution to a DC offset, and none at all of flat channels or whole numbers', async () => {
    const exact = [wave(500, 900).map(Math.round), wave(500).fill(-187500), wave(500).fill(0.25)];
    const data = [wave(500, 60000.123), wave(500, -187500.4), ...exact];
    const back = await roundTrip({ data, rate: 250, kinds: ['eeg', 'ecg', 'other', 'eeg', 'emg'] });
    assertClose(back.data, data, 1.02 * ROUNDING);
    assertClose(back.data.slice(2), exact, 1e-10);
    assert.deepEqual([back.kinds, back.warnings], [['eeg', 'ecg', 'other', 'eeg', 'emg'], '']);
  });

  it('comes back at its own length and rate, with every event at its sample', async () => {
    const random = new Random(1);
    for (const rate of [0.5, 100, 128, 160, 200.5, 250, 256, 1000 / 3, 512, 600, 2048, 44100]) {
      const ends = [1, 2, 3].map((part) => 1000 * part - Math.floor(999 * random.uniform()));
      const segments = ends.map((end, at) => ({ start: ends[at - 1] ?? 0, end, group: 0 }));
      const events = segments.flatMap(({ start, end }) => [
        { onset: start / rate, duration: (ends[2] - start) / rate, label: 'to the end' },
        { onset: (end - 1) / rate, duration: 1 / rate, label: 'last' },
      ]);
      const plain = { data: [wave(ends[2])], rate, segments, events };
      const back = await roundTrip(plain);
      assertClose(back.rate / rate, 1, 1e-13);
      assert.deepEqual(bounds(back), bounds(plain));
      assertClose(back.data, plain.data, 1.001 * ROUNDING);
      assertClose(times(back), times(plain), 1e-8);
    }
  });

  it('pads only where no record size fits, and says so', async () => {
    assert.equal((await roundTrip({ data: [wave(1009)], rate: 250 })).warnings, '');
    assert.match((await roundTrip({ data: [wave(1009)], rate: 256 })).warnings, /Added 3 samples/);
  });

  it('comes close to a rate that it cannot state, and says so', async () => {
    const back = await roundTrip({ data: [wave(1000)], rate: 80 * Math.PI });
    assertClose(back.rate / (80 * Math.PI), 1, 1e-7);
    assert.equal(back.data[0].length, 1000);
    assert.match(back.warnings, /cannot state 251.327\d+ Hz exactly/);
  });

  it('holds a burst of events and a long label without growing out of bounds', async () => {
    const events = Array.from({ length: 3000 }, (_, at) => ({ onset: 1, duration: 0, label: `é${at}` }));
    events.push({ onset: 2, duration: 0, label: '長'.repeat(2000) });
    const back = await roundTrip({ data: [wave(100003)], rate: 250, events });
    assert.deepEqual(back.events, events);
    assert.ok(back.bytes.length < 3e6, `${back.bytes.length} bytes`);
  });

  it('says what it had to change', async () => {
    const channels = ['a very long name, first', 'a very long name, second', 'Tëst 電', 'EDF Annotations'];
    const events = [{ onset: 0, label: 'two\nlines\x14' }];
    const back = await roundTrip({ data: channels.map(() => [0, 1e5 + 0.5]), rate: 2, channels, events });
    assert.deepEqual(back.channels.slice(0, 3), ['a very long na-0', 'a very long na-1', 'Test _']);
    assert.equal(back.events[0].label, 'two lines ');
    for (const text of [
      /16 ASCII characters/,
      /steps of up to 1.5 µV/,
      /control characters/,
      /EDF_Annotation will not/,
    ])
      assert.match(back.warnings, text);
  });

  it('refuses what it cannot hold', async () => {
    await assert.rejects(roundTrip({ data: [[0, 1.7e12]], rate: 1 }), /ch1 goes from 0 to 1700000000000/);
    await assert.rejects(roundTrip(TRIALS), /EDF\+ cannot hold Trials. Use CSV or NumPy or the binary form/);
  });
});
