import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { application, createSources } from './support/sources.js';

const worker = (version: string | number) => `
  import { spawn } from 'node:child_process';
  import { writeFileSync } from 'node:fs';
  import { setTimeout } from 'node:timers/promises';
  import { ApplicationContext, Environment, PreDestroy, Runner } from '@vernal/boot';
  import type { Word } from './word.js';
  @Runner() export class Worker {
    timer = setInterval(() => {}, 1000);
    constructor(readonly environment: Environment, readonly words: Word[]) {}
    run() {
      for (const file of ['app.log', 'state.json', 'src/state.json']) writeFileSync(file, String(process.pid));
      const helper = spawn('sleep', ['600'], { stdio: 'ignore' });
      helper.unref();
      writeFileSync('pids.txt', process.pid + ' ' + helper.pid);
      console.log('up ${version}', this.environment.getProperty('mode'), this.words.length, process.argv.slice(2).join());
    }
    @PreDestroy() async stop() { await setTimeout(150); clearInterval(this.timer); console.log('down ${version}'); }
  }`;

function startDev(...flags: string[]) {
  const project = createSources({
    'src/app.ts': application()['src/app.ts'],
    'src/main.ts': `import { bootstrap } from '@vernal/boot';
      import { App } from './app.js';
      await bootstrap(App, { banner: false });`,
    'src/word.ts': 'export interface Word {}',
    'src/worker.ts': worker(1),
    'tsconfig.json': '{ "extends": "./settings/base.json" }',
    'settings/base.json': '{}',
    'application.yml': 'logging.level.root: warn\nmode: a',
    'package.json': JSON.stringify({ type: 'module', vernal: { build: { resources: ['db/migration'] } } }),
  });
  const dev = project.vernal(['dev', 'src/main.ts', ...flags, '--', 'x']);
  const pathOf = (path: string) => join(project.directory, path);
  const write = (path: string, text: string) => {
    mkdirSync(dirname(pathOf(path)), { recursive: true });
    writeFileSync(pathOf(path), text);
  };
  const waitForError = (pattern: RegExp) =>
    new Promise<RegExpExecArray>((resolve) => {
      const look = () => {
        const match = pattern.exec(dev.output.stderr);
        if (match) resolve(match);
        else dev.child.stderr.once('data', look);
      };
      look();
    });
  const pids = () => readFileSync(pathOf('pids.txt'), 'utf8').split(' ').map(Number);
  return { ...dev, pathOf, write, waitForError, pids };
}

/** A process that has ended stays a zombie where nothing adopts orphans. */
function isRunning(pid: number) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

async function waitForEnd(pids: number[]) {
  while (pids.some(isRunning)) await new Promise((resolve) => setTimeout(resolve, 20));
}

test('each kind of change restarts once, after an orderly stop, and Ctrl-C leaves no process', async () => {
  const dev = startDev();
  const expected: string[] = [];
  const see = async (...lines: string[]) => {
    expected.push(...lines);
    await dev.waitFor(new RegExp(`^(.*\\n){${expected.length}}`));
    expect(dev.output.stdout.trimEnd().split('\n')).toEqual(expected);
  };
  await see('up 1 a 0 x');

  for (const version of [2, 3, 4]) dev.write('src/worker.ts', worker(version));
  await see('down 1', 'up 4 a 0 x');

  dev.write('src/.worker.ts.swp', worker(5));
  renameSync(dev.pathOf('src/.worker.ts.swp'), dev.pathOf('src/worker.ts'));
  await see('down 4', 'up 5 a 0 x');

  const word = `import { Component } from '@vernal/boot'; import type { Word } from '../word.js';
    @Component() export class Hi implements Word {}`;
  dev.write('src/words/hi.ts', word);
  dev.write('application.yml', 'logging.level.root: warn\nmode: b');
  await see('down 5', 'up 5 b 1 x');

  dev.write('db/migration/V1__start.sql', 'SELECT 1');
  await see('down 5', 'up 5 b 1 x');

  dev.write('db/migration/V2__unwritten.sql', '');
  dev.write('settings/base.json', '{ "compilerOptions": { "strict": false } }');
  await see('down 5', 'up 5 b 1 x');
  expect(dev.output.stderr).toMatch(/settings\/base\.json changed\. Restarting\.\n$/);

  dev.write('src/words/hi.ts', `${word}\nconst = 1;`);
  await dev.waitForError(/hi\.ts:3[^]*starts again on the next save/);
  await see('down 5');

  rmSync(dev.pathOf('src/words'), { recursive: true });
  await see('up 5 b 0 x');

  dev.child.kill('SIGINT');
  await see('down 5');
  await dev.exited;
  await waitForEnd(dev.pids());
  expect(dev.output.stdout.trimEnd().split('\n')).toEqual(expected);
}, 180_000);

test('a debugger can attach after a restart too, and the application stops when the command is killed', async () => {
  const dev = startDev('--inspect', '127.0.0.1:0');
  await dev.waitFor(/up 1/);
  dev.write('src/worker.ts', worker(2));
  await dev.waitFor(/up 2/);
  const [, address] = await dev.waitForError(/Restarting[^]*Debugger listening on ws:\/\/([\d.:]+)/);
  const targets = await (await fetch(`http://${address}/json/list`)).json();
  expect(targets).toMatchObject([{ url: expect.stringContaining('src/main.ts') }]);

  dev.child.kill('SIGKILL');
  await dev.waitFor(/down 2/);
  await waitForEnd(dev.pids().slice(0, 1));
  process.kill(dev.pids()[1]!);
}, 120_000);
