const assert = require('node:assert/strict');
const { plainKind, readPlain: check } = require('../../dist/src/data/from-plain');
const { begin } = require('../../dist/src/pipeline/payloads');
const { finish } = require('../../dist/src/tasks/pause');
const { dataPath, describeWithData } = require('../support/data');
const { readPlain } = require('../support/recordings');
const { eeg } = require('../support/tables');

const fromPlain = (plain) => begin(finish(check(plain, plainKind(plain))));
const transposed = (rows) => rows[0].map((_, at) => rows.map((row) => row[at]));

describe('plain data', () => {
  it('is refused where it is plainly transposed', () => {
    const data = transposed(eeg(8, 5000));
    assert.throws(
      () => fromPlain({ rate: 250, data }),
      /transposed.* 5000 channels of 8 samples.*data\[channel\]\[sample\]/,
    );
    assert.throws(() => fromPlain({ rate: 250, data: [data.slice(0, 750)] }), /transposed.*\[trial\]\[channel\]/);
    assert.throws(() => fromPlain({ rate: 250, data: data.slice(0, 50), channels: [...'abcdefgh'] }), /transposed/);
  });

  it('may be a short piece from a dense cap, or have a name for each of many channels', () => {
    const smooth = eeg(256, 1).map(([level]) => Array.from({ length: 10 }, (_, at) => level + Math.sin(at)));
    assert.equal(fromPlain({ rate: 250, data: smooth }).channels.length, 256);
    assert.equal(fromPlain({ rate: 250, data: eeg(256, 100) }).channels.length, 256);
    const channels = Array.from({ length: 1024 }, (_, at) => `E${at}`);
    assert.equal(fromPlain({ rate: 250, data: eeg(1024, 10), channels }).channels.length, 1024);
  });

  it('has one class and one group where they look the same', () => {
    const data = [eeg(2, 9), eeg(2, 10), eeg(2, 11)].map((trial) => trial.map((row) => row.slice(0, 9)));
    const plain = { rate: 250, data, labels: ['left hand', 'left\u00a0hand', 'left hand\u200b'], groups: [1, '1', 2] };
    const { labels, groups } = fromPlain(plain).toPlain();
    assert.deepEqual([new Set(labels), groups], [new Set(['left hand']), [1, 1, 2]]);
  });
});

describeWithData('a second of real EEG', () => {
  it('is told from its transpose', async () => {
    const data = (await readPlain(dataPath('eegmmidb/S001R04.edf'))).data.map((row) => row.slice(0, 160));
    assert.equal(fromPlain({ rate: 160, data }).channels.length, 64);
    assert.throws(() => fromPlain({ rate: 160, data: transposed(data.filter((_, at) => at % 8 === 0)) }), /transposed/);
  });
});
