import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pages } from '../docs/manual.js';
import { createFolder, repository, startProcess } from '../support/project.js';
import { packAll, succeed } from '../support/tarballs.js';
import { writeFiles } from './support/sample.js';
import { QUIETLY } from './support/tools.js';

const installed = createFolder({ 'package.json': '{}' });
let tarballs;

beforeAll(async () => {
  tarballs = await packAll();
  await succeed('npm', ['install', ...QUIETLY, tarballs.of('@vernal/cli')], { cwd: installed });
});

async function createAndTest(...flags: string[]) {
  const parent = createFolder();
  await succeed(join(installed, 'node_modules/.bin/vernal'), ['new', 'shop', '--tarballs', tarballs.folder, ...flags], {
    cwd: parent,
  });
  const cwd = join(parent, 'shop');
  await succeed('npm', ['install', ...QUIETLY], { cwd });
  expect(await succeed('npm', ['test'], { cwd })).toMatch(/pass 1\n. fail 0/);
  return cwd;
}

test('a new project passes its test and its check, and starts', async () => {
  const cwd = await createAndTest();
  expect(await succeed('npm', ['run', 'check'], { cwd })).toContain('App: no problems');
  expect(await succeed('npm', ['start', '--', 'Ada'], { cwd })).toContain('Hello, Ada');
});

test('a new project serves with Fastify, beside both databases and pino', async () => {
  const cwd = await createAndTest('--starters', 'fastify,sqlite,postgres,pino');
  const env = { PORT: '0', SERVER_ADDRESS: '127.0.0.1' };
  const expectToServe = async (args: string[], cwd: string) => {
    const application = startProcess(process.execPath, args, { cwd, env });
    const [url] = await application.waitFor(/http:\/\/127\.0\.0\.1:\d+/);
    expect(await (await fetch(`${url}/hello/Ada`)).json()).toEqual({ message: 'Hello, Ada' });
    application.child.kill('SIGINT');
    await application.exited;
  };
  expect(readFileSync(join(cwd, 'src/hello.ts'), 'utf8')).toContain('@Controller');
  await expectToServe(['node_modules/.bin/vernal', 'dev', 'src/main.ts'], cwd);
  await succeed('npm', ['run', 'build'], { cwd });
  const alone = createFolder();
  cpSync(join(cwd, 'dist'), alone, { recursive: true });
  await expectToServe(['main.js'], alone);

  const npx = (...args: string[]) => succeed('node_modules/.bin/vernal', args, { cwd });
  expect(await npx('check', 'src/main.ts', '--strict')).toMatch(/^App: no problems in \d+ beans\n$/);
  expect(JSON.parse(await npx('schema', 'src/main.ts'))).toHaveProperty('properties.vernal.properties.datasource');
  expect(await npx('graph', 'src/main.ts', '--format', 'html')).toContain('"label":"Greeter"');
});

test('a new project passes its test with Express, and with Redis though no server runs', async () => {
  await createAndTest('--starters', 'express', '--starters', 'redis');
});

test('a new project passes its test and builds with the starters that need no server', async () => {
  const cwd = await createAndTest(
    '--starters',
    'fastify,sqlite,migrations,scheduling,cache,resilience,actuator,opentelemetry',
  );
  expect(await succeed('npm', ['run', 'build'], { cwd })).toContain('Built App');
});

test('the tutorial leads to a service that passes its test, and whose build keeps its data', async () => {
  const { text, tokens } = pages.find(({ path }) => path === 'docs/getting-started.md')!;
  const [creating, installing] = Array.from(text.matchAll(/^node path\/to\/clone\/(.*)/gm), ([, line]) => {
    const [script, ...args] = line!.split(' ');
    return [join(repository, script!), ...args];
  });
  const parent = createFolder();
  const cwd = join(parent, 'guestbook');
  await succeed(process.execPath, creating!, { cwd: parent });
  await succeed(process.execPath, installing!, { cwd });
  for (const token of tokens) {
    const title = token.type === 'code' && /title="(.*?)"/.exec(token.lang ?? '')?.[1];
    if (title) writeFiles(cwd, { [title]: token.text });
  }
  expect(await succeed('npm', ['test'], { cwd })).toMatch(/pass 2\n. fail 0/);
  expect(await succeed('npm', ['run', 'check'], { cwd })).toContain('no problems');
  await succeed('npm', ['run', 'build'], { cwd });

  const alone = createFolder();
  cpSync(join(cwd, 'dist'), alone, { recursive: true });
  for (const names of [['Ada'], ['Grace', 'Ada']]) {
    const args = ['main.js', '--vernal.sqlite.path=data/guests.db'];
    const application = startProcess(process.execPath, args, {
      cwd: alone,
      env: { PORT: '0', SERVER_ADDRESS: '127.0.0.1' },
    });
    const [url] = await application.waitFor(/http:\/\/127\.0\.0\.1:\d+/);
    const body = JSON.stringify({ name: names[0] });
    await fetch(`${url}/guests`, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
    expect(await (await fetch(`${url}/guests`)).json()).toEqual(names);
    application.child.kill('SIGTERM');
    await application.exited;
  }
});
