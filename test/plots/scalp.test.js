const assert = require('node:assert/strict');
const { run } = require('../../dist/src');
const { plot } = require('../../dist/src/plots/plot');
const { Random } = require('../../dist/src/stats/random');
const { elementsOf, figure, textsOf } = require('../support/plots');

const TEN_TWENTY = 'Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2'.split(' ');

/** Noise, and in the class "a" a strong source under one electrode. */
function patternsOf(under, channels = TEN_TWENTY, stages = []) {
  const random = new Random(3);
  const labels = Array.from({ length: 20 }, (_, trial) => 'ab'[trial % 2]);
  const data = labels.map((label) =>
    channels.map((name) =>
      Array.from({ length: 200 }, () => (random.uniform() - 0.5) * (label === 'a' && name === under ? 10 : 1)),
    ),
  );
  return run({ data, labels, channels, rate: 100 }, [...stages, ['csp', { pairs: 1 }]]);
}

/** The middle of the first map's innermost contour, in head radii as the screen shows it: y runs down. */
async function peakOf(trials) {
  const elements = elementsOf(await plot(trials, { figures: 'patterns' }));
  for (const { attributes } of elements) assert.doesNotMatch(attributes.transform ?? '', /scale\(.*-|rotate|matrix/);
  const { d } = elements.find(({ attributes }) => Math.abs(attributes['data-level']) === 0.9).attributes;
  const steps = d.match(/-?\d+/g).map(Number);
  const points = [steps.slice(0, 2)];
  for (let at = 2; at < steps.length; at += 2) points.push(points.at(-1).map((own, axis) => own + steps[at + axis]));
  const radius = Number(elements.find(({ name }) => name === 'circle').attributes.r);
  return [0, 1].map((axis) => points.reduce((total, point) => total + point[axis], 0) / points.length / radius);
}

describe('scalp maps', () => {
  // From Cz, the outline is 50% of the way from ear to ear or nasion to inion, C3 and Fz 20%, and O2 40% at 18°.
  const PLACES = { C3: [-0.4, 0], C4: [0.4, 0], Fz: [0, -0.4], O2: [0.247, 0.761] };
  for (const [name, place] of Object.entries(PLACES)) {
    it(`draw a source under ${name} where the 10-20 system puts it, seen from above`, async () => {
      const [x, y] = await peakOf(await patternsOf(name));
      assert.ok(Math.hypot(x - place[0], y - place[1]) < 0.12, `it is at ${x}, ${y}`);
    });
  }

  it('draw a source under C3 over the left hemisphere with the nose up, also through PCA', async () => {
    const trials = await patternsOf('C3', TEN_TWENTY.toReversed(), ['pca']);
    const [x, y] = await peakOf(trials);
    assert.ok(x < -0.3 && Math.abs(y) < 0.1, `it is at ${x}, ${y}`);
    const nose = elementsOf(await plot(trials)).find(({ attributes }) => attributes.class === 'bci-nose');
    const [, tipX, tipY] = /L(\S+) (-?\d+)/.exec(nose.attributes.d).map(Number);
    assert.ok(tipX === 0 && tipY < -100);
  });

  it('draw three electrodes in a row, and two names for one place', async () => {
    assert.ok((await peakOf(await patternsOf('C3', ['C3', 'Cz', 'C4'])))[0] < -0.3);
    assert.ok((await peakOf(await patternsOf('c4', ['T3', 'T7', 'FCC3h', 'c4', 'Pz'])))[0] > 0.3);
  });

  it('give way to bars for unknown names', async () => {
    const svg = await plot(await patternsOf('two', ['one', 'two', 'three', 'C3']), { figures: 'patterns' });
    assert.ok(!elementsOf(svg).some(({ name }) => name === 'circle'));
    assert.ok(textsOf(svg).includes('three'));
  });

  it('name a channel that is left off, and do not blow up the rest in its stead', async () => {
    const { note, groups } = await figure(await patternsOf('X1', [...TEN_TWENTY, 'X1']), 'patterns');
    assert.match(note, /Left off the maps.*X1/);
    assert.ok(groups[0].patterns[0].contours.every(({ level }) => Math.abs(level) < 0.3));
  });
});
