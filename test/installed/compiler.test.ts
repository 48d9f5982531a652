import { cpSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, startProcess } from '../support/project.js';
import { attempt, packAll, succeed } from '../support/tarballs.js';
import { expectSampleToRun, PACKAGES, type Setup, writeFiles, writeSample } from './support/sample.js';
import { installTools, QUIETLY } from './support/tools.js';

let tools, tarballs;

beforeAll(async () => {
  [tools, tarballs] = await Promise.all([installTools(), packAll()]);
  const packages = [...PACKAGES, '@vernal/compiler'].map(tarballs.of);
  await succeed('npm', ['install', ...QUIETLY, ...packages], { cwd: tools.folder });
});

const runtimes = { 'this Node.js': () => process.execPath, 'Node.js 24': () => tools.path('node/bin/node') };
const REGISTER = ['--import', '@vernal/compiler/register'];

function sample(setup: Setup, folder = mkdtempSync(join(tools.folder, 'sample-'))) {
  writeSample(folder, { ...setup, manifest: { devDependencies: { '@vernal/compiler': '*' }, ...setup.manifest } });
  cpSync(join(__dirname, 'sample', 'interfaces'), join(folder, 'src'), { recursive: true });
  return folder;
}

const testFile = (imports = '') => `${imports}
  import assert from 'node:assert/strict';
  import { tokenOf } from '@vernal/boot';
  import { startTestContext } from '@vernal/test';
  import { App } from '../src/app.js';
  import type { Punctuation } from '../src/greeting/punctuation.js';
  import { Probe } from '../src/probe.js';

  test('greets', async () => {
    const overrides = [{ token: tokenOf<Punctuation>(), useValue: { mark: '?' } }];
    const context = await startTestContext(App, { overrides });
    const { answer } = context.getBean(Probe);
    await context.close();
    assert.equal(answer, 'Hello, world? (6)');
  });`;

describe.each([
  ['this Node.js', 'module', 'standard'],
  ['this Node.js', 'commonjs', 'typed'],
  ['Node.js 24', 'module', 'typed'],
  ['Node.js 24', 'commonjs', 'standard'],
] as const)('the compiler on %s: %s, %s decorators', (runtime, format, decorators) => {
  const node = () => runtimes[runtime]();
  const vernal = (cwd: string, ...args: string[]) => succeed(node(), [tools.path('.bin/vernal'), ...args], { cwd });
  const withTest = (imports?: string, files = {}) =>
    sample({ format, decorators, files: { 'test/app.test.ts': testFile(imports), ...files } });

  test('register, and vernal check', async () => {
    const cwd = sample({ format, decorators });
    await expectSampleToRun(node(), [...REGISTER, 'src/main.ts'], cwd);
    expect(await vernal(cwd, 'check', 'src/main.ts', '--strict')).toContain('no problems');
  });

  test('node --test', async () => {
    const cwd = withTest("import { test } from 'node:test';");
    expect(await succeed(node(), [...REGISTER, '--test', 'test/app.test.ts'], { cwd })).toMatch(/pass 1\n. fail 0/);
  });

  test('Vitest', async () => {
    const config =
      "import vernal from '@vernal/compiler/vite';\nexport default { plugins: [vernal()], test: { testTimeout: 120_000 } };";
    const cwd = withTest("import { test } from 'vitest';", { 'vitest.config.mjs': config });
    expect(await succeed(node(), [tools.path('vitest/vitest.mjs'), 'run'], { cwd })).toMatch(/Tests +1 passed/);
  });

  test('Jest', async () => {
    const config = {
      transform: { '\\.ts$': '@vernal/compiler/jest' },
      moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
      testTimeout: 120_000,
    };
    const cwd = withTest('', { 'jest.config.json': JSON.stringify(config) });
    const { code, stderr } = await attempt(node(), [tools.path('jest/bin/jest.js')], { cwd });
    expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringMatching(/Tests: +1 passed, 1 total/) });
  });

  test('esbuild, with an index', async () => {
    const files = {
      'src/main.ts': `import { bootstrap } from '@vernal/boot';
        import { App } from './app.js';
        import { modules } from './vernal-index.js';
        void bootstrap(App, { modules }).then((context) => context.close());`,
      'bundle.mjs': `import vernal from '@vernal/compiler/esbuild';
        import { build } from 'esbuild';
        await build({ entryPoints: ['src/main.ts'], outfile: process.argv[2], bundle: true, platform: 'node', plugins: [vernal()] });`,
    };
    const [cwd, alone] = [sample({ format, decorators, files }), createFolder()];
    // The index that is being replaced must not be loaded.
    await vernal(cwd, 'index', 'src/main.ts');
    writeFiles(cwd, {
      'src/vernal-index.ts': "// Written by `vernal index`. Do not edit: run the command again.\nimport './gone.js';",
    });
    await vernal(cwd, 'index', 'src/main.ts');
    await succeed(node(), ['bundle.mjs', join(alone, 'app.js')], { cwd });
    cpSync(join(cwd, 'application.yml'), join(alone, 'application.yml'));
    await expectSampleToRun(node(), ['app.js'], alone);
  });

  test('vernal dev', async () => {
    const cwd = sample({ format, decorators });
    const dev = startProcess(node(), [tools.path('.bin/vernal'), 'dev', 'src/main.ts'], { cwd });
    await dev.waitFor(/answer: Hello, world! [^]*directory closed/);
    writeFiles(cwd, { 'config/application.yml': 'greeting.word: Hey' });
    await dev.waitFor(/answer: Hey, world!/);
    dev.child.kill('SIGINT');
    await dev.exited;
  });

  test('vernal build, whose result runs under both versions', async () => {
    const alone = createFolder();
    await vernal(sample({ format, decorators }), 'build', 'src/main.ts', '--out', alone);
    for (const each of Object.values(runtimes)) await expectSampleToRun(each(), ['main.js'], alone);
  });
});

test('vernal build in a project that pnpm installed', async () => {
  const specs = (names: string[]) => Object.fromEntries(names.map((name) => [name, `file:${tarballs.of(name)}`]));
  const manifest = {
    dependencies: specs(['@vernal/boot', '@vernal/autoconfigure', '@vernal/starter-fastify']),
    devDependencies: specs(['@vernal/cli', '@vernal/compiler']),
  };
  const files = { 'pnpm-workspace.yaml': JSON.stringify({ overrides: specs(PACKAGES), hoist: false }) };
  const cwd = sample({ format: 'module', decorators: 'standard', manifest, files }, createFolder());
  const store = ['--store-dir', join(tools.folder, 'pnpm-store')];
  await succeed(process.execPath, [tools.path('pnpm/bin/pnpm.cjs'), 'install', '--no-frozen-lockfile', ...store], {
    cwd,
  });
  const alone = createFolder();
  await succeed('node_modules/.bin/vernal', ['build', 'src/main.ts', '--out', alone], { cwd });
  await expectSampleToRun(process.execPath, ['main.js'], alone);
});
