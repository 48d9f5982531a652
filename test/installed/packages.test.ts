import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createFolder, repository } from '../support/project.js';
import { attempt, packAll, succeed } from '../support/tarballs.js';
import { writeFiles } from './support/sample.js';
import { installTools, QUIETLY } from './support/tools.js';

const node = process.execPath;
const names = ['vernal', ...readdirSync(join(repository, 'packages')).map((name) => `@vernal/${name}`)];
let tools, tarballs;

beforeAll(async () => {
  [tools, tarballs] = await Promise.all([installTools(), packAll()]);
});

describe.each(names)('the tarball of %s', (name) => {
  const check = (tool: string, ...args: string[]) =>
    succeed(node, [tools.path(`.bin/${tool}`), ...args, tarballs.of(name)], { cwd: tools.folder });

  test('passes publint', async () => {
    expect(await check('publint', 'run', '--strict', '--level', 'warning')).toContain('All good');
  });

  test('has the right types', async () => {
    // The command is only run, never imported.
    const verdict = name === '@vernal/cli' ? 'does not contain types' : 'No problems found';
    expect(await check('attw', '--format', 'ascii')).toContain(verdict);
  });

  test('holds a README, the licence and the build, and nothing else', async () => {
    const files = (await succeed('tar', ['-tzf', tarballs.of(name)], { cwd: tools.folder })).trim().split('\n');
    const rest = files.filter((file) => !/^package\/(dist\/.*\.(js|js\.map|d\.ts)|(templates|assets)\/.*)$/.test(file));
    expect(rest.sort()).toEqual(['package/LICENSE', 'package/README.md', 'package/package.json']);
  });
});

describe('the vernal package', () => {
  const application = {
    'package.json': '{ "name": "app", "type": "module" }',
    'application.yml': 'word: Hello',
    'tsconfig.json': JSON.stringify({
      compilerOptions: {
        ...{ target: 'es2022', module: 'nodenext', strict: true, rootDir: 'src', outDir: 'dist' },
        ...{ experimentalDecorators: true, emitDecoratorMetadata: true },
      },
    }),
    'src/greeter.ts': `import { Component, ConditionalOnProperty, Value } from 'vernal';
      @Component() @ConditionalOnProperty('word')
      export class Greeter { constructor(@Value('\${word}') readonly word: string) {} }`,
    'src/main.ts': `import { Application, bootstrap, Runner } from 'vernal';
      import { Greeter } from './greeter.js';
      @Application() @Runner()
      class App { constructor(private greeter: Greeter) {} run() { console.log(this.greeter.word + ', world'); } }
      await bootstrap(App);`,
  };

  async function installAndRun(cwd: string, specs: string[]) {
    await succeed('npm', ['install', ...QUIETLY, ...specs], { cwd });
    await succeed(node, [tools.path('typescript-7/bin/tsc')], { cwd });
    return attempt(node, ['dist/main.js', '--debug'], { cwd });
  }

  const withStarter = () =>
    ['core', 'boot', 'autoconfigure', 'starter-sqlite'].map((it) => tarballs.of(`@vernal/${it}`));

  test('installs from a git URL, and reports two copies once a starter is added beside it', async () => {
    const cwd = createFolder();
    writeFiles(cwd, application);
    const head = (await succeed('git', ['rev-parse', 'HEAD'], { cwd: repository })).trim();
    const clone = join(createFolder(), 'vernal');
    await succeed('git', ['clone', '--quiet', repository, clone], { cwd });
    await succeed('git', ['checkout', '--quiet', '-B', 'under-test', head], { cwd: clone });

    const alone = await installAndRun(cwd, [`git+${pathToFileURL(clone)}`]);
    expect(alone).toMatchObject({ code: 0, stdout: expect.stringContaining('Hello, world') });
    expect(alone.stdout).toContain('Discovered the package @vernal/autoconfigure');

    const mixed = await installAndRun(cwd, withStarter());
    expect(mixed).toMatchObject({ code: 1, stderr: expect.stringContaining('two copies of Vernal') });
  });

  test('shares its siblings with a starter when everything comes from tarballs', async () => {
    const cwd = createFolder(application);
    const { code, stdout, stderr } = await installAndRun(cwd, [tarballs.of('vernal'), ...withStarter()]);
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout).toMatch(/Discovered the package @vernal\/starter-sqlite[^]*Hello, world/);
  });
});
