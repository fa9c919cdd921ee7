const assert = require('node:assert/strict');
const { CytonDecoder } = require('../../../dist/src/live/sources/headset/cyton-packets');
const { readAthena } = require('../../../dist/src/live/sources/headset/muse-packets');
const { Random } = require('../../../dist/src/stats/random');
const expected = require('../../fixtures/headsets/expected.json');
const { cytonPackets, digestOf, notifications } = require('../../support/captures');
const { packetOf } = require('../../support/cyton');
const { assertClose, describeWithData } = require('../../support/data');
const { receiver } = require('../../support/live');

const STEP = 4.5e6 / 24 / (2 ** 23 - 1);

function athena(bytes) {
  const read = { frames: [], batteries: [] };
  readAthena(bytes, { frame: (frame) => read.frames.push(frame), battery: (own) => read.batteries.push(own) });
  return read;
}

/** Each part is `{ time, bytes }`. They go through what bci-headset puts frames through, at their own times. */
function played(parts, rate, decode) {
  const stream = receiver({ rate, wrap: 256 });
  for (const { time, bytes } of parts) {
    stream.now = time - parts[0].time;
    for (const frame of decode(bytes)) stream.send(frame);
  }
  assert.deepEqual(stream.errors, []);
  return stream.wait(3);
}

describe("headsets' packets", () => {
  it("scales a Cyton's counts by its gain, with their sign", () => {
    const counts = [0, 1, -1, 2 ** 23 - 1, -(2 ** 23 - 1), 0xa0c0, 0, 0];
    const [{ data }] = new CytonDecoder(12, false).read(Buffer.concat([packetOf(0, counts), packetOf(1, counts)]));
    assertClose(data[0].slice(0, 5), [0, 0.0447035, -0.0447035, 375000, -375000], 1e-7);
  });

  it('gives no Cyton sample that was not sent, where bytes are lost or added and the rest is cut anywhere', () => {
    const random = new Random(5);
    const below = (limit) => Math.floor(limit * random.uniform());
    const sent = Array.from({ length: 5000 }, (_, at) => [
      at,
      ...Array.from({ length: 7 }, () => below(2 ** 24) - 2 ** 23),
    ]);
    const bytes = Buffer.concat(
      sent.map((counts, at) => {
        const packet = packetOf(at % 256, counts);
        if (at % 50 === 25) return Buffer.concat([packet, Buffer.from([0xa0, below(256), 0xc0].slice(below(3)))]);
        const cut = below(33);
        return at % 50 === 49 ? Buffer.concat([packet.subarray(0, cut), packet.subarray(cut + 1 + below(8))]) : packet;
      }),
    );
    const [decoder, rows] = [new CytonDecoder(24, false), []];
    for (let at = 0; at < bytes.length;)
      for (const { data } of decoder.read(bytes.subarray(at, (at += 1 + below(80)))))
        rows.push(data[0].map((value) => Math.round(value / STEP)));
    for (const row of rows) assert.deepEqual(row, sent[row[0]]);
    assert.ok(rows.length >= 4890, `${rows.length} of the 4900 whole packets`);
  });

  it("does not throw, or give a value out of range, for any bytes in an Athena's place", () => {
    const random = new Random(6);
    for (let round = 0; round < 2000; round++) {
      const bytes = Buffer.from(Array.from({ length: round % 250 }, () => Math.floor(256 * random.uniform())));
      if (bytes.length > 9) [bytes[0], bytes[9]] = [bytes.length, [0x11, 0x12, 0x88, 0x98][round % 4]];
      assert.ok(athena(bytes).frames.every(({ data }) => data.flat().every((value) => Math.abs(value) < 726)));
    }
  });

  describeWithData('from real devices', () => {
    it("are a Cyton's values as OpenBCI's own decoder gives them, with a gap between its four runs", () => {
      const decoder = new CytonDecoder(24, false);
      const stream = played(cytonPackets(), 250, (bytes) => decoder.read(bytes));
      assert.deepEqual(digestOf(stream.rows()), expected['cyton-packets.log']);
      assert.equal(stream.chunks.filter(({ gap }) => gap).length, 3);
    });

    for (const [file, battery] of [
      ['muse-athena-p21.txt', 89],
      ['muse-athena-p1035.txt', 86],
    ]) {
      it(`are the values of ${file} as muse-lsl gives them, with no gap, and OpenMuse's battery`, () => {
        const stream = played(notifications(file), 256, (bytes) => athena(bytes).frames);
        assert.deepEqual(digestOf(stream.rows()), expected[file]);
        assert.deepEqual(
          stream.chunks.filter(({ gap }) => gap).map(({ first }) => first),
          [],
        );
        const batteries = notifications(file).flatMap(({ bytes }) => athena(bytes).batteries);
        assert.deepEqual([...new Set(batteries.map(Math.round))], [battery]);
      });
    }
  });
});
