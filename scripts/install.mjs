// Installs Vernal's packages into the project in the current folder, and fetches none of them from a registry:
// `node path/to/clone/scripts/install.mjs starter-fastify test`. Packages that they need come with them, and those
// that the project lists already are brought up to date. The tarballs go into its `vendor/` folder.
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { packagesIn, root } from './workspaces.mjs';

const BASE = ['@vernal/boot', '@vernal/autoconfigure'];
const FOR_DEVELOPMENT = ['@vernal/cli', '@vernal/compiler', '@vernal/test'];
const manifests = new Map(packagesIn('packages').map(({ manifest }) => [manifest.name, manifest]));

function fail(message) {
  console.error(message);
  process.exit(2);
}

function run(command, ...args) {
  const { status } = spawnSync(command, args, {
    stdio: 'inherit',
    shell: command === 'npm' && process.platform === 'win32',
  });
  if (status !== 0) process.exit(status ?? 1);
}

function packageNamed(given) {
  const name = given.replace('@vernal/', '');
  const found = [`@vernal/${name}`, `@vernal/starter-${name}`].find((each) => manifests.has(each));
  return found ?? fail(`Vernal has no package "${given}". It has ${[...manifests.keys()].join(', ')}.`);
}

/** These packages, with each one of Vernal that they need. */
function withDependencies(names) {
  const all = new Set(names);
  for (const name of all) {
    const { dependencies, peerDependencies, peerDependenciesMeta = {} } = manifests.get(name);
    for (const needed of Object.keys({ ...dependencies, ...peerDependencies })) {
      if (manifests.has(needed) && !peerDependenciesMeta[needed]?.optional) all.add(needed);
    }
  }
  return [...all];
}

if (!relative(root, '.').startsWith('..')) fail('Run this in the folder of your own project, outside the clone.');
const named = process.argv.slice(2).map(packageNamed);
if (!existsSync('package.json')) writeFileSync('package.json', '{ "private": true, "type": "module" }\n');
const project = JSON.parse(readFileSync('package.json', 'utf8'));
const listedIn = (field) => Object.keys(project[field] ?? {}).filter((name) => manifests.has(name));

const forRunning = named.filter((name) => !FOR_DEVELOPMENT.includes(name));
const dependencies = withDependencies([...BASE, ...listedIn('dependencies'), ...forRunning]);
const all = withDependencies([...dependencies, ...listedIn('devDependencies'), ...named]);
const tarballOf = (name) => `${name.slice(1).replace('/', '-')}-${manifests.get(name).version}.tgz`;

const packed = mkdtempSync(join(tmpdir(), 'vernal-install-'));
process.on('exit', () => rmSync(packed, { recursive: true, force: true }));
if (!existsSync(join(root, 'packages/core/dist/index.js')))
  run(process.execPath, join(root, 'scripts/ensure-built.mjs'));
run(process.execPath, join(root, 'scripts/pack.mjs'), packed, ...all);
mkdirSync('vendor', { recursive: true });
for (const name of all) copyFileSync(join(packed, tarballOf(name)), join('vendor', tarballOf(name)));

const fieldOf = (name) => (dependencies.includes(name) ? 'dependencies' : 'devDependencies');
run('npm', 'pkg', 'delete', ...all.map((name) => `devDependencies.${name}`));
run('npm', 'pkg', 'set', ...all.map((name) => `${fieldOf(name)}.${name}=file:vendor/${tarballOf(name)}`));
// Naming the tarballs makes npm read them again, although their version is the same. npm also asks ahead about a
// dependency that it has not placed yet, and ignores the answer. A registry that is no URL keeps that off the network.
run('npm', 'install', '--@vernal:registry=none', ...all.map((name) => `./vendor/${tarballOf(name)}`));
