const assert = require('node:assert/strict');
const { Calibration } = require('../../dist/src/live/calibration/run');
const { cueOptions, planCues } = require('../../dist/src/live/calibration/cue-plan');
const { parseKnownOptions } = require('../../dist/src/options/parse');
const { markersOf, ramp, rowsOf } = require('../support/live');

const options = (raw) =>
  parseKnownOptions(cueOptions, { trials: 2, rest: 1, jitter: 0, cue: 0.5, imagine: 2, seed: 1, ...raw });
const orderOf = (raw) => planCues(options(raw)).flatMap(({ marker }) => marker ?? []);
const samplesOf = (passed) => markersOf(passed.map(({ chunk }) => chunk)).map(([sample]) => sample);

/** Runs a calibration over 20 s of stream. `arrival` gives the time at which the chunk that ends at a sample comes. */
function run(size, fields, arrival = (end) => end / 100, raw = {}) {
  const calibration = new Calibration(options(raw));
  calibration.start(0);
  const passed = [];
  for (let first = 0; first < 2000; first += size)
    passed.push(calibration.pass(ramp(first, size, fields), arrival(first + size)));
  return passed;
}

describe('calibration', () => {
  it('is balanced in every block, and shuffled', () => {
    const order = orderOf({ classes: 'a, b, c', trials: 21 });
    for (let at = 0; at < 60; at += 6)
      assert.equal(
        order
          .slice(at, at + 6)
          .sort()
          .join(''),
        'aabbcc',
      );
    assert.equal(order.slice(60).sort().join(''), 'abc');
    assert.deepEqual(orderOf({ classes: 'a, b, c', trials: 21 }), order);
    assert.notDeepEqual(orderOf({ trials: 50, seed: '' }), orderOf({ trials: 50, seed: '' }));
  });

  it('lengthens each rest by up to the jitter', () => {
    const rests = planCues(options({ trials: 100, jitter: 2 })).flatMap((own) =>
      own.phase === 'rest' ? own.duration : [],
    );
    assert.ok(Math.min(...rests) >= 1 && Math.max(...rests) < 3 && Math.max(...rests) > 2.9);
  });

  it('refuses a class that is given twice', () => {
    assert.throws(() => new Calibration(options({ classes: 'a, a' })), /"a" is given twice/);
  });

  it('marks a replay at the same samples, whatever the size of its chunks', () => {
    for (const size of [1, 7, 100, 2000])
      assert.deepEqual(samplesOf(run(size, { replay: true })), [150, 500, 850, 1200]);
  });

  it('marks rest on request', () => {
    const markers = markersOf(run(10, { replay: true }, undefined, { restLabel: 'idle' }).map(({ chunk }) => chunk));
    assert.deepEqual(
      markers.flatMap(([sample, label]) => (label === 'idle' ? sample : [])),
      [0, 350, 700, 1050],
    );
  });

  it('passes every sample on, and says once that it is done', () => {
    const passed = run(10);
    assert.deepEqual(rowsOf(passed.map(({ chunk }) => chunk)), rowsOf([ramp(0, 2000)]));
    assert.match(passed.map(({ state }) => state[0]).join(''), /^r{150}di+$/);
    const phases = passed.flatMap(({ cues }) => cues.map(({ phase }) => phase));
    assert.equal(phases.join(' '), `${'rest cue imagine '.repeat(4)}rest done`);
  });

  it('marks the sample that was being taken when the cue was shown, though chunks come late', () => {
    // The link holds chunks back, and lets them go every 0.7 s.
    const arrival = (end) => Math.ceil(end / 70) * 0.7;
    const passed = run(10, {}, arrival);
    const shownAt = passed.flatMap(({ chunk, cues }) =>
      cues.flatMap(({ marker }) => (marker ? arrival(chunk.first + 10) : [])),
    );
    assert.equal(shownAt.length, 4);
    assert.deepEqual(
      samplesOf(passed),
      shownAt.map((time) => Math.round(100 * time)),
    );
  });

  it('pauses when the stream stops, and takes that trial again', () => {
    const calibration = new Calibration(options());
    calibration.start(0);
    const shown = calibration.pass(ramp(0, 470, { replay: true }), 0).cues.at(-1);
    assert.deepEqual([shown.phase, shown.trial], ['cue', 2]);
    assert.deepEqual(calibration.tick(10), [{ phase: 'paused', trial: 2, trials: 4 }]);
    const { chunk } = calibration.pass(ramp(470, 200, { replay: true, gap: true }), 11);
    assert.deepEqual(markersOf([chunk]), [[620, shown.label]]);
  });

  it('goes by the wall clock with no stream', () => {
    const calibration = new Calibration(options({ classes: 'a', trials: 1 }));
    const seen = calibration.start(0).map(({ phase }) => `0 ${phase}`);
    for (let now = 0; now < 6; now += 0.25) seen.push(...calibration.tick(now).map(({ phase }) => `${now} ${phase}`));
    assert.deepEqual(seen, ['0 rest', '1 cue', '1.5 imagine', '3.5 rest', '4.5 done']);
  });

  it('is cancelled by the end of the stream', () => {
    const calibration = new Calibration(options());
    calibration.start(0);
    assert.equal(calibration.pass(ramp(0, 10), 0.1, true).state, 'cancelled');
  });
});
