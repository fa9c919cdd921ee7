const assert = require('node:assert/strict');
const { run, simulate } = require('../../dist/src');
const { stretch, trial } = require('../../dist/src/plots/excerpt');
const { CourseWatch, SignalWatch } = require('../../dist/src/plots/live');
const { responseChart } = require('../../dist/src/plots/response');
const { Welch } = require('../../dist/src/plots/welch');
const { assertClose } = require('../support/data');
const { figure } = require('../support/plots');

const wave = (count, at) => Array.from({ length: count }, (_, sample) => at(sample));
const sine = (amplitude, hertz, rate) => (sample) => amplitude * Math.sin((2 * Math.PI * hertz * sample) / rate);
const area = ({ x, y }) => y.reduce((total, power) => total + power, 0) * (x[1] - x[0]);

describe('figures of signals', () => {
  it("have SciPy's Welch spectrum", () => {
    for (const { rate, rows, frequencies, power } of require('../fixtures/welch/expected.json')) {
      const found = new Welch(rate, rows[0].length).of(rows.map((row) => Float64Array.from(row)));
      assertClose(found.frequencies, frequencies, 1e-12);
      assertClose(found.power, power, 1e-9);
    }
  });

  it("put each class's power, A²/2, at its own frequency", async () => {
    const labels = ['b', 'a', 'b', 'a'];
    const data = labels.map((label) => [wave(512, label === 'a' ? sine(10, 12, 128) : sine(4, 30, 128))]);
    const { series } = await figure({ data, labels, rate: 128 }, 'spectrum');
    assert.deepEqual(
      series.map(({ label, x, y }) => [label, x[y.indexOf(Math.max(...y))]]),
      [
        ['a', 12],
        ['b', 30],
      ],
    );
    assertClose(series.map(area), [50, 8], 0.05);
  });

  it('show C3, Cz and C4 among the first 16 of 64 channels', async () => {
    const channels = wave(64, (at) => ({ 8: 'C3', 11: 'Cz', 12: 'C4' })[at] ?? `E${at}`);
    const shown = (
      await figure({ data: channels.map(() => wave(256, sine(1, 10, 128))), channels, rate: 128 }, 'traces')
    ).channels;
    assert.deepEqual([shown.length, shown.filter((name) => name.startsWith('C'))], [16, ['C3', 'Cz', 'C4']]);
  });

  it("give each channel's own spectrum, in which ten times the amplitude is 20 dB", async () => {
    const tones = (strong, weak) => wave(1024, (at) => sine(10, strong, 128)(at) + sine(1, weak, 128)(at));
    const data = [tones(10, 50), tones(50, 10), wave(1024, () => 0)];
    const { times, rows, spacing } = await figure({ data, rate: 128 }, 'channel-spectra');
    const lead = (row) => spacing * (row[times.indexOf(10)] - row[times.indexOf(50)]);
    assertClose([lead(rows[0]), lead(rows[1])], [20, -20], 0.05);
    assert.ok(rows[2].every((value) => value === null));
  });

  it("give ICA's time courses, in microvolts where each is largest", async () => {
    const sources = [wave(1000, sine(10, 7, 100)), wave(1000, (at) => (at % 23) - 11)];
    const mixed = (a, b) => wave(1000, (at) => a * sources[0][at] + b * sources[1][at]);
    const cleaned = await run({ data: [mixed(3, 1), mixed(1, 2)], rate: 100 }, [['ica', { rule: 'none' }]]);
    const { rows, spacing } = await figure(cleaned, 'sources');
    const sizes = rows.map((row) => (spacing * (Math.max(...row) - Math.min(...row))) / 2);
    assertClose(sizes.sort(), [2 * 11, 3 * 10], 1);
  });

  it('take excerpts that equal the whole signal, through slow filters, references and seams', async () => {
    const source = simulate({ trials: 12, runs: 2, channels: 9 });
    const recording = await run(source, [
      ['filter-bank', { bands: '0.5-30', notch: 50 }],
      ['channels', { reference: 'average' }],
    ]);
    const { content } = recording;
    const whole = recording.toPlain().data;
    for (const start of [0, 8000, content.segments[1].start - 200]) {
      const expected = whole.map((row) => row.slice(start, start + 500));
      assertClose(stretch(content, content.bands[0], start, 500), expected, 1e-3);
    }
    const trials = await run(recording, ['epochs', 'filter-bank']);
    assertClose(trial(trials.content, trials.content.bands[0], 7), trials.toPlain().data[7], 1e-3);
  });

  it('keep a one-sample spike, and the events, at their times', async () => {
    const data = [wave(60_000, (at) => sine(10, 10, 2000)(at) + (at === 45_001 ? 500 : 0))];
    const events = [
      { onset: 5, label: 'early' },
      { onset: 24, label: 'go' },
    ];
    const traces = await figure({ data, rate: 2000, events }, 'traces', { page: 0, place: 25 });
    const [row] = traces.rows;
    assert.equal(row.length, 1000);
    assertClose(Math.max(...row) * traces.spacing, 500, 2);
    assertClose(traces.times[row.indexOf(Math.max(...row))], 22.5, 0.02);
    assert.deepEqual([traces.times[0], traces.last, traces.events], [20, 20, [{ time: 24, label: 'go' }]]);
  });

  it('tell flat, railed and noisy channels, and give the RMS without the offset', async () => {
    const clean = sine(10 * Math.SQRT2, 9.7, 250);
    const rows = [
      (at) => clean(at) + 4000,
      clean,
      clean,
      () => 7,
      (at) => Math.min(5, clean(at)),
      (at) => 20 * clean(at),
      () => 0,
    ];
    const kinds = rows.map((_, at) => (at < 6 ? 'eeg' : 'other'));
    const { tiles } = await figure({ data: rows.map((row) => wave(2500, row)), rate: 250, kinds }, 'quality');
    assert.deepEqual(
      tiles.map(({ text, fault }) => fault ?? text),
      ['10', '10', '10', 'flat', 'railed', 'noisy', 'other'],
    );
  });

  it('show a Butterworth band 3 dB down at its edges, or 6 dB with both passes', () => {
    for (const [phase, down] of [
      ['causal', -3.01],
      ['zero', -6.02],
    ]) {
      const [{ x, y }] = responseChart({ bands: '8-30', order: 5, phase }, 160).series;
      assertClose(
        [8, 15, 30].map((hertz) => y[x.indexOf(hertz)]),
        [down, 0, down],
        0.011,
      );
    }
  });

  it('show the blinks before ICA and not after, in the channels that changed most', async () => {
    const cleaned = await run(simulate({ trials: 12, blinks: true, channels: 19 }), ['ica'], () => {});
    const { rows, before, channels } = await figure(cleaned, 'traces');
    const swing = (own) => Math.max(...own[channels.indexOf('Fp1')].map(Math.abs));
    assert.ok(swing(before) > 2 * swing(rows), `${swing(before)} before and ${swing(rows)} after`);
    const { patterns } = (await figure(cleaned, 'components')).groups[0];
    const [blink] = patterns.filter(({ removed }) => removed === 'blinks');
    assert.ok(blink.spectrum.indexOf(0) < 5, 'a blink is slow');
  });
});

describe('figures of streams', () => {
  const chunk = (first, count, more) => ({
    data: [wave(count, (at) => first + at)],
    rate: 100,
    stream: 'a',
    first,
    ...more,
  });

  it('scroll, and leave lost samples blank', () => {
    const watch = new SignalWatch();
    for (let first = 0; first < 1000; first += 50) if (first !== 700) watch.add(chunk(first, 50));
    watch.add({ ...chunk(1000, 0), events: [{ onset: -1, label: 'late' }] });
    const [{ times, rows, events, spacing }, , quality] = watch.figures(1);
    assert.deepEqual([times[0], times.at(-1), events], [5, 9.99, [{ time: 9, label: 'late' }]]);
    assert.deepEqual(
      times.filter((_, at) => rows[0][at] === null),
      wave(50, (at) => (700 + at) / 100),
    );
    assertClose((rows[0].at(-1) - rows[0][0]) * spacing, 499, spacing / 100);
    assert.match(quality.note, /last 2.5 s/);
  });

  it('start afresh with another stream, and take a vast gap in their stride', () => {
    const watch = new SignalWatch();
    watch.add(chunk(0, 300));
    watch.add(chunk(1e12, 10));
    watch.add({
      data: [
        [1, 2],
        [3, 4],
      ],
      rate: 100,
      stream: 'b',
      first: 0,
      channels: ['C3', 'C4'],
    });
    const [{ channels, rows }] = watch.figures(0);
    assert.deepEqual([channels, rows[0].filter((value) => value !== null).length], [['C3', 'C4'], 2]);
  });

  it('show no probability where the signal was bad or absent', () => {
    const watch = new CourseWatch(0.7);
    const times = [1, 1.1, 1.2, 1.3, 1.4, 9];
    const quality = times.map((time) => (time === 1.2 ? 'flat' : 'ok'));
    watch.addPredictions({ classes: ['a', 'b'], times, quality, probabilities: times.map(() => [0.25, 0.75]) });
    const [{ series, rules }] = watch.figures();
    assert.deepEqual(series[1].y, [0.75, 0.75, null, 0.75, 0.75, null, 0.75]);
    assert.equal(rules[0].at, 0.7);
  });
});
