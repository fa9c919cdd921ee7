const assert = require('node:assert/strict');
const { run, simulate, train } = require('../..');
const { parseKnownOptions } = require('../../dist/src/options/parse');
const { runStage } = require('../../dist/src/pipeline/run');
const { stageNamed } = require('../../dist/src/stages');
const { pooled, stopIdleWorkers } = require('../../dist/src/tasks/pool');
const { quiet } = require('../support/pipelines');
const { release, task } = require('../support/team-work');

const runner = (report = quiet, { signal } = new AbortController()) => pooled(signal, report);
const flag = () => new Int32Array(new SharedArrayBuffer(4));

(runner().width > 1 ? describe : describe.skip)('Workers that share a loop (needs two cores)', () => {
  after(stopIdleWorkers);

  it('do each part once a round', async () => {
    assert.deepEqual(await runner().run(task, { rounds: 500 }), Array(20).fill(500));
  });

  it('give way to a task that waits for a worker', async () => {
    const until = flag();
    const counts = await runner(() => void runner().run(release, until)).run(task, { rounds: 1, until });
    assert.deepEqual(counts, Array(20).fill(1));
  });

  it('fail rather than wait when a helper dies with a part, stop when told to, and work again', async () => {
    await assert.rejects(runner().run(task, { rounds: 1, helperDies: 1 }), /The worker died/);
    const stop = new AbortController();
    await assert.rejects(runner(() => stop.abort(), stop).run(task, { rounds: 1, until: flag() }), /aborted/);
    assert.deepEqual(await runner().run(task, { rounds: 2 }), Array(20).fill(2));
  });

  it('give the tangent space and ICA to the last bit as one thread does', async () => {
    const trials = simulate({ output: 'trials', trials: 60 });
    for (const [stage, options] of [
      ['tangent-space', { delays: 2 }],
      ['ica', { iterations: 20 }],
    ]) {
      const alone = await run(trials, [[stage, options]], quiet);
      const plan = { stage, options: parseKnownOptions(stageNamed(stage).options, options) };
      const fresh = { content: trials.content, history: { ...trials.history, cache: new Map() } };
      const { payload } = await runStage(fresh, plan, runner());
      assert.deepEqual(payload.steps.at(-1).params, alone.steps.at(-1).params);
    }
  });

  it("learn the gate's limits beside the classifier as one thread does after it", async () => {
    const features = await run(simulate({ trials: 24 }), ['filter-bank', 'epochs', 'csp', 'log-power'], quiet);
    const plan = { stage: 'lda', options: parseKnownOptions(stageNamed('lda').options, {}) };
    const { gate } = (await runStage(features, plan, runner())).payload.content;
    assert.ok(gate);
    assert.deepEqual(gate, (await train(features, ['lda'], quiet)).content.gate);
  });
});
