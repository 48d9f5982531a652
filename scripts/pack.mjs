// Packs the built packages into one folder: `node scripts/pack.mjs [folder] [name...]`. By default all go into `tarballs/`.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { packagesIn, readPackage, root } from './workspaces.mjs';

/**
 * The root package as a tarball should hold it. From a git URL it has to bundle its siblings, since they cannot be
 * fetched; beside their tarballs it must share them, or an application with a starter would get two copies.
 */
function stageRoot(stage) {
  const { bundleDependencies, devDependencies, scripts, workspaces, ...manifest } = readPackage(root).manifest;
  for (const name of ['dist', 'README.md', 'LICENSE'].filter((each) => existsSync(join(root, each)))) {
    cpSync(join(root, name), join(stage, name), { recursive: true });
  }
  writeFileSync(join(stage, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
}

const destination = resolve(process.argv[2] ?? join(root, 'tarballs'));
const names = process.argv.slice(3);
const stage = mkdtempSync(join(tmpdir(), 'vernal-pack-'));
try {
  mkdirSync(destination, { recursive: true });
  stageRoot(stage);
  const folders = [...packagesIn('packages'), readPackage(stage)]
    .filter(({ manifest }) => names.length === 0 || names.includes(manifest.name))
    .map(({ directory }) => directory);
  execFileSync('npm', ['pack', '--loglevel=warn', '--pack-destination', destination, ...folders], {
    cwd: stage,
    stdio: 'inherit',
    shell: process.platform === 'win32',
  });
} finally {
  rmSync(stage, { recursive: true });
}
