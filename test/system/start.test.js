const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { freePort, until } = require('../support/node-red');
const { bareClone, runIn, userEnv } = require('../support/package');

describe('npm start in a bare clone', () => {
  let clone, url, port, stop;
  before(async () => {
    [clone, port] = [await bareClone(), await freePort()];
    url = `http://127.0.0.1:${port}`;
  });
  afterEach(() => stop?.());

  /** Gives its output once the demo has printed a score. Stopping it is Ctrl-C: a signal to its own process group. */
  async function start() {
    const child = spawn('npm', ['start'], { cwd: clone, env: { ...userEnv(), PORT: port }, detached: true });
    const closed = once(child, 'close');
    let log = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log += text));
    stop = () => {
      stop = undefined;
      if (child.exitCode === null) process.kill(-child.pid, 'SIGINT');
      return closed;
    };
    await until(
      () => /\[debug:score\][^]*?accuracy: /.test(log) || child.exitCode !== null,
      () => `a score in:\n${log}`,
      800,
    );
    assert.equal(child.exitCode, null, log);
    return log;
  }
  const scored = (log, field) => Number(RegExp(`\\[debug:score\\][^]*?${field}: ([\\d.]+)`).exec(log)[1]);

  it("installs, builds and prints the demo's score, and keeps an edit over a restart", async () => {
    const first = await start();
    assert.ok(first.includes(`running at ${url}/`), first);
    assert.doesNotMatch(first, /\[error\]|\[warn\].*bci/);
    assert.ok(scored(first, 'accuracy') > 0.65);
    assert.equal(scored(first, 'trials'), 80);

    const flows = await (await fetch(`${url}/flows`)).json();
    flows.find(({ type }) => type === 'bci-simulator').trials = '60';
    const edit = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(flows) };
    assert.ok((await fetch(`${url}/flows`, edit)).ok);
    await stop();

    assert.equal(scored(await start(), 'trials'), 60);
    assert.deepEqual(await (await fetch(`${url}/flows`)).json(), flows);
    assert.equal(await runIn(clone, ['git', 'status', '--porcelain']), '');
  });
});
