const assert = require('node:assert/strict');
const { localClock } = require('../../../dist/src/live/sources/lsl/clock');
const { carry, StampClock } = require('../../../dist/src/live/sources/lsl/stamp-clock');
const { assertClose } = require('../../support/data');
const { Aligner } = require('../../../dist/src/live/sources/lsl/aligner');
const { GapFinder } = require('../../../dist/src/live/sources/lsl/gaps');
const { Timeline } = require('../../../dist/src/live/sources/lsl/timeline');
const { range } = require('../../support/lsl');

const RATE = 250;

/** Park and Miller's generator. */
function uniform(seed) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}

/** Ways that programs stamp. Each gives a function from a sample's true index to its stamp. */
const STAMPS = {
  'exact stamps': () => (index) => ({ time: 5000 + index / RATE, stamped: true }),
  'exact chunks': () => (index) => ({ time: 5000 + index / RATE, stamped: index % 10 === 0 }),
  'a slow amplifier': () => (index) => ({ time: 5000 + index / (0.99 * RATE), stamped: true }),
  'a fast amplifier': () => (index) => ({ time: 5000 + index / (1.01 * RATE), stamped: true }),
  'chunks stamped on arrival': (random) => {
    const delays = range(0, 10_000).map(() => 0.03 * random());
    return (index) => ({ time: 5000 + index / RATE + delays[Math.floor(index / 10)], stamped: index % 10 === 0 });
  },
  'bursts stamped on arrival': (random) => {
    const delays = range(0, 10_000).map(() => 0.03 * random());
    return (index) => {
      const burst = Math.floor(index / 10);
      return { time: 5000 + (10 * burst + 9) / RATE + delays[burst] + (index % 10) * 1e-5, stamped: true };
    };
  },
};

/** Gives `[index of the sample after it, lost]` for each gap, and checks that every sample comes out once, in order. */
function gapsOf(indices, stamp, { tolerance = 'auto', size = 7 } = {}) {
  const finder = new GapFinder(RATE, tolerance);
  const samples = indices.map((index) => ({ ...stamp(index), values: [index] }));
  const runs = [];
  for (let at = 0; at < samples.length; at += size) runs.push(...finder.push(samples.slice(at, at + size)));
  runs.push(...finder.flush());
  const passed = runs.flatMap((run) => run.samples);
  assert.ok(passed.length === samples.length && passed.every((sample, at) => sample === samples[at]));
  return runs.filter(({ lost }) => lost).map(({ lost, samples: [first] }) => [first.values[0], lost]);
}

describe('lost LSL samples', () => {
  for (const [title, make] of Object.entries(STAMPS)) {
    it(`finds none in five minutes of ${title}`, () => {
      for (const seed of title.includes('arrival') ? [11111, 222222, 3333333] : [1])
        assert.deepEqual(gapsOf(range(0, 75_000), make(uniform(seed))), []);
    });

    it(`finds a loss of 0.2 s in ${title}, at its place`, () => {
      const gaps = gapsOf([...range(0, 2000), ...range(2050, 4000)], make(uniform(44444)));
      assert.deepEqual(
        gaps.map(([index]) => index),
        [2050],
      );
      // The count can be no better than the stamps: 0.03 s of jitter is 7.5 samples, and 1% of 51 periods rounds to 1.
      assert.ok(
        Math.abs(gaps[0][1] - 50) <= (title.includes('arrival') ? 7.5 : title.includes('amplifier') ? 1 : 0),
        `${gaps[0][1]} lost`,
      );
    });
  }

  it('finds single samples among exact stamps, however the samples are batched', () => {
    const indices = range(0, 1000).filter((index) => ![100, 103, 104, 120, 500, 998].includes(index));
    const expected = [
      [101, 1],
      [105, 2],
      [121, 1],
      [501, 1],
      [999, 1],
    ];
    for (const size of [1, 7, 1000]) assert.deepEqual(gapsOf(indices, STAMPS['exact stamps'](), { size }), expected);
  });

  it('counts every loss where each other sample is lost, at a rate that keeps thousands waiting', () => {
    const finder = new GapFinder(1e6, 'auto');
    const indices = [...range(0, 100), ...range(50, 100_000).map((at) => 2 * at + 1)];
    const samples = indices.map((index) => ({ time: index / 1e6, stamped: true, values: [index] }));
    const runs = [...finder.push(samples), ...finder.flush()];
    assert.equal(runs.length, 1 + 99_950);
    assert.ok(runs.slice(1).every(({ lost, samples }) => lost === 1 && samples.length === 1));
  });

  it('takes a sender that stalls and then catches up for no loss', () => {
    const stamp = (index) => ({ time: Math.max(index / RATE, index >= 500 ? 4 + index * 1e-6 : 0), stamped: true });
    assert.deepEqual(gapsOf(range(0, 2000), stamp), []);
  });

  it('finds losses again after a clock is set back', () => {
    const stamp = (index) => ({ time: (index < 500 ? 9000 : 0) + index / RATE, stamped: true });
    assert.deepEqual(gapsOf([...range(0, 80_000), ...range(80_010, 81_000)], stamp), [[80_010, 10]]);
  });

  it('keeps to a tolerance that is given', () => {
    const indices = [...range(0, 500), ...range(505, 1000), ...range(1100, 1500)];
    assert.deepEqual(gapsOf(indices, STAMPS['exact stamps'](), { tolerance: 0.1 }), [[1100, 100]]);
    assert.deepEqual(gapsOf(indices, STAMPS['exact stamps'](), { tolerance: 'off' }), []);
  });

  it('holds no sample back where the stamps are exact', () => {
    const finder = new GapFinder(RATE, 'auto');
    for (const index of range(0, 100))
      assert.equal(finder.push([{ time: index / RATE, stamped: true, values: [0] }])[0].samples.length, 1);
  });
});

function timelineOf(indices, stamp) {
  const timeline = new Timeline(RATE);
  for (const index of indices) timeline.add(stamp(index).time, index);
  return timeline;
}

describe('placing LSL markers', () => {
  it('finds the nearest sample, also with drift and across a gap', () => {
    const stamp = STAMPS['a slow amplifier']();
    const timeline = timelineOf([...range(0, 9000), ...range(9020, 10_000)], stamp);
    for (const index of [2600, 8999, 9010, 9020, 9999])
      for (const off of [-0.4, 0, 0.4]) assert.equal(timeline.locate(stamp(index + off).time), index);
    assert.equal(timeline.locate(stamp(10_000).time), 'after');
    assert.equal(timeline.locate(stamp(2000).time), 'before');
  });

  it('is not moved by the jitter of the stamps, only by their mean delay', () => {
    const timeline = timelineOf(range(0, 5000), STAMPS['chunks stamped on arrival'](uniform(55555)));
    for (const index of range(1000, 4000).filter((each) => each % 37 === 0))
      assert.ok(Math.abs(timeline.locate(5000 + index / RATE + 0.015) - index) <= 1, `sample ${index}`);
  });

  describe('from another clock', () => {
    const clock = (seconds) => ({ offset: { seconds, error: 1e-4 } });
    const signal = { timeline: timelineOf(range(0, 1000), STAMPS['exact stamps']()), clock: clock(300) };
    let now, warnings, aligner;
    beforeEach(() => {
      [now, warnings] = [0, []];
      aligner = new Aligner(
        (text) => warnings.push(text),
        () => now,
      );
    });

    it('waits for the offset, and then applies it', () => {
      const unknown = { offset: undefined };
      aligner.add('left', 5002 - 300 - 40, unknown);
      assert.deepEqual(aligner.place(signal), []);
      unknown.offset = clock(-40).offset;
      assert.deepEqual(aligner.place(signal), [{ index: 500, label: 'left' }]);
    });

    it('carries a time between dates and the clock of LSL, on this machine or another', () => {
      const dated = (ahead, date) => {
        const own = new StampClock(clock(ahead), false);
        [0.03, 0.002, 0.2].forEach((delay, at) => own.observe(date + at, now + at + delay));
        return own;
      };
      const [now, date] = [localClock(), Date.now() / 1000];
      // Its date is an hour out, and the soonest sample took 2 ms.
      assertClose(carry(now + 300, clock(300), dated(300, date + 3600)), date + 3600 - 0.002, 1e-5);
      assertClose(carry(date + 3600, dated(300, date + 3600), clock(-40)), now - 40 + 0.002, 1e-5);
      // Here the date is known, however long its samples take.
      assertClose(carry(now, clock(0), dated(0, date - 0.5)), date, 0.05);
      assert.equal(carry(date + 1, dated(300, date), dated(300, date - 0.5)), date + 1);
    });

    it('leaves out what it cannot place, says why, and keeps no backlog', () => {
      aligner.add('early', 4000, clock(300));
      aligner.add('no clock', 5001, {});
      for (const index of range(0, 2000)) aligner.add('on a calendar', 1.7e9 + index, clock(300));
      assert.deepEqual(aligner.place(signal), []);
      now = 11;
      assert.deepEqual(aligner.place(signal), []);
      assert.equal(aligner.dropped, 2002);
      assert.match(
        [...new Set(warnings)].join(),
        /over 1000 wait.*stamped before.*cannot be measured.*no samples reached/,
      );
    });
  });
});
