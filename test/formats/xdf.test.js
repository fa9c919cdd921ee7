const assert = require('node:assert/strict');
const { assertClose, dataPath, describeWithData } = require('../support/data');
const { eventRows, noise, readPlain, xdfFile } = require('../support/recordings');

/** An EEG stream at 100 Hz, whose sample `at` is stamped `stamp(at)`. */
const eeg = (length, stamp, more) => ({
  name: 'amp',
  type: 'EEG',
  rate: 100,
  samples: noise(length).map((value, at) => [stamp(at), value]),
  ...more,
});
const markers = (samples, more) => ({ name: 'cues', type: 'Markers', samples, ...more });
const onsets = ({ events }) => events.map(({ onset }) => onset);
const starts = ({ segments = [{ start: 0 }] }) => segments.map(({ start }) => start);

describe('XDF', () => {
  it('reads names, types and units, and stamps that are left out', async () => {
    const channels = [
      { label: 'C3', type: 'EEG', unit: 'millivolts' },
      { label: 'R &amp; L', type: 'EOG', unit: 'microvolts' },
      { label: 'Counter', type: 'EEG' },
      { label: 'TRG', type: 'EEG' },
    ];
    const samples = [
      [50, 1, 2, 0, 0],
      [undefined, 3, 4, 1, 7],
      [undefined, 5, 6, 2, 0],
    ];
    const recording = await readPlain(xdfFile({ name: 'amp', rate: 10, channels, samples }, markers([[50.2, 'go']])));
    assert.deepEqual([recording.rate, recording.channels, recording.kinds], [10, ['C3', 'R & L'], ['eeg', 'eog']]);
    assert.deepEqual(recording.data, [
      [1000, 3000, 5000],
      [2, 4, 6],
    ]);
    assert.deepEqual(eventRows(recording), [
      [0.1, 0, '7'],
      [0.2, 0, 'go'],
    ]);
  });

  it("brings streams to one time by their clocks' offsets and drift, despite stray measurements", async () => {
    // The amplifier's clock is 1000 s ahead of the recorder's and gains 1 ms a second. The markers' is 7 s behind.
    const ampTime = (time) => 1000 + 1.001 * time;
    const offsets = [0, 5, 10, 15, 20, 25, 30].map((time) => [ampTime(time), time - ampTime(time)]);
    offsets[2][1] += 0.3;
    offsets.push([1e9, 5e5]);
    const cues = markers(
      [
        [-5, 'a'],
        [21.5, 'b'],
      ],
      { offsets: [[0, 7]] },
    );
    assertClose(
      onsets(
        await readPlain(
          xdfFile(
            eeg(3000, (at) => ampTime(at / 100), { offsets }),
            cues,
          ),
        ),
      ),
      [2, 28.5],
      1e-6,
    );
  });

  for (const restart of [3, 495, 900]) {
    it(`follows a clock that is reset from 510 s to ${restart} s`, async () => {
      // Ten seconds, a pause of 50, and twenty more.
      const offsets = [[501, -500], [506, -500], ...[1, 6, 11, 16].map((time) => [restart + time, 60 - restart])];
      const stream = eeg(3000, (at) => (at < 1000 ? 500 : restart - 10) + at / 100, { offsets });
      const recording = await readPlain(
        xdfFile(
          stream,
          markers([
            [9, 'a'],
            [30, 'lost'],
            [61, 'b'],
            [79, 'c'],
          ]),
        ),
      );
      assert.deepEqual(starts(recording), [0, 1000]);
      assertClose(onsets(recording), [9, 11, 29], 1e-6);
      assert.match(recording.warnings, /1 event from times with no samples \(lost\)/);
    });
  }

  it('makes lost samples a boundary, and keeps later markers on their samples', async () => {
    const recording = await readPlain(
      xdfFile(
        eeg(1000, (at) => at / 100 + (at < 400 ? 0 : 0.3)),
        markers([
          [3.9, 'a'],
          [4.8, 'b'],
        ]),
      ),
    );
    assert.deepEqual(starts(recording), [0, 400]);
    assertClose(onsets(recording), [3.9, 4.5], 1e-6);
  });

  it('averages out the jitter of samples that are stamped in bursts', async () => {
    const burst = (at) => (25 * Math.floor(at / 25) + 12) / 100;
    const recording = await readPlain(
      xdfFile(
        eeg(2000, burst),
        markers([
          [5.03, 'a'],
          [11.2, 'b'],
        ]),
      ),
    );
    assert.deepEqual(starts(recording), [0]);
    assertClose(onsets(recording), [5.03, 11.2], 0.005);
  });

  it('places markers by the stamps where the stated rate is wrong, and says so', async () => {
    const recording = await readPlain(
      xdfFile(
        eeg(1000, (at) => at / 90),
        markers([[10, 'a']]),
      ),
    );
    assertClose(onsets(recording), [9], 1e-6);
    assert.match(recording.warnings, /given as 100 Hz, but by its time stamps it is 90\.0 Hz/);
  });

  it('refuses to place markers among stamps that repeat', () =>
    assert.rejects(
      readPlain(
        xdfFile(
          eeg(2000, (at) => (at % 1000) / 100),
          markers([[5, 'a']]),
        ),
      ),
      /run back over themselves/,
    ));

  it('takes numbers as markers', async () => {
    const codes = markers([
      [0.1, 769],
      [0.2, 769],
    ]);
    const port = markers(
      [
        [0.3, 0],
        [0.4, 5],
        [0.5, 5],
      ],
      { rate: 10 },
    );
    const recording = await readPlain(
      xdfFile(
        eeg(100, (at) => at / 100),
        codes,
        port,
      ),
    );
    assert.deepEqual(eventRows(recording), [
      [0.1, 0, '769'],
      [0.2, 0, '769'],
      [0.4, 0, '5'],
    ]);
  });

  it('picks the EEG stream, and asks where there are two', async () => {
    const stream = (length, name, type) => eeg(length, (at) => at / 100, { name, type });
    const { data, warnings } = await readPlain(
      xdfFile(stream(10, 'eyes', 'Gaze'), stream(20, 'amp', 'EEG'), stream(0, 'idle', 'EEG')),
    );
    assert.deepEqual([data[0].length, warnings], [20, 'Read stream "amp", and left out "eyes".']);
    const two = xdfFile(stream(10, 'left', 'EEG'), stream(20, 'right', 'EEG'));
    await assert.rejects(readPlain(two), /Set "stream".*1 "left" \(EEG, 10 samples\), 2 "right"/);
    for (const name of ['Right', '2']) assert.equal((await readPlain(two, { stream: name })).data[0].length, 20);
    await assert.rejects(readPlain(two, { stream: 'middle' }), /no signal stream "middle"/);
  });

  it('asks for the rate of an irregular stream', async () => {
    const file = xdfFile({
      name: 'amp',
      type: 'EEG',
      samples: [
        [0, 1, 2],
        [0.1, 3, 4],
      ],
    });
    await assert.rejects(readPlain(file), /states no sampling rate/);
    assert.equal((await readPlain(file, { rate: 10 })).rate, 10);
  });

  it('warns of a file that was never closed', async () => {
    const file = xdfFile(eeg(100, (at) => at / 100, { closed: false }));
    assert.match((await readPlain(file)).warnings, /not closed/);
  });
});

describeWithData('real XDF files', () => {
  it('reads the samples and markers of minimal.xdf', async () => {
    const { rate, data, events } = await readPlain(dataPath('formats/xdf/minimal.xdf'));
    assert.deepEqual([rate, data[0]], [10, [192, 12, 13, 14, 15, 12, 13, 14, 15]]);
    // The signal's clock is 0.1 s ahead, so the second marker is at the third sample.
    assert.deepEqual(eventRows({ events })[1], [0.2, 0, 'Hello']);
  });

  it("keeps every sample and marker that the footers count across a clock's reset", async () => {
    const recording = await readPlain(dataPath('formats/xdf/clock_resets.xdf'));
    assert.deepEqual([recording.data.length, recording.data[0].length, recording.events.length], [8, 27815, 175]);
    assert.equal(recording.segments.length, 2);
  });

  it('passes over empty streams', async () => {
    assert.deepEqual((await readPlain(dataPath('formats/xdf/empty_streams.xdf'))).data, [
      [0, 1, 2, 3, 4, 5, 6, 7, 8, 9],
    ]);
  });
});
