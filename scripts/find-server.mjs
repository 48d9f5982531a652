// Prints, as JSON, where the programs of a server that the tests need are: `node scripts/find-server.mjs redis`.
// A server that is not installed is unpacked from Debian's packages into a cache folder. That needs no privileges
// and, unlike installing it, starts no system service.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, renameSync, rmSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { root } from './workspaces.mjs';

const servers = {
  postgres: { program: 'initdb', debian: 'postgresql', homebrew: 'postgresql' },
  pgbouncer: { program: 'pgbouncer', debian: 'pgbouncer', homebrew: 'pgbouncer' },
  prometheus: { program: 'prometheus', debian: 'prometheus', homebrew: 'prometheus' },
  redis: { program: 'redis-server', debian: 'redis-server', homebrew: 'redis' },
};

const name = process.argv[2];
if (!Object.hasOwn(servers, name)) fail(`Name a server: ${Object.keys(servers).join(', ')}.`);
const { program, debian, homebrew } = servers[name];

// PostgreSQL refuses to run as root, and the user it runs as instead may be unable to enter root's folders.
const cache = process.getuid?.() === 0 ? '/var/cache/vernal-tests' : join(root, 'node_modules/.cache/vernal-tests');
const unpacked = join(cache, name);
const path = (process.env.PATH ?? '').split(delimiter);

function subfolders(folder) {
  return existsSync(folder) ? readdirSync(folder).map((child) => join(folder, child)) : [];
}

/** Debian keeps PostgreSQL's programs off the PATH, in a folder for each version. */
function debianFolders(prefix) {
  const versions = subfolders(join(prefix, 'usr/lib/postgresql')).reverse();
  return [join(prefix, 'usr/bin'), join(prefix, 'usr/sbin'), ...versions.map((version) => join(version, 'bin'))];
}

function folderOf(file, folders) {
  return folders.find((folder) => existsSync(join(folder, file)));
}

function findInstalled() {
  const bin = folderOf(program, [...path, ...debianFolders('/')]);
  // `postgres` lies beside the real `initdb`, which the PATH may hold only a link to.
  return bin && { bin: name === 'postgres' ? dirname(realpathSync(join(bin, program))) : bin, env: {} };
}

function findUnpacked() {
  const bin = folderOf(program, debianFolders(unpacked));
  const libraries = ['usr/lib', 'lib'].flatMap((folder) => subfolders(join(unpacked, folder)));
  return bin && { bin, env: { LD_LIBRARY_PATH: libraries.filter((it) => /-linux-\w+$/.test(it)).join(delimiter) } };
}

function unpack() {
  console.error(`${program} is not installed. Unpacking Debian's package ${debian} into ${unpacked}.`);
  mkdirSync(cache, { recursive: true });
  const work = mkdtempSync(join(cache, 'download-'));
  const run = (command, ...args) => execFileSync(command, args, { stdio: ['ignore', 'ignore', 'inherit'] });
  try {
    chmodSync(work, 0o755);
    for (const folder of ['lists', 'archives']) mkdirSync(join(work, folder, 'partial'), { recursive: true });
    const apt = ['-qq', `-oDir::State::Lists=${work}/lists`, `-oDir::Cache=${work}`, '-oDebug::NoLocking=true'];
    run('apt-get', ...apt, 'update');
    run('apt-get', ...apt, 'install', '--download-only', '--no-install-recommends', debian);
    for (const file of subfolders(join(work, 'archives'))) {
      if (file.endsWith('.deb')) run('dpkg-deb', '--extract', file, join(work, 'files'));
    }
    renameSync(join(work, 'files'), unpacked);
  } catch (error) {
    // Test files run side by side, and another may have finished first.
    if (!findUnpacked()) console.error(error.message);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

if (!findInstalled() && !findUnpacked() && folderOf('apt-get', path)) unpack();
const found = findInstalled() ?? findUnpacked();
if (!found) fail(`The tests need ${program} on the PATH: "apt-get install ${debian}" or "brew install ${homebrew}".`);
console.log(JSON.stringify(found));
