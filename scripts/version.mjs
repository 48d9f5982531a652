// Turns the changesets into versions and changelogs. Changesets passes over the root package, which is no workspace.
// The API reports become the ones that later versions must stay compatible with.
import { execSync } from 'node:child_process';
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readPackage, root } from './workspaces.mjs';

const run = (command) => execSync(command, { cwd: root, stdio: 'inherit' });

run('npm run api');
for (const name of readdirSync(join(root, 'api')).filter((each) => each.endsWith('.api.md'))) {
  cpSync(join(root, 'api', name), join(root, 'api', 'released', name));
}

run('changeset version');
const { version } = readPackage(join(root, 'packages', 'core')).manifest;
const { manifest } = readPackage(root);
manifest.version = version;
for (const name of manifest.bundleDependencies) manifest.dependencies[name] = `^${version}`;
writeFileSync(join(root, 'package.json'), `${JSON.stringify(manifest, undefined, 2)}\n`);
run('npm install --package-lock-only --ignore-scripts --no-audit --no-fund');
