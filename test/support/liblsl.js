// A real liblsl for tests. `ResolveScope = machine` keeps what it sends on loopback, but its outlets still listen on
// every interface. So it is started only inside a network namespace of the test's own, which leads nowhere.
const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { readlinkSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { createInterface } = require('node:readline');
const { scratchFolder } = require('./data');

const UNSHARE = ['--map-root-user', '--net', '--uts'];
const SETUP = 'ip link set lo up && hostname lab && exec "$@"';
const namespace = () => readlinkSync('/proc/self/ns/net');

const canIsolate = () => spawnSync('unshare', [...UNSHARE, 'sh', '-c', SETUP, 'sh', 'true']).status === 0;
const isIsolated = () => Boolean(process.env.BCI_OUTER_NETWORK) && process.env.BCI_OUTER_NETWORK !== namespace();

function assertIsolated() {
  if (!isIsolated()) throw new Error('This must run in a network namespace of its own. See test/system/lsl.test.js.');
}

/** Runs Node.js with these arguments in a new network namespace, which has loopback alone. */
function runIsolated(args, options = {}) {
  return spawnSync('unshare', [...UNSHARE, 'sh', '-c', SETUP, 'sh', process.execPath, ...args], {
    env: { ...process.env, BCI_OUTER_NETWORK: namespace() },
    encoding: 'utf8',
    ...options,
  });
}

/** `clockAhead` sets its clock that many seconds ahead of ours, as another machine's would be. `within` runs it. */
function startLiblsl({ library = process.env.BCI_LIBLSL, scope = 'machine', clockAhead, within = [] } = {}) {
  assertIsolated();
  const settings = join(scratchFolder(), 'lsl_api.cfg');
  writeFileSync(settings, `[ports]\nIPv6 = disable\n[multicast]\nResolveScope = ${scope}\n[log]\nlevel = -3\n`);
  const shift = clockAhead ? ['unshare', '--time', '--monotonic', String(clockAhead), '--kill-child'] : [];
  const [command, ...args] = [...within, ...shift, 'python3', join(__dirname, '../fixtures/lsl/peer.py'), library];
  const child = spawn(command, args, {
    env: { ...process.env, LSLAPICFG: settings },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    /** Calls a function of peer.py. */
    async call(method, args = {}) {
      child.stdin.write(`${JSON.stringify([method, args])}\n`);
      const { result, error } = JSON.parse((await lines.next()).value ?? '{"error": "it has ended"}');
      if (error) throw new Error(`liblsl, ${method}: ${error}`);
      return result;
    },
    signal: (name) => child.kill(name),
    kill: () => (child.kill('SIGKILL'), closed),
  };
}

module.exports = { assertIsolated, canIsolate, isIsolated, runIsolated, startLiblsl };
