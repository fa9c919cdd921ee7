const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const { deflateRawSync, inflateRawSync } = require('node:zlib');
const { write } = require('../../dist/src/formats/export/export');
const { read } = require('../../dist/src/formats/read');
const { simulate } = require('../../dist/src/simulator/simulate');
const { FEATURES, PREDICTIONS, RECORDING, SCORE, TRIALS } = require('../support/exportable');

/** Takes a file apart and puts it together with a good checksum, as docs/export.md lays it out. */
function rebuilt(bytes, { header: change = () => {}, body: changeBody = (body) => body }) {
  const end = 20 + bytes.readUInt32LE(12);
  const header = JSON.parse(inflateRawSync(bytes.subarray(20, end)));
  change(header);
  const text = Buffer.from(JSON.stringify(header));
  const stored = deflateRawSync(text);
  const all = Buffer.concat([bytes.subarray(0, 20), stored, changeBody(Buffer.from(bytes.subarray(end, -36)))]);
  all.writeUInt32LE(stored.length, 12);
  all.writeUInt32LE(text.length, 16);
  return Buffer.concat([all, createHash('sha256').update(all).digest(), bytes.subarray(-4)]);
}

describe('the binary form', () => {
  for (const [name, plain] of Object.entries({ RECORDING, TRIALS, FEATURES })) {
    it(`gives back ${name.toLowerCase()} exactly`, async () => {
      assert.deepEqual((await read(await write(plain))).toPlain(), plain);
    });
  }

  it('gives back predictions and scores', async () => {
    for (const plain of [PREDICTIONS, SCORE]) assert.deepEqual(await read(await write(plain)), plain);
  });

  it("keeps long rows, each trial's timing and the origin", async () => {
    for (const output of ['recording', 'trials']) {
      const payload = simulate({ channels: 2, trials: 40, runs: 2, output });
      const back = await read(await write(payload));
      assert.deepEqual(back.content.bands[0].rows, payload.content.bands[0].rows);
      assert.deepEqual(back.content.trials, payload.content.trials);
      assert.deepEqual(back.history.origin, payload.history.origin);
    }
  });

  it('takes four bytes for a sample that fits them', async () => {
    const { length } = await write({ data: [Array.from({ length: 10000 }, (_, at) => at - 0.5)], rate: 100 });
    assert.ok(length > 40000 && length < 40300, `${length} bytes`);
  });

  it('is refused when cut off anywhere, or with any byte altered', async () => {
    const bytes = await write(FEATURES);
    for (let length = 1; length < bytes.length; length++)
      await assert.rejects(read(bytes.subarray(0, length)), /cut off/);
    for (let at = 12; at < bytes.length - 4; at++) {
      const altered = Buffer.from(bytes);
      altered[at] ^= 1;
      await assert.rejects(read(altered), /altered: its checksum/);
    }
  });

  it('is refused when it is from a newer version', async () => {
    const bytes = await write(SCORE);
    bytes.writeUInt32LE(2, 8);
    await assert.rejects(read(bytes), /version 2 .* Update the pack/);
  });

  it('is refused when the checksum is good but the parts disagree', async () => {
    const faults = [
      [RECORDING, { header: (header) => (header.samples = 1e12) }, /holds less/],
      [RECORDING, { header: (header) => (header.segments[1].end = 99) }, /segments do not fit/],
      [RECORDING, { header: (header) => header.bands[0].kinds.pop() }, /one kind/],
      [RECORDING, { header: (header) => (header.rate = 0) }, /sampling rate is 0/],
      [RECORDING, { header: (header) => (header.kind = 'script') }, /"kind"/],
      [TRIALS, { header: (header) => header.labels.pop() }, /2 labels for 3 trials/],
      [TRIALS, { header: (header) => delete header.trail }, /history/],
      [FEATURES, { body: (body) => Buffer.concat([body, body]) }, /holds more/],
      [FEATURES, { body: (body) => body.fill(0xff, 1) }, /NaN/],
      [FEATURES, { body: (body) => body.fill(3, 0, 1) }, /numbers of 3 bytes/],
      [PREDICTIONS, { header: (header) => header.predictions.truth.pop() }, /one entry for each label/],
      [SCORE, { header: (header) => header.score.confusion.pop() }, /confusion matrix/],
    ];
    assert.deepEqual((await read(rebuilt(await write(TRIALS), {}))).toPlain(), TRIALS);
    for (const [plain, change, reason] of faults) {
      const reading = read(rebuilt(await write(plain), change));
      await assert.rejects(reading, /inconsistent/);
      await assert.rejects(reading, reason);
    }
  });
});
