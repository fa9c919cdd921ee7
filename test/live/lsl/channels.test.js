const assert = require('node:assert/strict');
const { Chunker } = require('../../../dist/src/live/sources/lsl/chunker');
const { isMarkerStream, labelReader } = require('../../../dist/src/live/sources/lsl/labels');
const { layoutOf } = require('../../../dist/src/live/sources/lsl/layout');
const { joined, placedEvents, range } = require('../../support/lsl');

/** Each channel is `label/type/unit`. */
function layout(channels, { type = 'EEG', count = channels.length, ...options } = {}) {
  const described = channels
    .map((text) => text.split('/'))
    .map(([label, type = '', unit = '']) => ({ label, type, unit }));
  return layoutOf(
    { type, channelCount: count, channels: described },
    { channels: '', drop: '', unit: 'auto', ...options },
  );
}
const kinds = (...args) => layout(...args).signals.map(({ name, kind }) => `${name} ${kind}`);
const scales = (...args) => layout(...args).signals.map(({ scale }) => scale);

function chunked(channels, rows) {
  const warnings = [];
  const position = { stream: 's', next: 0, gap: false, lost: 0 };
  const chunker = new Chunker(layout(channels), 100, 'auto', position, (text) => warnings.push(text));
  const chunks = rows.flatMap((values, at) => chunker.push([{ time: at / 100, stamped: true, values }]));
  return { chunks: [...chunks, ...chunker.flush()], warnings };
}

describe("an LSL stream's channels", () => {
  it('lets nothing else pass for EEG, even where it is typed as EEG', () => {
    const channels = [
      'C3/EEG',
      'ACC_X/EEG',
      'Right AUX/EEG',
      'Trig1/EEG',
      'Counter/EEG',
      'E1/EOG',
      'X//g',
      'P/Position',
    ];
    assert.deepEqual(kinds(channels), ['C3 eeg', 'ACC_X other', 'Right AUX other', 'E1 eog', 'X other', 'P other']);
    assert.deepEqual(kinds(['X', 'Y'], { type: 'Accelerometer' }), ['X other', 'Y other']);
    assert.deepEqual(kinds(['C3', 'GyroX'], { type: 'Data' }), ['C3 eeg', 'GyroX other']);
  });

  it('warns of nameless channels, and takes names for them', () => {
    assert.match(layout([], { count: 2 }).warnings[0], /names none of its 2 channels/);
    assert.match(layout(['C3'], { count: 2 }).warnings[0], /describes 1 of its 2 channels/);
    const options = { count: 4, channels: 'C3, __proto__, Battery, Counter' };
    assert.deepEqual(kinds([], options), ['C3 eeg', '__proto__ eeg', 'Battery other']);
    assert.deepEqual(layout([], options).warnings, []);
    assert.throws(() => layout(['a', 'b'], { channels: 'C3' }), /has 2 channels, but "channels" names 1/);
  });

  it('drops channels by name', () => {
    assert.deepEqual(kinds(['C3', 'C4'], { drop: 'c3' }), ['C4 eeg']);
    assert.throws(() => layout(['C3', 'C4'], { drop: 'Cz' }), /no channel "Cz" to drop. It has C3, C4/);
    assert.throws(() => layout(['C3', 'TRG'], { drop: 'C3' }), /no signals left/);
  });

  it('reads units as words, symbols and powers of ten', () => {
    const channels = ['a//microvolts', 'b//mV', 'c//volts', 'd/eeg/-6', 'e//-3', 'AccX//g'];
    assert.deepEqual(scales(channels), [1, 1e3, 1e6, 1, 1e3, 1]);
    assert.deepEqual(scales(channels, { unit: 'mV' }), [1e3, 1e3, 1e3, 1e3, 1e3, 1]);
    assert.match(layout(['C3/EEG/counts']).warnings[0], /"counts" is not a voltage/);
  });

  it('tells volts from microvolts where there is no unit, from the first sample on', () => {
    const wave = range(0, 100).map((at) => 2 ** -17 * (at % 5));
    const microvolts = wave.map((value) => value * 1e6);
    for (const channel of ['C3', 'C3/eeg/0']) {
      const volts = chunked(
        [channel],
        wave.map((value) => [value]),
      );
      assert.deepEqual(joined(volts.chunks), [microvolts]);
      assert.match(volts.warnings[0], /taken as volts/);
      const plain = chunked(
        [channel],
        microvolts.map((value) => [value]),
      );
      assert.deepEqual([joined(plain.chunks), plain.warnings], [[microvolts], []]);
    }
    const mislabelled = chunked(
      ['C3//uV'],
      wave.map((value) => [value]),
    );
    assert.deepEqual(joined(mislabelled.chunks), [wave]);
    assert.match(mislabelled.warnings[0], /far too small/);
    const flatAtFirst = chunked(
      ['C3'],
      [...Array(70).fill(0), ...wave].map((value) => [value]),
    );
    assert.deepEqual(joined(flatAtFirst.chunks)[0].slice(70), microvolts);
  });

  it('makes a gap of a sample that is not a number', () => {
    const { chunks, warnings } = chunked(['C3//uV'], [[1], [NaN], [Infinity], [4]]);
    assert.deepEqual(
      chunks.map(({ first, gap, data }) => [first, gap, data]),
      [
        [0, undefined, [[1]]],
        [3, true, [[4]]],
      ],
    );
    assert.match(warnings[0], /channel C3 count as lost/);
  });

  it('makes an event where a trigger changes, and none of the level that it finds', () => {
    const { chunks } = chunked(
      ['C3//uV', 'STI'],
      [5, 5, 0, 1, 1, 2, 0, 2].map((trigger, at) => [at, trigger]),
    );
    assert.deepEqual(placedEvents(chunks), [
      ['1', 3],
      ['2', 5],
      ['2', 7],
    ]);
  });
});

describe("an LSL marker stream's labels", () => {
  function labels(info, rows) {
    assert.ok(isMarkerStream(info));
    return rows.map((values) => ({ values })).flatMap(labelReader(info));
  }

  it('are its strings or numbers, joined where it has several channels', () => {
    assert.deepEqual(
      labels({ format: 'string', rate: 0 }, [
        ['a', 'b'],
        ['', ''],
        ['a', 'b'],
      ]),
      ['a/b', 'a/b'],
    );
    assert.deepEqual(labels({ format: 'int32', rate: 0, type: 'Cues' }, [[0], [769], [769]]), ['0', '769', '769']);
  });

  it('are its changes, where it is a trigger line with a rate', () => {
    assert.deepEqual(labels({ format: 'int32', rate: 500, type: 'Markers' }, [[3], [0], [1], [1], [2]]), ['1', '2']);
  });
});
