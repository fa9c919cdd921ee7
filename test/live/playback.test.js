const assert = require('node:assert/strict');
const { setTimeout: sleep } = require('node:timers/promises');
const { play, RecordingReel } = require('../../dist/src/live/sources/playback');
const { LiveSubject, subjectOptions } = require('../../dist/src/live/sources/subject');
const { parseKnownOptions } = require('../../dist/src/options/parse');
const { SIMULATOR_OPTIONS } = require('../../dist/src/simulator/options');
const { simulate } = require('../../dist/src/simulator/simulate');
const { indicesOf, markersOf, rowsOf } = require('../support/live');

const SMALL = { trials: 2, runs: 2, channels: 'C3, C4', rate: 100 };
const subject = (raw) => new LiveSubject(parseKnownOptions({ ...SIMULATOR_OPTIONS, ...subjectOptions }, raw));
const never = new AbortController().signal;

describe('playback', () => {
  const recording = simulate(SMALL);
  const plain = recording.toPlain();
  const reels = { 'a Recording': () => new RecordingReel(recording.content), 'the simulator': () => subject(SMALL) };
  for (const [name, reel] of Object.entries(reels)) {
    it(`plays ${name} sample for sample, with its markers and a gap between runs`, async () => {
      for (const chunk of [0.001, 0.37, 10]) {
        const [chunks, ends] = [[], []];
        await play(
          reel(),
          { speed: 'max', chunk },
          { send: (own, isLast) => (chunks.push(own), ends.push(isLast)) },
          never,
        );
        assert.deepEqual(rowsOf(chunks), rowsOf([plain]));
        assert.deepEqual(indicesOf(chunks), [...plain.data[0].keys()]);
        assert.deepEqual(markersOf(chunks), markersOf([{ ...plain, first: 0 }]));
        assert.deepEqual(
          chunks.flatMap(({ gap, first }) => (gap ? first : [])),
          [plain.segments[1].start],
        );
        assert.equal(ends.indexOf(true), chunks.length - 1);
        assert.ok(chunks.every(({ replay, stream }) => replay && stream && stream === chunks[0].stream));
      }
    });
  }

  it('sends no chunk before its samples are due, and marks only other speeds as a replay', async () => {
    for (const speed of [1, 4]) {
      const start = performance.now();
      let count = 0;
      const send = (chunk) => {
        assert.ok(performance.now() - start >= (10 * (chunk.first + 5)) / speed - 2);
        assert.equal(chunk.replay, speed === 1 ? undefined : true);
        count++;
      };
      await play(subject({ ...SMALL, duration: 0.3 }), { speed, chunk: 0.05 }, { send }, never);
      assert.equal(count, 6);
    }
  });

  it('holds a replay back while the listener is busy, and ends with an empty chunk when it is stopped', async () => {
    const [chunks, stop] = [[], new AbortController()];
    const listener = {
      send: (chunk, isLast) => chunks.push([chunk.first, chunk.data[0].length, isLast]),
      isBusy: () => chunks.length >= 2,
    };
    const playing = play(subject({ ...SMALL, cues: 'input' }), { speed: 'max', chunk: 0.1 }, listener, stop.signal);
    while (chunks.length < 2) await sleep(1);
    await sleep(30);
    stop.abort();
    await playing;
    assert.equal(chunks.join(' '), '0,10,false 10,10,false 20,0,true');
  });

  it('weakens the rhythm across from the hand that it is told to imagine', () => {
    const powers = (label) => {
      const live = subject({ ...SMALL, difficulty: 0 });
      live.obey(label);
      const { data, events } = live.next(6000);
      assert.equal(events, undefined);
      return data.map((row) => row.reduce((sum, value) => sum + value * value, 0));
    };
    const [left, right] = [powers('left'), powers('right')];
    assert.ok(left[1] < 0.9 * right[1] && right[0] < 0.9 * left[0], `${left} and ${right}`);
  });
});
