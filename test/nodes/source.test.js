const assert = require('node:assert/strict');
const { join } = require('node:path');
const { chain, deploy, undeploy } = require('../support/flow');
const { edfFile, fixture, fixturePath, folderWith, noise, patched } = require('../support/recordings');

describe('bci-source', () => {
  afterEach(undeploy);
  const source = (options, settings) => deploy(chain({ type: 'bci-source', ...options }), settings);

  it('reads its path from the working directory, and says what it read', async () => {
    const folder = folderWith({
      'runs/a.edf': fixture('plus.edf'),
      'runs/b.edf': patched(fixture('plus.edf'), 1280, 'other samples'),
    });
    const flow = await source({ path: 'runs/*.edf' }, { fileWorkingDirectory: folder });
    const recording = await flow.run('anything');
    assert.equal(String(recording), 'Recording: 4 s, 3 ch, 20 Hz, 6 events');
    assert.deepEqual(flow.status('source'), {
      fill: 'green',
      shape: 'dot',
      text: '2 files, 4 s, 3 ch, 20 Hz, 6 events',
    });
  });

  it('reads msg.filename or a Buffer, and answers in order', async () => {
    const flow = await source();
    const path = fixturePath('plus.edf');
    flow.send(0, 'source', { filename: [path, fixturePath('paused.edf')] });
    flow.send(fixture('plus.edf'));
    flow.send(0, 'source', { filename: path });
    const [both, buffer, file] = [await flow.next(), await flow.next(), await flow.next()].map(({ payload }) =>
      payload.toPlain(),
    );
    assert.equal(both.data[0].length, 80);
    assert.deepEqual(buffer, file);
  });

  it('passes other properties on, but not the history of an earlier chain', async () => {
    const flow = await source({ path: fixturePath('plus.edf') });
    flow.send(0, 'source', { topic: 'run 1', bciHistory: [{ node: 'bci-csp', learned: 'labels' }] });
    const msg = await flow.next();
    assert.deepEqual([msg.topic, 'bciHistory' in msg], ['run 1', false]);
  });

  it('gives the samples in memory that workers share', async () => {
    const flow = await source();
    const { content } = await flow.run(edfFile({ C3: noise(5000) }));
    assert.ok(content.bands[0].rows[0].buffer instanceof SharedArrayBuffer);
  });

  it('finds the labels file from the working directory', async () => {
    const folder = folderWith({ 'session.gdf': true, 'classes.mat': true });
    const flow = await source({ path: 'session.gdf', labels: 'classes.mat' }, { fileWorkingDirectory: folder });
    assert.ok((await flow.run()).events.some(({ label }) => label === '772'));
  });

  it('logs what it left out, and turns its status yellow', async () => {
    const flow = await source({ path: fixturePath('mixed.edf') });
    await flow.run();
    assert.match(flow.warnings('source')[0], /^mixed\.edf: Kept the channels at 20 Hz/);
    assert.equal(flow.status('source').fill, 'yellow');
  });

  it('gives a Catch node the cause of a failure, and goes on', async () => {
    const flow = await source();
    const folder = folderWith({ 'cut.edf': fixture('plus.edf').subarray(0, 1300) });
    const errorFor = async (filename) => (
      flow.send(0, 'source', { filename }),
      (await flow.next('caught')).error.message
    );
    assert.match(await errorFor(join(folder, 'cut.edf')), /cut\.edf: The file is cut off/);
    assert.match(await errorFor(join(folder, 'none.edf')), /no file or folder/);
    assert.match(await errorFor([7]), /msg\.filename must be a path/);
    assert.match(await flow.error('text'), /nothing to read/);
    assert.equal(flow.status('source').fill, 'red');
    assert.equal((await flow.run(fixture('plus.edf'))).rate, 20);
  });
});
