// Lets `npm start` and `npm test` work on a fresh clone: installs what is missing, then builds.
// Arguments name further folders that have a lock file of their own.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './workspaces.mjs';

function npm(cwd, ...args) {
  const { status } = spawnSync('npm', args, { cwd, stdio: 'inherit', shell: process.platform === 'win32' });
  if (status !== 0) process.exit(status ?? 1);
}

for (const folder of [root, ...process.argv.slice(2).map((name) => join(root, name))]) {
  const installed = join(folder, 'node_modules', '.package-lock.json');
  const wanted = join(folder, 'package-lock.json');
  if (!existsSync(installed)) npm(folder, 'ci');
  else if (statSync(installed).mtimeMs < statSync(wanted).mtimeMs) npm(folder, 'install');
}
npm(root, 'run', '--silent', 'build');
