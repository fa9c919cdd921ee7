const assert = require('node:assert/strict');
const { write } = require('../../../dist/src/formats/export/export');
const { read } = require('../../../dist/src/formats/read');
const { simulate } = require('../../../dist/src/simulator/simulate');
const { quiet } = require('../../support/pipelines');

const plain = (options) => simulate({ channels: 3, trials: 4, runs: 2, eog: true, ...options }).toPlain();
const readBack = async (payload, format) => (await read(await write(payload, { format }, quiet), {}, quiet)).toPlain();

describe('bci-source reads back', () => {
  it('a recording from CSV, with its gaps, and with events that touch or share a sample', async () => {
    for (const rate of [256, 200.5]) {
      const recording = plain({ rate });
      const early = [
        [1, 'a'],
        [1, '=b'],
        [2, 'a'],
        [3, '0'],
      ];
      recording.events.unshift(...early.map(([at, label]) => ({ onset: at / rate, duration: 0, label })));
      const segments = recording.segments.map((segment) => ({ ...segment, group: 0 }));
      assert.deepEqual(await readBack(recording, 'csv'), { ...recording, segments });
    }
  });

  for (const format of ['csv', 'numpy']) {
    it(`trials from ${format}`, async () => {
      const trials = plain({ output: 'trials' });
      assert.deepEqual(await readBack(trials, format), trials);
    });
  }
});
