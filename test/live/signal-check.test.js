const assert = require('node:assert/strict');
const { read, simulate } = require('../..');
const { checkSignal, verdictOf } = require('../../dist/src/live/signals/signal-check');
const { SignalViewer } = require('../../dist/src/live/calibration/signal-view');
const { SignalWatch } = require('../../dist/src/plots/live');
const { Random } = require('../../dist/src/stats/random');
const { dataPath, describeWithData } = require('../support/data');
const { times } = require('../support/signals');

const CHANNELS = 'Fp1, Fp2, C3, C4, P7, P8, O1, O2';

/** The three seconds from `start`, as the subject's page judges them. */
function check(plain, start = 0) {
  const rows = plain.data.map((row) => Float64Array.from(row.slice(start * plain.rate, (start + 3) * plain.rate)));
  return checkSignal(plain, [rows]).filter(Boolean);
}
const brief = ({ grade, troubles }) => [grade, troubles[0]].join(' ').trim();
const sine = (hertz, amplitude, time) => amplitude * Math.sin(2 * Math.PI * hertz * time);
const faults = (random = new Random(1)) => [
  ['bad flat', () => 0],
  ['bad flat', () => 0.5 * random.normal()],
  ['bad railed', () => 187_500],
  ['bad railed', (value) => Math.min(187_500, 187_500 + value)],
  ['poor hum', (value, time) => value + sine(50, 200, time)],
  ['bad hum', (value, time) => value + sine(60, 2000, time)],
  ['poor muscle', (value, time) => value + sine(31, 20, time) + sine(39, 20, time)],
  ['bad muscle', (value) => value + 150 * random.normal()],
  ['poor drift', (value, time) => value + 500 * time],
  ['bad drift', (value, time) => value - 5000 * time],
  ['bad noisy', (value, time) => value + sine(7, 400, time)],
];

function checkFaults(plain, start) {
  for (const [wanted, spoil] of faults()) {
    const data = plain.data.with(
      2,
      plain.data[2].map((value, at) => spoil(value, at / plain.rate)),
    );
    const others = check(plain, start).map(brief);
    assert.deepEqual(check({ ...plain, data }, start).map(brief), others.with(2, wanted));
  }
}

describe('the signal check', () => {
  let plain;
  before(async () => (plain = (await simulate({ channels: CHANNELS, trials: 4, blinks: true, hum: '50' })).toPlain()));

  it('passes EEG with blinks and a little hum', () => {
    for (let start = 0; start < 18; start += 3) assert.equal(verdictOf(check(plain, start)).grade, 'good');
  });

  it('names each fault at its own electrode', () => checkFaults(plain, 0));

  it('says where the trouble is and what to do, the worst first', () => {
    const data = plain.data.map((row, channel) =>
      row.map((value, at) => (channel === 3 ? 0 : value + sine(60, 200, at / 250))),
    );
    const { grade, summary, advice } = verdictOf(check({ ...plain, data }));
    assert.deepEqual([grade, summary], ['bad', '7 poor, 1 bad. Mend the bad ones first.']);
    assert.deepEqual(
      advice.map(([where]) => where),
      ['Flat at C4.', '60 Hz hum at Fp1, Fp2, C3, P7, P8, O1, O2.'],
    );
  });

  it('does not pass a stream in volts or in raw counts', () => {
    for (const scale of [1e-6, 45]) {
      const data = plain.data.map((row) => row.map((value) => scale * value));
      assert.ok(check({ ...plain, data }).every(({ grade }) => grade === 'bad'));
    }
  });

  it("keeps a channel's name as text on the page, and tells of a stream that keeps breaking", () => {
    const viewer = new SignalViewer();
    const chunk = (first, length) => {
      const data = plain.data.slice(2, 4).map((row) => row.slice(first, first + length));
      return { data, rate: 250, channels: ['C3', '<b>'], stream: 'a', first };
    };
    viewer.look(0);
    viewer.add(chunk(0, 750), 0);
    const { picture } = viewer.look(1);
    assert.match(picture, /data-electrode="C3" data-grade="good".*;b&/s);
    assert.ok(!picture.includes('<b>'));
    const views = times(8, (at) => (viewer.add(chunk(800 + 250 * at, 200), 2 + at), viewer.look(2 + at)));
    assert.equal(views.at(-1).summary, 'The signal keeps breaking off.');
  });
});

describeWithData('the signal check on real recordings', () => {
  const open = async (path, options) => (await read(dataPath(path), options)).toPlain();
  const CYTON = 'formats/openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt';

  it("names a Cyton's hum, and shows its EEG at the size of EEG", async () => {
    const plain = await open(CYTON);
    assert.deepEqual(verdictOf(check(plain, 40)).advice[0][0], '60 Hz hum at every electrode.');
    const watch = new SignalWatch();
    const data = plain.data.slice(0, 8).map((row) => row.slice(0, 45 * 250));
    watch.add({ data, rate: 250, stream: 'a', first: 0 });
    const swings = [0, 1].map((page) => {
      const { rows, spacing } = watch.figures(page)[0];
      return (Math.max(...rows[6]) - Math.min(...rows[6])) * spacing;
    });
    assert.ok(swings[0] > 30 && swings[0] < 200 && swings[1] > 400, String(swings));
  });

  it("finds a Muse's loose electrode, and a Unicorn's settling", async () => {
    const muse = check(await open('formats/muse/muselsl-relaxed.csv'));
    assert.deepEqual(muse.map(brief), ['good', 'good', 'bad muscle', 'good']);
    const unicorn = await open('formats/unicorn/UnicornRecorder_06_03_2025_16_25_570.csv', { rate: 250 });
    assert.deepEqual(
      [3, 30].map((start) => [...new Set(check(unicorn, start).map(brief))]),
      [['bad drift'], ['good']],
    );
  });

  it("passes a laboratory's EEG, and names each fault that is put into it", async () => {
    const plain = await open('eegmmidb/S001R04.edf');
    const grades = times(40, (at) => check(plain, 3 * at).map(({ grade }) => grade)).flat();
    assert.ok(!grades.includes('bad') && grades.filter((grade) => grade === 'good').length > 0.95 * grades.length);
    checkFaults(plain, 30);
  });
});
