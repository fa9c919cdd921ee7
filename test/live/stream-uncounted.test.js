// Streams with no counter and no timestamps, as from the OpenBCI GUI.
const assert = require('node:assert/strict');
const bci = require('../..');
const { Random } = require('../../dist/src/stats/random');
const { dataPath, describeWithData } = require('../support/data');
const { osc, receiver } = require('../support/live');

const RATE = 250;
const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);
const random = new Random(7);
const NOISE = range(0, 10000).map(() => range(0, 8).map(() => Math.fround(40 * random.uniform())));
const byChannel = (rows) => rows[0].map((_, channel) => rows.map((row) => row[channel]));
const gaps = (stream) => stream.chunks.filter(({ gap }) => gap).map(({ first }) => first);

const json = (type, data) => `${JSON.stringify({ type, data })}\r\n`;
const channelsOf = (rows, series = 'raw') =>
  byChannel(rows).map((values, at) => osc(`/openbci/time-series-${series}/ch${at}`, values));
/** The messages that ten rows become. */
const SENDERS = {
  "the GUI's JSON": (rows) => [json('timeSeriesRaw', byChannel(rows))],
  "the GUI's OSC": channelsOf,
  "an older GUI's OSC": (rows) => rows.map((row) => osc('/openbci', row)),
  arrays: (rows) => [rows],
  'lines of text': (rows) => [rows.map((row) => `${row}\n`).join('')],
};

/** Sends the packets with these numbers, each at the time that `arrival` gives it, with the watch running. */
function sent(numbers, { table = NOISE, messages = SENDERS.arrays, arrival = (at) => at / 25, ...options } = {}) {
  const stream = receiver({ rate: RATE, ...options });
  for (const number of numbers) {
    while (stream.now + 0.25 < arrival(number)) stream.wait(0.25);
    stream.now = Math.max(stream.now, arrival(number));
    stream.send(...messages(table.slice(10 * number, 10 * number + 10)));
  }
  assert.deepEqual(stream.errors, []);
  return stream;
}

function assertPlaced(stream, numbers, table = NOISE) {
  const indices = numbers.flatMap((number) => range(10 * number, 10 * number + 10));
  assert.deepEqual(stream.indices(), indices);
  assert.deepEqual(
    stream.rows(),
    indices.map((index) => table[index]),
  );
}

function itFindsFaults(tableOf) {
  for (const [name, messages] of Object.entries(SENDERS)) {
    it(`drops repeated packets, and marks a dropout of 2 s at its length, in ${name}`, () => {
      const arrived = [...range(0, 100), ...range(150, 250)];
      const twice = arrived.flatMap((at) => (at % 25 === 20 ? [at, at, at - 3] : [at]));
      const stream = sent(twice, { table: tableOf(), messages });
      assertPlaced(stream, arrived, tableOf());
      assert.deepEqual(gaps(stream), [1500]);
      assert.match(stream.health().text, /, 500 lost, 160 repeated$/);
    });
  }
}

describe('a stream with no counter', () => {
  itFindsFaults(() => NOISE);

  it('has stopped when it only repeats itself', () => {
    const stream = sent(range(0, 50));
    for (let count = 0; count < 75; count++) stream.wait(0.04).send(NOISE.slice(490, 500));
    assert.deepEqual(stream.health(), { state: 'stopped', text: 'stopped after 500 samples, then only repeats' });
  });

  it('keeps every sample of a flat, railed, coarse or computed signal', () => {
    const sine = (hertz) => (at, channel) => (channel + 1) * Math.sin((2 * Math.PI * hertz * at) / RATE);
    const signals = {
      zeros: (at, channel) => (at < 500 ? NOISE[at][channel] : 0),
      railed: (at, channel) => (at < 500 ? NOISE[at][channel] : (-1) ** channel * 187500),
      coarse: (at, channel) => 500 + 10 * channel + Math.floor(NOISE[at][channel] / 15),
      'a block of noise': (at, channel) => NOISE[at % 30][channel],
      'sines by turns': (at, channel) => sine(at % 1000 < 500 ? 10 : 25)(at, channel),
      ...Object.fromEntries([1, 10, 12.5].map((hertz) => [`${hertz} Hz`, sine(hertz)])),
    };
    for (const [name, value] of Object.entries(signals)) {
      const table = range(0, 2000).map((at) => range(0, 8).map((channel) => value(at, channel)));
      for (const size of [() => 1, () => 10, () => 8 + Math.floor(5 * random.uniform())]) {
        const stream = receiver({ rate: RATE });
        for (let at = 0; at < table.length;) stream.send(table.slice(at, (at += size())));
        assert.equal(stream.rows().length, table.length, `${name}, ${size}`);
      }
    }
  });

  it("leaves a stalled link's backlog at its own place, so that it can be seen to be old", () => {
    for (const [stall, speed] of [
      [1, 100],
      [19, 100],
      [3, 2],
      [3, 1.05],
    ]) {
      const arrival = (at) => (at < 100 ? at / 25 : Math.max(at / 25, 4 + stall + (at - 100) / 25 / speed));
      assertPlaced(sent(range(0, 700), { arrival }), range(0, 700));
    }
  });

  it('counts a dropout that is longer than the timeout once', () => {
    const arrived = [...range(0, 100), ...range(350, 500)];
    const stream = sent(arrived);
    assertPlaced(stream, arrived);
    assert.match(stream.health().text, /Hz, 2500 lost$/);
  });

  it('counts the turns that a short counter has lost unseen', () => {
    const table = NOISE.map((row, at) => [at % 256, ...row]);
    const indices = [...range(0, 1000), ...range(1512, 2500)];
    const stream = receiver({ rate: RATE, counter: 1 });
    for (const index of indices) {
      stream.now = index / RATE + (index > 1000 ? 0.03 : 0);
      stream.send(table[index]);
    }
    assert.deepEqual([stream.indices(), gaps(stream)], [indices, [1512]]);
  });

  it('sees no loss in a slow clock, in bursts, or in a pause that Jitter allows', () => {
    const all = range(0, 1000);
    assertPlaced(sent(all, { arrival: (at) => at / 24.5 }), all);
    assertPlaced(sent(all, { arrival: (at) => Math.ceil(at / 25) }), all);
    assertPlaced(sent(all, { arrival: (at) => at / 25 + (at > 99), jitter: 1.5 }), all);
  });

  describe('from the OpenBCI GUI', () => {
    const all = range(0, 5);

    it('passes over the analog and digital inputs, and the filtered series beside the raw one', () => {
      const pins = (count) => range(0, count).map(() => Array(10).fill(1));
      const doubled = (rows) => rows.map((row) => row.map((value) => 2 * value));
      const asJson = (rows) => [
        json('analog', pins(3)),
        json('timeSeriesRaw', byChannel(rows)),
        json('digital', pins(5)),
        json('timeSeriesFilt', byChannel(doubled(rows))),
      ];
      const asOsc = (rows) => [
        ...channelsOf(rows).flatMap((own, at) => [own, channelsOf(doubled(rows), 'filtered')[at]]),
        ...['analog/0', 'digital/0', 'band-power/0', 'marker'].map((name) => osc(`/openbci/${name}`, [0])),
        osc('/openbci', [1, 2, 3, 4, 5, 6]),
      ];
      for (const messages of [asJson, asOsc]) {
        const stream = sent(all, { messages });
        assertPlaced(stream, all);
        assert.deepEqual([gaps(stream), stream.markers()], [[], []]);
      }
    });

    it('takes the filtered series where it comes alone', () => {
      assertPlaced(sent(all, { messages: (rows) => channelsOf(rows, 'filtered') }), all);
    });

    it("loses an OSC packet as a whole when any channel's message is lost, and not when one comes twice", () => {
      for (const channel of [0, 3, 7]) {
        const without = (rows) => channelsOf(rows).filter((_, at) => rows[0] !== NOISE[20] || at !== channel);
        assertPlaced(sent(all, { messages: without }), [0, 1, 3, 4]);
        const twice = (rows) => channelsOf(rows).flatMap((own, at) => (at === channel ? [own, own] : [own]));
        assertPlaced(sent(all, { messages: twice }), all);
      }
    });

    it('says when Channels does not fit the OSC packets', () => {
      for (const channels of ['a, b, c, d', 'a, b, c, d, e, f, g, h, i']) {
        const stream = receiver({ channels });
        for (const at of all) stream.send(...channelsOf(NOISE.slice(10 * at, 10 * at + 10)));
        assert.match(stream.errors.at(-1), /A row has 8 values/);
      }
    });
  });

  describeWithData('on real recordings', () => {
    const tableOf = async (file) => {
      const { data, kinds } = (await bci.read(dataPath('formats', file))).toPlain();
      const eeg = data.filter((_, at) => kinds[at] === 'eeg');
      return range(0, Math.min(20000, eeg[0].length)).map((at) => eeg.map((row) => Math.fround(row[at])));
    };
    let cyton;
    before(async () => (cyton = await tableOf('openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt')));
    itFindsFaults(() => cyton);

    it('takes no sample for a repeat', () => {
      for (const size of [1, 10]) {
        const stream = receiver({ rate: RATE });
        for (let at = 0; at < cyton.length;) stream.send(cyton.slice(at, (at += size)));
        assert.equal(stream.rows().length, cyton.length);
      }
    });
  });
});
