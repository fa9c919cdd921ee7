const assert = require('node:assert/strict');
const { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } = require('node:fs');
const { homedir } = require('node:os');
const { join } = require('node:path');
const { dataFolder, resolvePath } = require('../../dist/nodes/runtime/glue/paths');
const { simulate } = require('../../dist/src');
const { scratchFolder } = require('../support/data');
const { chain, deploy, undeploy } = require('../support/flow');
const { adminAuth, logIn } = require('../support/login');
const { startNodeRed } = require('../support/node-red');

describe('paths', () => {
  afterEach(undeploy);

  it('may begin with ~ or stand in quotes', async () => {
    const fileWorkingDirectory = scratchFolder();
    assert.deepEqual(
      ['~/x.edf', '"~/a b.edf"', "'/a b/x.edf'", '~x.edf', "it's.edf"].map((path) =>
        resolvePath({ fileWorkingDirectory: '/w' }, path),
      ),
      [join(homedir(), 'x.edf'), join(homedir(), 'a b.edf'), '/a b/x.edf', '/w/~x.edf', "/w/it's.edf"],
    );
    const path = '"a b.edf"';
    const flow = await deploy(chain({ type: 'bci-export', path }, { type: 'bci-source', path }), {
      fileWorkingDirectory,
    });
    assert.equal((await flow.run(simulate({ trials: 2, channels: 3 }))).channels.length, 3);
    assert.deepEqual(readdirSync(fileWorkingDirectory), ['a b.edf']);
  });

  it("lead to a data folder that holds Node-RED's own files only if it is set to", () => {
    const folders = [
      {},
      { fileWorkingDirectory: '/u/red' },
      { fileWorkingDirectory: '/u' },
      { fileWorkingDirectory: '/w' },
      { bciDataFolder: '/d' },
    ];
    assert.deepEqual(
      folders.map((settings) => dataFolder({ userDir: '/u/red', ...settings })),
      ['/u/red/bci-data', '/u/red/bci-data', '/u/red/bci-data', '/w', '/d'],
    );
  });
});

describe('the data folder', () => {
  let red, data, outside, token;
  let count = 0;
  const ask = (method, query, { body, as = token, type = 'application/octet-stream' } = {}) =>
    fetch(`${red.url}/bci/files?${new URLSearchParams(query)}`, {
      method,
      body,
      headers: { ...(as && { authorization: `Bearer ${as}` }), ...(body && { 'content-type': type }) },
    });
  const put = async (path, body, query, options) => {
    const upload = `${++count}`.padStart(8, '0');
    return (await ask('PUT', { path, upload, offset: 0, size: body.length, ...query }, { body, ...options })).status;
  };
  const text = (name) => readFileSync(join(data, name), 'utf8');
  const parts = () => readdirSync(data).filter((name) => name.startsWith('.bci'));

  before(async function () {
    this.timeout(200_000);
    const top = scratchFolder();
    [data, outside] = [join(top, 'data'), join(top, 'data-beside')];
    for (const folder of [data, outside, join(data, 'inner')]) mkdirSync(folder);
    for (const file of [join(outside, 'private'), join(data, '.hidden'), join(data, 'inner/a')])
      writeFileSync(file, 'kept');
    const links = {
      out: outside,
      file: join(outside, 'private'),
      broken: join(outside, 'new'),
      shy: '.hidden',
      in: 'inner',
    };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, join(data, name));
    const settings = { bciDataFolder: data, bciUploadLimit: 1, adminAuth: adminAuth({ lab: '*', guest: 'read' }) };
    red = await startNodeRed({ settings });
    token = await logIn(red, 'lab');
  });
  after(() => red?.stop());

  it('is only for those who may write', async () => {
    const guest = await logIn(red, 'guest', 'read');
    for (const method of ['GET', 'POST', 'PUT', 'DELETE'])
      for (const as of ['', guest]) assert.equal((await ask(method, { path: 'inner/a' }, { as })).status, 401);
  });

  it('lists neither hidden files nor links that lead out', async () => {
    const { entries, prefix } = await (await ask('GET', { path: '' })).json();
    assert.deepEqual([entries.map(({ name }) => name), prefix], [['in', 'inner'], `${data}/`]);
  });

  it('lets no name and no link lead out', async () => {
    const names = [
      '..',
      '../data-beside/private',
      'inner/../../data-beside/new',
      `${outside}/private`,
      '..\\x',
      'C:x',
      'a\0',
      '.hidden',
    ];
    for (const path of [
      ...names,
      'x'.repeat(300),
      'out',
      'out/private',
      'out/new/deep',
      'file',
      'broken',
      'broken/x',
      'shy',
    ]) {
      const statuses = [
        (await ask('GET', { path })).status,
        (await ask('POST', { path })).status,
        await put(path, 'x', { replace: true }),
      ];
      for (const status of statuses) assert.ok(status === 400 || status === 404, `${path}: ${statuses}`);
    }
    assert.equal(await put('b', 'x', { upload: '/../../data-beside/new' }), 400);
    assert.deepEqual([readdirSync(outside), text('file'), text('.hidden')], [['private'], 'kept', 'kept']);
  });

  it('replaces a file only when told to, even one that came during the upload', async () => {
    assert.deepEqual([await put('b', 'one'), await put('b', 'two'), text('b')], [200, 409, 'one']);
    assert.deepEqual([await put('b', 'two', { replace: true }), text('b')], [200, 'two']);
    const piece = { upload: 'abcdef01', size: 4 };
    assert.deepEqual([await put('c', 'ab', piece), existsSync(join(data, 'c'))], [200, false]);
    writeFileSync(join(data, 'c'), 'first');
    assert.deepEqual([await put('c', 'cd', { ...piece, offset: 2 }), text('c'), parts()], [409, 'first', []]);
  });

  it('keeps nothing of an upload that is too large, too long, out of order or not bytes', async () => {
    const piece = { upload: 'abcdef02', size: 9 };
    assert.deepEqual(
      [
        await put('d', 'x', { size: 1e6 + 1 }),
        await put('d', 'x'.repeat(3e5), { size: 2 }),
        await put('d', 'x', { size: 'many' }),
        await put('d', '{}', {}, { type: 'application/json' }),
        await put('d', 'ab', piece),
        await put('d', 'ef', { ...piece, offset: 4 }),
      ],
      [413, 413, 400, 415, 200, 400],
    );
    assert.deepEqual([existsSync(join(data, 'd')), parts()], [false, []]);
  });

  it('gives a file once for a ticket, as an attachment', async () => {
    const { ticket } = await (await ask('POST', { path: 'in/a' })).json();
    const redeem = () => fetch(`${red.url}/bci/tickets/${ticket}`);
    const first = await redeem();
    assert.deepEqual(
      [await first.text(), first.headers.get('content-disposition')],
      ['kept', 'attachment; filename="a"'],
    );
    assert.equal((await redeem()).status, 404);
  });
});
