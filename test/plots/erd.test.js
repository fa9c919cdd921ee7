const assert = require('node:assert/strict');
const { plot, run } = require('../..');
const { cues, data, maps, rate } = require('../fixtures/study/erd.json');
const { assertClose } = require('../support/data');
const { quiet } = require('../support/pipelines');
const { figure, figures, textsOf } = require('../support/plots');

const events = cues.map((onset, at) => ({ onset, label: at % 2 ? 'right' : 'left' }));
const cut = (changes, options) =>
  run({ data, rate, channels: ['C3', 'C4'], events, ...changes }, [['epochs', { end: 1.5, ...options }]], quiet);

describe('The ERD figure', () => {
  it("equals MNE's Morlet power in percent of the baseline, whatever the offset", async () => {
    for (const offset of [0, 50_000]) {
      const erd = await figure(await cut({ data: data.map((row) => row.map((value) => value + offset)) }), 'erd');
      assertClose(
        erd.maps.map(({ values }) => values),
        maps,
        0.06,
      );
    }
  });

  it('shows the fall on the side where it was put', async () => {
    const erd = await figure(await cut(), 'erd');
    const [row, column] = [erd.y.values.indexOf(11), erd.x.values.indexOf(0.75)];
    const fallen = erd.maps.filter(({ values }) => values[row][column] < -70).map(({ label }) => label);
    assert.deepEqual(fallen, ['left at C4 (3 trials)', 'right at C3 (3 trials)']);
    assert.ok(textsOf(await plot(await cut(), { figures: 'erd' })).includes(fallen[0]));
  });

  it('says where the baseline is no rest, and is absent where there is no cue', async () => {
    assert.match((await figure(await cut({}, { end: 3.5 }), 'erd')).note, /baseline is no rest: for 5 trials/);
    assert.ok(!(await figures(await cut({}, { mode: 'spans' }))).some(({ name }) => name === 'erd'));
  });
});
