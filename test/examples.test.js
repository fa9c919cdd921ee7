const assert = require('node:assert/strict');
const { setImmediate } = require('node:timers/promises');
const { example } = require('./support/examples');
const { deploy, undeploy } = require('./support/flow');

const TAKEN = ['tab', 'comment', 'debug', 'inject'];

/** Clicks the example's one Inject node. Each Debug node becomes a helper, and this gives their payloads by name. */
async function click(name) {
  const all = example(name);
  const flow = await deploy(all.filter(({ type }) => !TAKEN.includes(type)).map((node) => ({ ...node, z: 'tab' })));
  const injects = all.filter(({ type }) => type === 'inject');
  assert.equal(injects.length, 1);
  await setImmediate();
  flow.send(undefined, injects[0].wires[0][0]);
  const shown = {};
  for (const debug of all.filter(({ type }) => type === 'debug'))
    shown[debug.name] = (await flow.next(debug.id)).payload;
  return shown;
}

describe('The training examples', () => {
  afterEach(undeploy);

  for (const name of [
    'Train and score',
    'Noh and de Sa - mCCACSP',
    'Gomez-Orozco - filter bank and KCCA',
    'Rybar - ICA, PCA and CSP',
    'Eyes open or closed',
    'Tune options',
  ]) {
    it(`"${name}" beats chance from one click, with no caveat`, async () => {
      const scores = Object.values(await click(name)).filter((payload) => payload.confusion);
      assert.ok(scores.length > 0);
      for (const { accuracy, threshold, caveats } of scores)
        assert.deepEqual([accuracy > threshold, caveats], [true, []], `${accuracy} ${threshold} ${caveats}`);
    });
  }

  it('"Which pipeline is best" ranks four pipelines, with intervals', async () => {
    const { ranking } = await click('Which pipeline is best');
    assert.deepEqual([...ranking].map(({ pipeline }) => pipeline).sort(), ['CSP', 'KCCA', 'mCCACSP', 'tangent space']);
    ranking.forEach(({ accuracy, low, high }, place) =>
      assert.ok(low < accuracy && accuracy < high && accuracy <= (ranking[place - 1]?.accuracy ?? 1)),
    );
  });
});
