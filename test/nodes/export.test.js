const assert = require('node:assert/strict');
const { readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { scratchFolder } = require('../support/data');
const { RECORDING, SCORE, TRIALS } = require('../support/exportable');
const { chain, deploy, undeploy } = require('../support/flow');
const { until } = require('../support/node-red');

describe('bci-export', () => {
  afterEach(undeploy);

  it('sends a Buffer that bci-source reads back, whatever filename the message had', async () => {
    const upstream = join(scratchFolder(), 'original.edf');
    writeFileSync(upstream, 'precious');
    const flow = await deploy(chain('bci-export', 'bci-source'));
    flow.send(TRIALS, 'export', { filename: upstream });
    assert.deepEqual((await flow.next()).payload.toPlain(), TRIALS);
    assert.equal(readFileSync(upstream, 'utf8'), 'precious');
    assert.match(flow.status('export').text, /^\d+ bytes: 3 trials, 2 ch × 2 bands$/);
    assert.deepEqual(await flow.run(SCORE), SCORE);
  });

  it('writes a file in the working directory, and names it for bci-source', async () => {
    const fileWorkingDirectory = scratchFolder();
    const flow = await deploy(chain({ type: 'bci-export', path: 'run.BCI' }, 'bci-source'), { fileWorkingDirectory });
    assert.deepEqual((await flow.run(RECORDING)).toPlain(), RECORDING);
    assert.deepEqual(readdirSync(fileWorkingDirectory), ['run.BCI']);
  });

  it('keeps the last good file when a payload is wrong', async () => {
    const path = join(scratchFolder(), 'score.bci');
    const flow = await deploy(chain({ type: 'bci-export', path }));
    assert.deepEqual(await flow.run(SCORE), SCORE);
    const good = readFileSync(path);
    assert.match(await flow.error('text'), /nothing to export/);
    assert.match(await flow.error({ ...SCORE, accuracy: 'high' }), /score is not sound at "accuracy"/);
    assert.match(await flow.error({ data: [[1, 2], [3]], rate: 1 }), /ragged/);
    assert.deepEqual(readFileSync(path), good);
  });

  it('leaves the old file and nothing else when it is redeployed in mid-write', async () => {
    const folder = scratchFolder();
    const path = join(folder, 'large.csv');
    writeFileSync(path, 'old');
    const flow = await deploy(chain({ type: 'bci-export', path }));
    flow.send({ data: Array(32).fill(new Float64Array(250000).map((_, at) => Math.sin(at))), rate: 250 });
    await until(() => readdirSync(folder).length > 1, 'the temporary file');
    await flow.node('export').close();
    assert.deepEqual([readdirSync(folder), readFileSync(path, 'utf8')], [['large.csv'], 'old']);
  });

  it('names a missing folder', async () => {
    const flow = await deploy(chain({ type: 'bci-export', path: join(scratchFolder(), 'absent', 'a.bci') }));
    assert.match(await flow.error(SCORE), /its folder does not exist/);
  });

  it('names an extension that it does not know', async () => {
    const flow = await deploy(chain({ type: 'bci-export', path: 'a.xlsx' }));
    assert.match(await flow.error(SCORE), /names no format/);
  });
});
