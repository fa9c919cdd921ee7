// Runs Node-RED on 127.0.0.1 with this pack, in the user folder .node-red/. What the user edits there is never replaced.
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { CATEGORIES } from './palette';

const root = resolve(__dirname, '..');
const userDir = resolve(process.env.BCI_USER_DIR ?? join(root, '.node-red'));
// Beside the hidden user folder, so that results can be found.
const dataFolder = process.env.BCI_USER_DIR ? 'bci-data' : '../bci-data';

const SETTINGS = `module.exports = {
  // Anyone who can reach the editor can run code on this machine. Set adminAuth before you change this.
  uiHost: '127.0.0.1',
  uiPort: process.env.PORT || 1880,
  flowFile: 'flows.json',
  flowFilePretty: true,
  // Relative paths start here, and the editor browses and uploads here.
  fileWorkingDirectory: require('node:path').join(__dirname, '${dataFolder}'),
  telemetry: { enabled: false, updateNotification: false },
  editorTheme: { tours: false, palette: { categories: ['${CATEGORIES.join("', '")}', 'subflows', 'common', 'function', 'network', 'sequence', 'parser', 'storage'] } },
};
`;

function writeOnce(name: string, content: string): void {
  if (!existsSync(join(userDir, name))) writeFileSync(join(userDir, name), content);
}

/** The first example, set to run as soon as it is deployed. */
function demoFlow(): string {
  const nodes = JSON.parse(readFileSync(join(root, 'examples/1 Recordings/Train and score.json'), 'utf8')) as {
    type: string;
  }[];
  const changes: Record<string, object> = { inject: { once: true, onceDelay: 0.1 }, debug: { console: true } };
  return JSON.stringify(
    nodes.map((node) => ({ ...node, ...changes[node.type] })),
    null,
    2,
  );
}

const { name } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as { name: string };
const link = join(userDir, 'node_modules', name);
mkdirSync(dirname(link), { recursive: true });
// The link is made afresh, since the clone may have moved.
rmSync(link, { force: true });
symlinkSync(root, link, 'junction');
mkdirSync(join(userDir, dataFolder), { recursive: true });
writeOnce('settings.js', SETTINGS);
writeOnce('flows.json', demoFlow());

process.argv = [process.execPath, 'node-red', '--userDir', userDir, ...process.argv.slice(2)];
createRequire(__filename)('node-red/red.js');
