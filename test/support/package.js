// The pack as a user gets it. All of it comes from the last commit, in scratch folders, since packing rebuilds dist/.
const { execFile } = require('node:child_process');
const { readdirSync, writeFileSync } = require('node:fs');
const { delimiter, dirname, join } = require('node:path');
const { promisify } = require('node:util');
const { scratchFolder } = require('./data');

const ROOT = join(__dirname, '../..');

/** Without what `npm run` adds, which would point a new npm at this project and its tools. */
function userEnv(node = process.execPath) {
  const own = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local_prefix|config_omit)|BCI_|INIT_CWD|NODE_PATH)/.test(name),
  );
  const path = process.env.PATH.split(delimiter).filter((folder) => !folder.includes('node_modules'));
  return {
    ...Object.fromEntries(own),
    PATH: [dirname(node), ...path].join(delimiter),
    npm_config_prefer_offline: 'true',
    // As on a machine that cannot compile.
    NODE_GYP_FORCE_PYTHON: '/nonexistent',
  };
}

/** Runs a command with `node` first on its path, and gives what it prints. */
async function runIn(cwd, [command, ...args], node) {
  const options = { cwd, env: userEnv(node), maxBuffer: 2 ** 26 };
  const { stdout } = await promisify(execFile)(command, args, options).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

/** A new clone, with nothing beside it. */
async function bareClone() {
  const folder = scratchFolder();
  await runIn(folder, ['git', 'clone', '--quiet', ROOT, 'clone']);
  return join(folder, 'clone');
}

/** A new folder in which `npm install` has been run with these arguments. */
async function installed(args, node) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  await runIn(folder, ['npm', 'install', '--no-audit', '--no-fund', ...args], node);
  return folder;
}

let packing;

/** The tarball's path. It is packed once, for all the tests of a run. */
function tarball() {
  return (packing ??= bareClone().then(async (clone) => {
    await runIn(clone, ['npm', 'ci', '--include=dev', '--ignore-scripts']);
    await runIn(clone, ['npm', 'pack']);
    return join(
      clone,
      readdirSync(clone).find((name) => name.endsWith('.tgz')),
    );
  }));
}

module.exports = { bareClone, installed, ROOT, runIn, tarball, userEnv };
