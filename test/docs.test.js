const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { promisify } = require('node:util');
const { name } = require('../package.json');
const { scratchFolder } = require('./support/data');

const ROOT = join(__dirname, '..');
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const node = (cwd, ...args) => promisify(execFile)(process.execPath, args, { cwd });

const anchorsOf = (page) =>
  [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replace(/ /g, '-'),
  );

describe('The manual', () => {
  for (const page of PAGES) {
    for (const [index, [, script]] of [...textOf(page).matchAll(/^```js\n([^]*?)^```/gm)].entries()) {
      it(`${page}: script ${index + 1} runs with no warning`, async () => {
        const folder = scratchFolder();
        mkdirSync(dirname(join(folder, 'node_modules', name)), { recursive: true });
        symlinkSync(ROOT, join(folder, 'node_modules', name), 'junction');
        assert.equal((await node(folder, '-e', `(async () => {${script}})()`)).stderr, '');
      });
    }
  }

  it('has no link that leads nowhere, and the README lists every page', () => {
    for (const page of PAGES) {
      for (const [link, file, anchor] of textOf(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
        const target = file ? join(dirname(page), file) : page;
        assert.ok(
          existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor)),
          `${page}: ${link}`,
        );
      }
    }
    assert.deepEqual(
      PAGES.slice(1).filter((page) => !textOf('README.md').includes(`(${page})`)),
      [],
    );
  });

  it("lists each node's options as they are", async () => {
    assert.equal((await node(ROOT, require.resolve('tsx/cli'), 'scripts/node-reference.ts', '--check')).stderr, '');
  });
});
