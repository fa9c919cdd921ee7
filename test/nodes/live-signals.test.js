const assert = require('node:assert/strict');
const { read } = require('../..');
const { BandPower } = require('../../dist/src/live/signals/band-power');
const expected = require('../fixtures/band-power/expected.json');
const { assertClose, dataPath, describeWithData } = require('../support/data');
const { example } = require('../support/examples');
const { chain, deploy, undeploy } = require('../support/flow');
const { ramp } = require('../support/live');
const { until } = require('../support/node-red');
const { mean, times } = require('../support/signals');

function chunksOf({ data, rate, channels }, size) {
  return times(Math.ceil(data[0].length / size), (at) => {
    const first = at * size;
    return { data: data.map((row) => row.slice(first, first + size)), rate, channels, stream: 'a', first };
  });
}

async function through(nodes, chunks, count = chunks.length) {
  const flow = await deploy(chain(...nodes));
  chunks.forEach((chunk) => flow.send(chunk));
  const payloads = [];
  while (payloads.length < count) payloads.push((await flow.next()).payload);
  return payloads;
}

const joined = (chunks) => chunks[0].data.map((_, row) => chunks.flatMap(({ data }) => data[row]));
const sine = (hertz, amplitude) => (at) => amplitude * Math.sin((2 * Math.PI * hertz * at) / 250);
const measure = (options, ...chunks) => {
  const meter = new BandPower({ bands: '8-12', length: 1, hop: 0.25, relative: false, ...options });
  return chunks.flatMap((chunk) => [...meter.push(chunk)]);
};

describe('live chunks without a model', () => {
  afterEach(undeploy);

  for (const size of [1, 37, 384]) {
    it(`bci-filter-bank equals one causal pass of SciPy, in chunks of ${size}`, async () => {
      const chunks = await through([{ type: 'bci-filter-bank', bands: '8-12, 16-24' }], chunksOf(expected, size));
      assertClose(joined(chunks), expected.filtered, 1e-7);
      assert.equal(new Set(chunks[0].channels).size, 4);
    });

    it(`bci-band-power equals SciPy's periodogram, in chunks of ${size}`, async () => {
      const node = { type: 'bci-band-power', bands: '7.5-12.5, 12.5-30.5' };
      const windows = await through([node], chunksOf(expected, size), 9);
      windows.forEach(({ time, power, mean: means }, at) => {
        assertClose([time, power, means], [1 + at / 4, expected.power[at], expected.power[at].map(mean)], 1e-8);
      });
    });
  }

  it('bci-filter-bank starts afresh after a gap', async () => {
    const level = (first, value) => ({ data: [times(50, () => value)], rate: 100, stream: 'a', first });
    const [, after] = await through(['bci-filter-bank'], [level(0, 0), level(60, 50_000)]);
    assertClose(after.data, level(60, 0).data, 1e-6);
    assert.equal(after.first, 60);
  });

  it('bci-channels picks and re-references, and keeps the markers', async () => {
    const events = [{ onset: 0.02, duration: 1, label: 'left' }];
    const node = { type: 'bci-channels', pick: 'C4, C3', reference: 'average' };
    const [chunk] = await through([node], [ramp(7, 3, { events })]);
    assert.deepEqual([chunk.channels, chunk.first, chunk.events], [['C4', 'C3'], 7, events]);
    assertClose(chunk.data, [times(3, () => 500), times(3, () => -500)], 1e-9);
  });

  it('name what they cannot do', async () => {
    const flow = await deploy([
      ...chain({ type: 'bci-channels', pick: 'O1' }),
      ...chain({ type: 'bci-band-power', bands: '40-70' }),
    ]);
    assert.match(await flow.error(ramp(0, 10)), /O1/);
    assert.match(await flow.error(ramp(0, 10), 'band-power'), /past half the sampling rate \(50 Hz\)/);
  });

  it('band power is A²/2 for a sine, whatever the offset, drift and hum', () => {
    const row = times(500, (at) => 80_000 + 4 * at + sine(10.2, 20)(at) + sine(20, 10)(at) + sine(60, 700)(at));
    const chunk = { data: [row], rate: 250 };
    assertClose(measure({ bands: '8-12, 16-24', length: 2 }, chunk)[0].mean, [200, 50], 0.1);
    assertClose(measure({ relative: true, length: 2 }, chunk)[0].mean, [0.8], 0.001);
  });

  it('band power spans no gap, and leaves a dead channel out of its mean', () => {
    const chunk = (first, row) => ({ data: [times(300, row), times(300, () => 3)], rate: 250, stream: 'a', first });
    const windows = measure({ hop: 0.2 }, chunk(0, sine(10, 20)), chunk(310, sine(10, 20)));
    assertClose(
      windows.map(({ time, mean, power }) => [time, mean[0] / power[0][0]]),
      [1, 1.2, 2.24, 2.44].map((time) => [time, 1]),
      1e-9,
    );
    assert.deepEqual(windows[0].quality, ['ok', 'flat']);
    assert.deepEqual(measure({}, { data: [times(250, () => 3)], rate: 250 })[0].mean, [null]);
  });

  it('"Muse alpha meter" gives more with the eyes closed than open', async () => {
    const kept = ['subject', 'channels', 'power', 'percent'];
    const nodes = example('Muse alpha meter').filter(({ id }) => kept.includes(id.replace('alpha-', '')));
    const changes = { 'alpha-subject': { speed: 'max', cues: 'input', duration: 12 } };
    const flow = await deploy(chain(...nodes.map(({ wires, z, ...node }) => ({ ...node, ...changes[node.id] }))));
    const means = [];
    for (const eyes of ['open', 'closed']) {
      flow.send(eyes);
      await until(() => flow.received().length === 41, 'the windows');
      means.push(
        mean(
          flow
            .received()
            .splice(0)
            .map(({ payload }) => payload),
        ),
      );
    }
    assert.ok(means[0] < 30 && means[1] > 50, String(means));
  });
});

describeWithData('band power of real recordings', () => {
  it('finds the alpha of closed eyes', async () => {
    const shares = [];
    for (const run of ['01', '02']) {
      const { data, rate, channels } = (await read(dataPath(`eegmmidb/S001R${run}.edf`))).toPlain();
      const back = data.filter((_, at) => /^O[12]/.test(channels[at]));
      shares.push(mean(measure({ relative: true, length: 2 }, { data: back, rate }).map((own) => own.mean[0])));
    }
    assert.ok(shares[0] < 0.2 && shares[1] > 0.5, String(shares));
  });
});
