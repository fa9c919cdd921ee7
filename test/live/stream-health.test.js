const assert = require('node:assert/strict');
const { Random } = require('../../dist/src/stats/random');
const { receiver } = require('../support/live');

const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);

/** Sends the samples with these true indices, each with the stamp that `stamp` gives it, and its index as value. */
function sent(indices, stamp, options) {
  const stream = receiver({ channels: 'k, C3', ...options }).send(...indices.map((index) => [stamp(index), index]));
  assert.deepEqual(stream.errors, []);
  return stream;
}

function assertPlaced(stream, indices) {
  assert.deepEqual(stream.rows().flat(), indices);
  assert.deepEqual(stream.indices(), indices);
}

describe('stream health', () => {
  const stamps = {
    'a counter': [(index) => index + 5000, { counter: 'k' }],
    'a counter that wraps at 256': [(index) => index % 256, { counter: 'k' }],
    'a counter that wraps at 200': [(index) => index % 200, { counter: 'k', wrap: 200 }],
    'seconds since 1970': [(index) => 1.7e9 + index / 100, { timestamp: 'k' }],
    'milliseconds since power-on': [(index) => 81234 + 10 * index, { timestamp: 'k' }],
    'microseconds since 1970': [(index) => 1.7e15 + 1e4 * index, { timestamp: 'k' }],
    dates: [(index) => new Date(1.7e12 + 10 * index).toISOString(), { timestamp: 'k' }],
  };
  for (const [name, [stamp, options]] of Object.entries(stamps)) {
    it(`puts every sample at its true index through losses and repeats, by ${name}`, () => {
      const random = new Random(3);
      const arrived = range(0, 2000).filter((index) => index < 2 || random.uniform() > 0.1);
      const twice = arrived.flatMap((index, at) => (at % 50 === 49 ? [index, arrived[at - 1], index] : [index]));
      const stream = sent(twice, stamp, options);
      assertPlaced(stream, arrived);
      const lost = arrived.at(-1) + 1 - arrived.length;
      assert.match(stream.health().text, new RegExp(`, ${lost} lost, ${twice.length - arrived.length} repeated$`));
      assert.equal(stream.health().state, 'losing');
    });

    it(`drops a sample that was overtaken, by ${name}`, () => {
      assertPlaced(sent([0, 1, 2, 4, 3, 5], stamp, options), [0, 1, 2, 4, 5]);
    });
  }

  it('takes a counter that starts again as a gap, not as repeats', () => {
    const stream = sent(range(0, 80), (index) => index % 40, { counter: 'k' });
    assert.deepEqual(stream.rows().flat(), range(0, 80));
    assert.deepEqual(
      stream.chunks.filter((chunk) => chunk.gap).map((chunk) => chunk.first),
      [40],
    );
  });

  it("follows a packet's counter, whether it counts packets or samples", () => {
    for (const step of [1, 4]) {
      const packets = [0, 1, 1, 3].map((at) => ({ seq: step * at, data: range(4 * at, 4 * at + 4).map((i) => [i]) }));
      assertPlaced(receiver().send(...packets), [...range(0, 8), ...range(12, 16)]);
    }
  });

  it('lets timestamps stray as far as the jitter allows', () => {
    const onArrival = (index) => 1.7e9 + Math.ceil((index + 1) / 10) / 10;
    assert.ok(sent(range(0, 100), onArrival, { timestamp: 'k' }).chunks.some((chunk) => chunk.gap));
    assertPlaced(sent(range(0, 100), onArrival, { timestamp: 'k', jitter: 0.1 }), range(0, 100));
  });

  describe('markers', () => {
    it('places one at the next sample, at its own sample, or at its timestamp', () => {
      const stream = receiver({ channels: 'time, C3' }).message({ topic: 'marker', payload: 'first' });
      stream.send(...range(0, 10).map((index) => [50 + index / 100, 1]));
      stream.message({ topic: 'lab/marker', payload: Buffer.from('next') });
      stream.send({ marker: 'late', sample: 3 }, '{"label":"timed","timestamp":50.07}');
      stream.message({ payload: [50.1, 1], marker: 7 });
      assert.equal(stream.markers().join(' '), '0,first 10,next 3,late 7,timed 10,7');
    });

    it('makes one marker of a trigger that is held', () => {
      const stream = receiver({ channels: 'C3, marker' }).send('1,0\n1,2\n1,2\n1,left\n1,\n1,2\n');
      assert.equal(stream.markers().join(' '), '1,2 3,left 5,2');
    });

    it('leaves out one that came with no samples near it', () => {
      const stream = receiver().send({ marker: 'long before' }).wait(3).send([1, 2]).wait(3);
      stream.send({ marker: 'in the silence' }, [3, 4]);
      assert.deepEqual(stream.markers(), []);
      assert.match(stream.errors[0], /"in the silence" came while the stream was stopped/);
    });
  });

  describe('status', () => {
    const run = (rate, delay = () => 0) => {
      const stream = receiver({ rate: 250 });
      for (let packet = 1; packet <= 200; packet++) {
        stream.now = Math.max(stream.now, (10 * packet) / rate + delay());
        stream.send(range(0, 10).map(() => [1, 2]));
      }
      return stream;
    };

    it('shows the measured rate, and says when it is not the stated one', () => {
      assert.deepEqual(run(250).health(), { state: 'ok', text: '2 ch, 250.0 Hz' });
      assert.deepEqual(run(256).health(), { state: 'rate', text: '2 ch, 256.0 Hz, not 250' });
      assert.deepEqual(run(125).health(), { state: 'rate', text: '2 ch, 125.0 Hz, not 250' });
    });

    it('says what comes in place of samples', () => {
      assert.equal(receiver().send([1, NaN]).health().text, 'waiting for samples: ch2 has no value');
      assert.equal(
        receiver()
          .send({ type: 'fft', data: [[1]] })
          .health().text,
        'waiting for samples: found fft',
      );
    });

    it('is not alarmed by uneven arrival', () => {
      const random = new Random(4);
      assert.equal(run(250, () => 0.4 * random.uniform() ** 4).health().state, 'ok');
    });

    it('says when the stream stops, and puts a gap before what follows', () => {
      const stream = run(250).wait(1.9);
      assert.equal(stream.health().state, 'ok');
      assert.deepEqual(stream.wait(0.3).health(), { state: 'stopped', text: 'stopped after 2000 samples' });
      assert.equal(stream.send([1, 2]).wait(2.1).chunks.at(-1).gap, true);
    });

    it('takes the word of timestamps that a stop lost nothing', () => {
      const stream = receiver({ channels: 'time, C3' }).send([1, 5], [1.01, 6]).wait(5).send([1.02, 7]);
      assert.deepEqual([stream.chunks.at(-1).first, stream.chunks.at(-1).gap], [2, undefined]);
    });
  });
});
