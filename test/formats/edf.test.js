const assert = require('node:assert/strict');
const { edfFile, edfHeader, eventRows, fixture, noise, patched, readPlain } = require('../support/recordings');

const RECORD_COUNT = 236;

describe('EDF and BDF', () => {
  const plus = fixture('plus.edf');

  it('makes a pause in EDF+D a boundary, and moves the events with their samples', async () => {
    const recording = await readPlain(fixture('paused.edf'));
    assert.deepEqual(recording.data, (await readPlain(plus)).data);
    assert.deepEqual(recording.segments, [
      { start: 0, end: 20, group: 0 },
      { start: 20, end: 40, group: 0 },
    ]);
    assert.deepEqual(eventRows(recording), [
      [0.25, 0, 'before'],
      [0.75, 0.5, 'across'],
      [1.25, 0, 'after'],
    ]);
    assert.match(recording.warnings, /1 event in pauses of the recording \(within\)/);
  });

  it('refuses EDF+D records that run backwards', () => {
    const paused = fixture('paused.edf');
    return assert.rejects(readPlain(patched(paused, paused.indexOf('+11\x14'), '+01')), /record 4 starts before/);
  });

  it('keeps the rate of the EEG, and names the channels that it leaves out', async () => {
    const { warnings } = await readPlain(fixture('mixed.edf'));
    assert.equal(warnings, 'Kept the channels at 20 Hz, and left out Resp (4 Hz), EMG chin (80 Hz).');
  });

  it('says that a file is cut off before its first whole record', async () => {
    for (const size of [100, 600, 1300]) {
      await assert.rejects(readPlain(plus.subarray(0, size)), new RegExp(`cut off.* it has ${size}\\.`));
    }
  });

  it('reads the whole records of a recording that was interrupted', async () => {
    const recording = await readPlain(patched(plus, RECORD_COUNT, '-1').subarray(0, -7));
    assert.deepEqual(
      recording.data,
      (await readPlain(plus)).data.map((row) => row.slice(0, 30)),
    );
    assert.match(recording.warnings, /not closed.* 3 whole records/);
  });

  it("checks a header's claims before it allocates", async () => {
    assert.match((await readPlain(patched(plus, RECORD_COUNT, '99999999'))).warnings, /cut off. Read 4 whole records/);
    await assert.rejects(readPlain(patched(plus, 252, '9999')), /9999 channels, and the limit is 4096/);
    await assert.rejects(readPlain(edfHeader(['C3'], { rate: 99999999, records: 1 })), /no samples/);
  });

  it("learns from no spacer, and from none of Emotiv's sensors and flags", async () => {
    const kindsOf = async (...names) =>
      (await readPlain(edfFile(names.map((name, at) => [name, noise(20, at)])))).kinds;
    assert.deepEqual(await kindsOf('C3', '-', '-', '.', 'EEG -'), ['eeg', 'other', 'other', 'other', 'other']);
    assert.deepEqual(await kindsOf('AF3', 'INTERPOLATED', 'SYNC', 'Q0'), ['eeg', 'other', 'other', 'other']);
  });

  it('takes a unit that it does not know from "unit"', async () => {
    const [C3, unit] = [noise(20).map((value) => value + 0), 'x?'];
    const { kinds, data } = await readPlain(edfFile({ C3 }, { unit }), { unit: 'V' });
    assert.deepEqual([kinds, data], [['eeg'], [C3.map((value) => 1e6 * value)]]);
  });

  it('names a field that is not a number', () =>
    assert.rejects(readPlain(patched(plus, 256 + 4 * 104, 'oops')), /physical minimum of C3\.\. is "oops"/));

  it('warns of an annotation that it cannot read', async () => {
    const { events, warnings } = await readPlain(patched(plus, plus.indexOf('+0.25'), '?'));
    assert.deepEqual(
      events.map(({ label }) => label),
      ['右', 'two'],
    );
    assert.match(warnings, /1 of its annotations are damaged/);
  });

  it('takes each new trigger code as an event, also one that steps down', async () => {
    const recording = await readPlain(edfFile({ C3: noise(10), Trigger: [0, 2, 2, 1, 0, 0, 2, 0, 0, 0] }));
    assert.deepEqual(recording.channels, ['C3']);
    assert.deepEqual(eventRows(recording), [
      [0.1, 0.2, '2'],
      [0.3, 0, '1'],
      [0.6, 0, '2'],
    ]);
  });

  it('takes no event from the level at which a trigger port rests', async () => {
    const recording = await readPlain(
      edfFile({ C3: noise(10), Status: [255, 255, 254, 255, 255, 255, 253, 255, 255, 255] }),
    );
    assert.deepEqual(eventRows(recording), [
      [0.2, 0, '254'],
      [0.6, 0, '253'],
    ]);
  });

  it('makes no events of an idle input that flickers in its last bit', async () => {
    const Trigger = noise(600, 2).map((value) => Math.round(value / 100));
    assert.deepEqual((await readPlain(edfFile({ C3: noise(600), Trigger }, { rate: 200 }))).events, []);
  });

  it('makes no events of an analogue signal that is named like a trigger', async () => {
    const { events, channels, warnings } = await readPlain(edfFile({ C3: noise(2000), Trigger: noise(2000, 2) }));
    assert.deepEqual([events, channels], [[], ['C3']]);
    assert.match(warnings, /Left out Trigger/);
  });
});
