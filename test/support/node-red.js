// Starts a real Node-RED process on loopback, with the pack in its user folder.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { existsSync, mkdirSync, symlinkSync, writeFileSync } = require('node:fs');
const { createServer } = require('node:net');
const { dirname, join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { scratchFolder } = require('./data');
require('./no-hardware');

const ROOT = join(__dirname, '../..');

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

async function until(check, what, seconds = 60) {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await sleep(25)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Gave up waiting for ${typeof what === 'function' ? what() : what}`);
}

/** Where `userDir` has no installed copy of the pack, it gets a link to this one. */
async function startNodeRed({
  flows,
  settings = {},
  userDir = scratchFolder(),
  command = [process.execPath],
  script,
  env,
  withPack = true,
} = {}) {
  const pack = join(userDir, 'node_modules', require('../../package.json').name);
  if (withPack && !existsSync(pack)) {
    mkdirSync(dirname(pack), { recursive: true });
    symlinkSync(ROOT, pack, 'junction');
  }
  const port = await freePort();
  const all = {
    uiHost: '127.0.0.1',
    uiPort: port,
    flowFile: 'flows.json',
    credentialSecret: false,
    fileWorkingDirectory: userDir,
    telemetry: { enabled: false, updateNotification: false },
    externalModules: { palette: { allowInstall: false } },
    editorTheme: { tours: false, palette: { catalogues: [] } },
    ...settings,
  };
  writeFileSync(join(userDir, 'settings.js'), `module.exports = ${JSON.stringify(all)};`);
  if (flows || !existsSync(join(userDir, 'flows.json')))
    writeFileSync(join(userDir, 'flows.json'), JSON.stringify(flows ?? []));
  const args = [...command.slice(1), script ?? require.resolve('node-red/red.js'), '--userDir', userDir];
  const child = spawn(command[0], args, { env: { ...process.env, ...env } });
  const exited = once(child, 'exit');
  let log = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log += text));
  const stop = async (signal = 'SIGTERM') => (child.kill(signal), await exited);
  await until(
    () => log.includes('Started flows') || child.exitCode !== null,
    () => `Node-RED:\n${log}`,
    180,
  ).catch(async (error) => {
    await stop('SIGKILL');
    throw error;
  });
  if (child.exitCode !== null) throw new Error(`Node-RED ended:\n${log}`);
  const origin = `http://127.0.0.1:${port}`;
  const url = origin + (all.httpAdminRoot ?? '');
  const post = (path, body) =>
    fetch(url + path, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body ?? {}),
    });
  return { origin, url, userDir, pid: child.pid, log: () => log, post, deploy: (next) => post('/flows', next), stop };
}

module.exports = { freePort, startNodeRed, until };
