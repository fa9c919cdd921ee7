const assert = require('node:assert/strict');
const { PARTS } = require('../../dist/src/simulator/generator');
const { simulate, simulateNohDeSa, simulatePart } = require('../../dist/src/simulator/simulate');
const { assertClose } = require('../support/data');

const SMALL = { trials: 4, channels: 'Fp1, C3, C4, Oz' };
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const power = (row) => mean(row.map((value) => value * value));
const samples = (options) => simulate({ ...SMALL, ...options }).toPlain().data;

/** Of a Hann-windowed row, from its Fourier sum. */
function powerAt(row, frequency, rate) {
  let [re, im] = [0, 0];
  row.forEach((value, at) => {
    const weighted = value * Math.sin((Math.PI * at) / row.length) ** 2;
    re += weighted * Math.cos((2 * Math.PI * frequency * at) / rate);
    im += weighted * Math.sin((2 * Math.PI * frequency * at) / rate);
  });
  return re * re + im * im;
}

function classPower(payload, label, channel) {
  const { data, labels, channels } = payload.toPlain();
  return mean(data.filter((_, at) => labels[at] === label).map((trial) => power(trial[channels.indexOf(channel)])));
}

describe('simulate', () => {
  it('cues each class equally often, with a group for each run', () => {
    const { events, segments, rate } = simulate({ channels: 1, classes: 4, trials: 8, runs: 2 }).toPlain();
    assert.deepEqual(
      segments.map(({ group }) => group),
      [0, 1],
    );
    for (const { start, end } of segments) {
      const own = events.filter(({ onset, duration }) => onset * rate >= start && (onset + duration) * rate <= end);
      assert.equal(
        own
          .map(({ label }) => label)
          .sort()
          .join(' '),
        'feet feet left left right right tongue tongue',
      );
    }
    assert.ok(events.every(({ duration }) => duration === 4));
  });

  it('repeats for a seed, and keeps the cues for another subject', () => {
    assert.deepEqual(samples({ seed: 3 }), samples({ seed: 3 }));
    assert.notEqual(samples({ seed: 3 })[0][9], samples({ seed: 4 })[0][9]);
    const [first, second] = [1, 2].map((subject) => simulate({ ...SMALL, subject }).toPlain());
    assert.deepEqual(first.events, second.events);
    assert.notEqual(first.data[0][9], second.data[0][9]);
  });

  it('mixes by the subject and the shift, and not by the seed', () => {
    const pattern = (options) => {
      const [front, other] = simulatePart('blinks', { ...SMALL, blinks: true, ...options }).toPlain().data;
      return power(other) / power(front);
    };
    assertClose(pattern({ seed: 2 }) / pattern({}), 1, 1e-9);
    for (const options of [{ subject: 2 }, { shift: 1 }])
      assert.ok(Math.abs(pattern(options) / pattern({}) - 1) > 0.01);
  });

  it('is the sum of its parts, and blinks change nothing else', () => {
    const options = { ...SMALL, blinks: true, hum: 60 };
    const part = (name) => simulatePart(name, options).toPlain().data;
    const sum = (a, b) => a.map((row, channel) => row.map((value, at) => value + b[channel][at]));
    assertClose(PARTS.map(part).reduce(sum), samples(options), 1e-9);
    assertClose(sum(samples({ hum: 60 }), part('blinks')), samples(options), 1e-9);
  });

  it('puts blinks at the front, with opposite signs above and below the eye', () => {
    const { data, kinds } = simulatePart('blinks', { ...SMALL, blinks: true, eog: true }).toPlain();
    const peak = data[0].indexOf(Math.max(...data[0]));
    const [fp1, c3, , oz, above, below] = data.map((row) => row[peak]);
    assert.deepEqual(kinds, ['eeg', 'eeg', 'eeg', 'eeg', 'eog', 'eog']);
    assert.ok(fp1 > 100 && Math.abs(c3) < fp1 / 4 && Math.abs(oz) < fp1 / 4 && above > fp1 && below < -50);
  });

  it('weakens mu and beta over the cortex of the limb that is cued', () => {
    for (const part of ['mu', 'beta']) {
      const trials = simulatePart(part, {
        channels: 'C3, Cz, C4, FCC5',
        classes: 4,
        rate: 100,
        output: 'trials',
        difficulty: 0,
      });
      const weakest = (channel) =>
        ['left', 'right', 'feet', 'tongue'].sort(
          (a, b) => classPower(trials, a, channel) - classPower(trials, b, channel),
        )[0];
      assert.deepEqual(['C4', 'C3', 'Cz', 'FCC5'].map(weakest), ['left', 'right', 'feet', 'tongue'], part);
    }
  });

  it('has a 1/f background, and hum at the frequency asked for', () => {
    const spectrum = (part, frequency) => {
      const { data, rate } = simulatePart(part, { channels: 3, hum: 60, output: 'trials' }).toPlain();
      return mean(data.flat().map((row) => powerAt(row, frequency, rate)));
    };
    assertClose(Math.log10(spectrum('background', 3) / spectrum('background', 30)), 1, 0.2);
    assert.ok(spectrum('hum', 60) > 1000 * spectrum('hum', 50));
  });

  it('holds no class information in the noise preset, or at difficulty 1', () => {
    const noise = samples({ preset: 'noise' });
    assert.deepEqual(samples({ preset: 'noise', classes: 4 }), noise);
    assert.deepEqual(samples({ difficulty: 1 }), noise);
    assert.notDeepEqual(samples({ classes: 4 }), samples({}));
  });

  it('gives Trials that are 0.5 to 2.5 s after each cue of the Recording', () => {
    const { data, events } = simulate({ ...SMALL, runs: 2 }).toPlain();
    const trials = simulate({ ...SMALL, runs: 2, output: 'trials' }).toPlain();
    const cut = ({ onset }) => data.map((row) => row.slice(Math.round(onset * 250) + 125).slice(0, 500));
    assert.deepEqual(trials.data, events.map(cut));
    assert.deepEqual(
      trials.labels,
      events.map(({ label }) => label),
    );
    assert.deepEqual(trials.groups, [0, 0, 0, 0, 1, 1, 1, 1]);
  });

  it('has more alpha and no blinks with the eyes closed, and keeps the windows of a span together', () => {
    const options = { preset: 'eyes', blinks: true, output: 'trials' };
    const [alpha, blinks] = ['alpha', 'blinks'].map((part) => simulatePart(part, options));
    assert.deepEqual([alpha.rate, alpha.channels], [256, ['TP9', 'AF7', 'AF8', 'TP10']]);
    assert.ok(classPower(alpha, 'closed', 'TP9') > 4 * classPower(alpha, 'open', 'TP9'));
    assert.ok(classPower(blinks, 'open', 'AF7') > 100);
    assert.equal(classPower(blinks, 'closed', 'AF7'), 0);
    assert.equal(new Set(alpha.toPlain().timing.map(({ span }) => span)).size, 12);
  });

  it("mixes Noh and de Sa's sinusoids after the noise is added", () => {
    const { trials, mixing, sources } = simulateNohDeSa({ noise: 3, trials: 2 });
    const { data, labels, rate } = trials.toPlain();
    assert.deepEqual([labels, rate], [['1', '2'], 200]);
    const amplitudes = sources.flat().map((row) => Math.sqrt(2 * power(row)));
    assertClose(amplitudes, [1.3, 1, 0.7, 4, 1, 1.3, 1, 4], 0.01);
    mixing.forEach((weights, channel) => {
      const clean = (at) => weights.reduce((sum, weight, source) => sum + weight * sources[0][source][at], 0);
      const rest = data[0][channel].map((value, at) => value - clean(at));
      assertClose(Math.sqrt(power(rest)) / Math.hypot(...weights), 3, 0.3);
    });
  });

  it('names what is wrong with its options', () => {
    assert.throws(() => simulate({ channels: 'C3, Q9' }), /"Q9" is not a 10-20/);
    assert.throws(() => simulate({ channels: 'C3, c3' }), /C3 is listed twice/);
    assert.throws(() => simulate({ channels: 400 }), /from 1 to 345/);
    assert.throws(() => simulate({ rate: 100, hum: 50 }), /past half the sampling rate/);
    assert.throws(() => simulate({ trials: 10000, channels: 300 }), /limit is 2.0 GB/);
    assert.throws(() => simulate({ sead: 1 }), /no option "sead"/);
  });
});
