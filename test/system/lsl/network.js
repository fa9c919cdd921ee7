// Run by ../lsl.test.js, in a namespace that leads nowhere. A second one, joined to it by a virtual cable, stands for
// another machine. This is the only place where nodes are deployed without `hosts`.
const assert = require('node:assert/strict');
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const { readFileSync } = require('node:fs');
const { createInterface } = require('node:readline');
const { deploy, undeploy } = require('../../support/flow');
const { assertIsolated, startLiblsl } = require('../../support/liblsl');
const { until } = require('../../support/node-red');

assertIsolated();

const [HERE, THERE] = ['192.0.2.1', '192.0.2.2'];
const shell = (script) => execFileSync('sh', ['-ec', script], { encoding: 'utf8' });
const listening = () =>
  shell('ss -Hlntu')
    .trim()
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split(/\s+/)[4]);
const groups = () => readFileSync('/proc/net/igmp', 'utf8');
const shows = (flow, id, pattern) =>
  until(
    () => pattern.test(flow.status(id)?.text),
    () => `${pattern}, not ${flow.status(id)?.text}`,
  );

describe('LSL between two machines', () => {
  let holder;
  let there;
  const stops = [];

  /** Runs a function on the other machine. It gets the pack's LSL modules, and prints what it has to say. */
  function remotely(body, ...args) {
    const modules = ['outlet', 'resolver'].map((name) => require.resolve(`../../../dist/src/live/sources/lsl/${name}`));
    const script = `(${body})(Object.assign({}, ...${JSON.stringify(modules)}.map(require)), ...${JSON.stringify(args)})`;
    const child = spawn(there[0], [...there.slice(1), process.execPath, '-e', script], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    stops.push(() => child.kill());
    return once(createInterface({ input: child.stdout }), 'line').then(([line]) => JSON.parse(line));
  }
  const seenFromThere = (peers) =>
    remotely(async ({ survey }, asked) => {
      const { streams } = await survey(asked, new AbortController().signal);
      console.log(JSON.stringify(streams.map(({ info, address }) => `${info.name} at ${address}`).sort()));
    }, peers);
  const outletThere = () =>
    remotely(async ({ Outlet }) => {
      const consumers = () => outlet.push([{ label: 'hello', time: 1 }]);
      const outlet = await Outlet.open({ name: 'Far', type: 'Markers', sourceId: 'far', hosts: '' }, { consumers });
      console.log('true');
    });

  before(async () => {
    holder = spawn('unshare', ['--net', 'sh', '-c', 'echo; exec cat']);
    await once(holder.stdout, 'data');
    there = ['nsenter', '--target', String(holder.pid), '--net'];
    shell(`ip link add name near type veth peer name far netns ${holder.pid}`);
    const raise = (name, address) => `ip link set lo up; ip addr add ${address}/24 dev ${name}; ip link set ${name} up`;
    shell(raise('near', HERE));
    shell(`${there.join(' ')} sh -ec '${raise('far', THERE)}'`);
    await until(() => shell('ip link show near').includes('state UP'), 'the cable');
  });
  afterEach(async () => (await undeploy(), await Promise.all(stops.splice(0).map((stop) => stop()))));
  after(() => holder.kill());

  it('with hosts = 127.0.0.1, listens on loopback alone, joins no group and sends nothing out', async () => {
    const sent = () => /^Ip: \d.*/m.exec(shell(`${there.join(' ')} cat /proc/net/snmp`))[0];
    const before = [groups(), sent()];
    const flow = await deploy([
      { id: 'lsl', type: 'bci-lsl-out', hosts: '127.0.0.1' },
      { id: 'in', type: 'bci-lsl-in', stream: 'Node-RED', hosts: '127.0.0.1' },
    ]);
    await shows(flow, 'lsl', /1 inlet/);
    assert.ok(
      listening().length >= 3 && listening().every((address) => address.startsWith('127.0.0.1:')),
      `${listening()}`,
    );
    assert.deepEqual([groups(), sent()], before);
    await undeploy();
    assert.deepEqual(listening(), []);
  });

  it('is found by multicast only without hosts, and answers only the hosts that are listed', async () => {
    const outlets = { Open: '', Listed: THERE, Unlisted: '192.0.2.3' };
    const flow = await deploy(
      Object.entries(outlets).map(([id, hosts]) => ({ id, type: 'bci-lsl-out', stream: id, hosts })),
    );
    for (const id of Object.keys(outlets)) await shows(flow, id, /no inlet/);
    const multicast = await until(async () => (await seenFromThere([])).join(), 'an answer');
    assert.match(multicast, /^(Listed at 192.0.2.1,)?Open at 192.0.2.1$/);
    assert.deepEqual(await seenFromThere([{ host: HERE }]), [`Listed at ${HERE}`, `Open at ${HERE}`]);
  });

  it('finds an outlet by multicast or by its host, and again after the cable was pulled', async () => {
    await outletThere();
    for (const hosts of [THERE, '']) {
      await undeploy();
      const flow = await deploy([{ id: 'in', type: 'bci-lsl-in', stream: 'Far', hosts, wires: [['out']] }]);
      assert.equal((await flow.next()).payload, 'hello');
      if (hosts) continue;
      shell(`${there.join(' ')} ip addr flush dev far`);
      await shows(flow, 'in', /lost "Far"/);
      flow.received().length = 0;
      shell(`${there.join(' ')} ip addr add ${THERE}/24 dev far`);
      assert.equal((await flow.next()).payload, 'hello');
    }
  });

  const title = 'finds liblsl, and is found by it, by multicast';
  if (!process.env.BCI_LIBLSL) return void it.skip(`${title}: skipped, set BCI_LIBLSL to the path of a liblsl`);
  it(title, async () => {
    const lsl = startLiblsl({ scope: 'site', within: there });
    stops.push(lsl.kill);
    await lsl.call('outlet', { name: 'Cues', type: 'Markers', count: 1, rate: 0, format: 'string' });
    const flow = await deploy([
      { id: 'lsl', type: 'bci-lsl-out' },
      { id: 'in', type: 'bci-lsl-in', stream: 'Cues', wires: [['lsl']] },
    ]);
    await lsl.call('inlet', { name: 'Node-RED' });
    await lsl.call('subscribe', { name: 'Node-RED' });
    await shows(flow, 'lsl', /1 inlet/);
    await lsl.call('await_inlet', { name: 'Cues' });
    await lsl.call('push', { name: 'Cues', rows: [['there and back']] });
    assert.equal((await lsl.call('pull', { name: 'Node-RED' })).label, 'there and back');
  });
});
