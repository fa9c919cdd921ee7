// Installs the dependencies when they are missing or older than the lock file. It runs before any tool exists,
// which is why it is the one script that is not TypeScript.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';

const changed = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

if (
  !existsSync('node_modules/tsx') ||
  changed('node_modules/.package-lock.json') < changed('package-lock.json') - 1000
) {
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts', { stdio: 'inherit', shell: true });
  process.exitCode = status ?? 1;
}
