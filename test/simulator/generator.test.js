const assert = require('node:assert/strict');
const { parseOptions } = require('../../dist/src/options/parse');
const { EegGenerator } = require('../../dist/src/simulator/generator');
const { SIMULATOR_OPTIONS } = require('../../dist/src/simulator/options');

function play(cues, chunk) {
  const options = { channels: 4, blinks: true, hum: 50, eog: true, shift: 1 };
  const generator = new EegGenerator(parseOptions(SIMULATOR_OPTIONS, options));
  const rows = generator.channels.map(() => []);
  for (const label of cues) {
    for (let left = 1500; left > 0; left -= chunk) {
      generator.cue(label);
      generator.next(Math.min(chunk, left)).forEach((row, channel) => rows[channel].push(...row));
    }
  }
  return rows;
}

describe('the EEG generator', () => {
  it('gives the same samples in chunks of any size', () => {
    const cues = [undefined, 'left', undefined, 'right'];
    for (const chunk of [1, 7, 513]) assert.deepEqual(play(cues, chunk), play(cues, 1500));
  });

  it('obeys a cue from the next sample on, and rests through a label that it does not know', () => {
    const [rest, left, other] = [undefined, 'left', '__proto__'].map((label) => play([undefined, label], 1500)[0]);
    assert.equal(
      left.findIndex((value, at) => value !== rest[at]),
      1500,
    );
    assert.deepEqual(other, rest);
  });
});
