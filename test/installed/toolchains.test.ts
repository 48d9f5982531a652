import { cpSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { tsconfig } from '../../packages/cli/test/support.js';
import { createSources, expectWired, relative, sources } from '../../packages/cli/test/typescript-sources.js';
import { createFolder } from '../support/project.js';
import { attempt, packAll, succeed } from '../support/tarballs.js';
import { expectSampleToRun, PACKAGES, type Setup, writeFiles, writeSample } from './support/sample.js';
import { installTools, QUIETLY } from './support/tools.js';

const node = process.execPath;
let tools, tarballs;

beforeAll(async () => {
  [tools, tarballs] = await Promise.all([installTools(), packAll()]);
  await succeed('npm', ['install', ...QUIETLY, ...PACKAGES.map(tarballs.of)], { cwd: tools.folder });
});

const sample = (setup: Setup) => writeSample(mkdtempSync(join(tools.folder, 'sample-')), setup);
const tsc = (version: number, cwd: string) => succeed(node, [tools.path(`typescript-${version}/bin/tsc`)], { cwd });
const runtimes = {
  'this Node.js': () => node,
  'Node.js 24': () => tools.path('node/bin/node'),
  Bun: () => tools.path('.bin/bun'),
};

describe('compilers', () => {
  test.each([
    [5, 'typed', 'commonjs', false],
    [5, 'standard', 'module', true],
    [6, 'typed', 'module', true],
    [6, 'standard', 'commonjs', false],
    [6, 'legacy', 'commonjs', true],
    [7, 'typed', 'module', false],
    [7, 'standard', 'commonjs', true],
  ] as const)('tsc %i, %s decorators, %s, useDefineForClassFields %s', async (version, decorators, format, define) => {
    const folder = sample({ format, decorators, useDefineForClassFields: define });
    await tsc(version, folder);
    await expectSampleToRun(node, ['dist/main.js'], folder);
  });

  test.each([
    ['typed', 'commonjs', true],
    ['typed', 'module', false],
    ['standard', 'module', true],
  ] as const)('SWC, %s decorators, %s, useDefineForClassFields %s', async (decorators, format, define) => {
    const cwd = sample({ format, decorators, useDefineForClassFields: define });
    await succeed(node, [tools.path('@swc/cli/bin/swc.js'), 'src', '-d', 'dist', '--strip-leading-paths'], { cwd });
    await expectSampleToRun(node, ['dist/main.js'], cwd);
  });

  test.each([
    ['legacy', 'module', true, 'this Node.js'],
    ['legacy', 'commonjs', false, 'this Node.js'],
    ['standard', 'module', true, 'Node.js 24'],
    ['standard', 'commonjs', true, 'this Node.js'],
    ['legacy', 'commonjs', true, 'Node.js 24'],
  ] as const)('tsx, %s decorators, %s, useDefineForClassFields %s, on %s', async (decorators, format, define, on) => {
    const folder = sample({ format, decorators, useDefineForClassFields: define });
    await expectSampleToRun(runtimes[on](), [tools.path('tsx/dist/cli.mjs'), 'src/main.ts'], folder);
  });

  test('tsx, with a source that relies on emitted types, names the fix', async () => {
    const cwd = sample({ format: 'module', decorators: 'typed' });
    const { code, stdout, stderr } = await attempt(node, [tools.path('tsx/dist/cli.mjs'), 'src/main.ts'], { cwd });
    expect(code).toBe(1);
    expect(stdout).not.toContain('answer');
    expect(stderr).toMatch(/Greeter[^]*src\/greeting\/greeter\.ts:11\n[^]*inject/);
    expect(stderr).toContain('tsx emits no types, whatever tsconfig.json says');
  });
});

describe('runtimes', () => {
  test.each([
    ['Node.js 24', 'typed', 'module'],
    ['Node.js 24', 'standard', 'commonjs'],
    ['Bun', 'typed', 'commonjs'],
    ['Bun', 'standard', 'module'],
  ] as const)('%s runs compiled code: %s decorators, %s', async (runtime, decorators, format) => {
    const folder = sample({ format, decorators });
    await tsc(7, folder);
    await expectSampleToRun(runtimes[runtime](), ['dist/main.js'], folder);
  });

  test.each(['module', 'commonjs'] as const)('on Node.js 24 the command loads TypeScript: %s', async (format) => {
    const { directory } = createSources({ ...sources(relative), 'tsconfig.json': tsconfig() }, { format });
    await expectWired(directory, runtimes['Node.js 24']());
  });

  test.each(['typed', 'standard'] as const)('Bun runs the sources: %s decorators', async (decorators) => {
    await expectSampleToRun(runtimes.Bun(), ['src/main.ts'], sample({ format: 'module', decorators }));
  });
});

describe('test runners', () => {
  const testFile = (imports: string, options: string) => `${imports}
    import { startTestContext } from '@vernal/test';
    import { App } from '../src/app.js';
    import { Probe } from '../src/probe.js';

    test('greets', async () => {
      const context = await startTestContext(App, { properties: { 'greeting.word': 'Hey' }, ${options} });
      const { answer } = context.getBean(Probe);
      await context.close();
      expect(answer).toBe('Hey, world! (6)');
    });`;

  test.each(['typed', 'standard'] as const)('Jest scans the TypeScript sources: %s decorators', async (decorators) => {
    const jest = { transform: { '\\.ts$': '@swc/jest' }, moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' } };
    const files = { 'test/app.test.ts': testFile('', '') };
    const cwd = sample({ format: 'commonjs', decorators, manifest: { jest }, files });
    const { code, stderr } = await attempt(node, [tools.path('jest/bin/jest.js')], { cwd });
    expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringMatching(/Tests: +1 passed, 1 total/) });
  });

  const vitest = (options: string) => {
    const files = { 'test/app.test.ts': testFile("import { expect, test } from 'vitest';", options) };
    const cwd = sample({ format: 'module', decorators: 'legacy', files });
    return attempt(node, [tools.path('vitest/vitest.mjs'), 'run'], { cwd });
  };

  test('Vitest takes the sources through import.meta.glob', async () => {
    const { code, stdout, stderr } = await vitest("modules: import.meta.glob('../src/**/*.ts')");
    expect({ code, output: stdout + stderr }).toEqual({ code: 0, output: expect.stringMatching(/Tests +1 passed/) });
  });

  test('Vitest without modules names that fix', async () => {
    const { code, stdout, stderr } = await vitest('');
    expect(code).toBe(1);
    expect(stdout + stderr).toContain("modules: import.meta.glob('../src/**/*.ts')");
  });
});

describe('a minified single-file esbuild bundle', () => {
  const REQUIRE = "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";

  async function bundle(cwd: string, format: 'cjs' | 'esm') {
    const alone = createFolder();
    const file = join(alone, format === 'esm' ? 'app.mjs' : 'app.js');
    const options = ['--bundle', '--minify', '--platform=node', '--target=node20', `--format=${format}`];
    const banner = format === 'esm' ? [`--banner:js=${REQUIRE}`] : [];
    await succeed(tools.path('.bin/esbuild'), ['src/main.ts', ...options, ...banner, `--outfile=${file}`], { cwd });
    cpSync(join(cwd, 'application.yml'), join(alone, 'application.yml'));
    return { alone, file };
  }

  test.each([
    ['cjs', 'legacy', 'this Node.js'],
    ['esm', 'standard', 'Node.js 24'],
  ] as const)('runs alone with an index: %s, %s decorators, on %s', async (format, decorators, runtime) => {
    const main = `import { bootstrap } from '@vernal/boot';
      import { App } from './app.js';
      import { modules } from './vernal-index.js';
      void bootstrap(App, { modules }).then((context) => context.close());`;
    const cwd = sample({ format: 'module', decorators, files: { 'src/main.ts': main } });
    await succeed(node, [tools.path('.bin/vernal'), 'index', 'src/main.ts'], { cwd });
    const { alone, file } = await bundle(cwd, format);
    await expectSampleToRun(runtimes[runtime](), [file], alone);
  });

  test("has boot's own parts with no index: config files, logging and the failure report", async () => {
    const main = `import { Application, bootstrap, Logger, Runner, value } from '@vernal/boot';
      @Runner() @Application({ scan: false, inject: [Logger, value('\${greeting.word}'), value('\${size:1}', Number)] })
      class App { constructor(log: Logger, word: string, size: number) { log.info(word + size); } run() {} }
      void bootstrap(App);`;
    const cwd = sample({ format: 'module', decorators: 'legacy', files: { 'src/main.ts': main } });
    const { alone, file } = await bundle(cwd, 'cjs');
    expect(await attempt(node, [file], { cwd: alone })).toEqual({
      code: 0,
      stdout: expect.stringMatching(/ INFO .*: Hello1\n/),
      stderr: '',
    });
    const { code, stderr } = await attempt(node, [file, '--size=2O'], { cwd: alone });
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(/failed to start[^]*must be a number/) });
  });

  test('says that scanning needs an index', async () => {
    const { alone, file } = await bundle(sample({ format: 'module', decorators: 'legacy' }), 'cjs');
    const { stdout, stderr } = await attempt(node, [file], { cwd: alone });
    expect(stdout + stderr).toContain('vernal index');
  });
});

describe('installers', () => {
  const direct = ['@vernal/boot', '@vernal/autoconfigure', '@vernal/starter-fastify'];
  const specs = (names: string[]) => Object.fromEntries(names.map((name) => [name, `file:${tarballs.of(name)}`]));
  const needed = PACKAGES.slice(0, 4);

  async function expectInstalledToRun(folder: string) {
    await tsc(7, folder);
    await expectSampleToRun(node, ['dist/main.js'], folder);
  }

  test.each([
    ['on its own', '.'],
    ['inside a workspace', 'apps/sample'],
  ])('npm, %s', async (_, place) => {
    const cwd = createFolder({ 'package.json': JSON.stringify({ private: true, workspaces: ['apps/*'] }) });
    const manifest = { dependencies: specs(needed), devDependencies: { '@types/node': '20' } };
    const folder = writeSample(join(cwd, place), { format: 'module', decorators: 'typed', manifest });
    await succeed('npm', ['install', ...QUIETLY], { cwd: folder });
    await expectInstalledToRun(folder);
  });

  test.each([
    ['on its own', '.'],
    ['inside a workspace', 'apps/sample'],
  ])('pnpm, %s', async (_, place) => {
    const packages = place === '.' ? [] : ['apps/*'];
    const cwd = createFolder({
      'package.json': '{ "private": true }',
      'pnpm-workspace.yaml': JSON.stringify({ packages, overrides: specs(needed), hoist: false }),
    });
    const manifest = { dependencies: specs(direct), devDependencies: { '@types/node': '20' } };
    const folder = writeSample(join(cwd, place), { format: 'commonjs', decorators: 'typed', manifest });
    const store = ['--store-dir', join(tools.folder, 'pnpm-store')];
    await succeed(node, [tools.path('pnpm/bin/pnpm.cjs'), 'install', '--no-frozen-lockfile', ...store], {
      cwd: folder,
    });
    await expectInstalledToRun(folder);
  });

  test.each([
    ['on its own', '.', 'module'],
    ['inside a workspace', 'apps/sample', 'commonjs'],
  ] as const)("Yarn's Plug'n'Play, %s", async (_, place, format) => {
    const resolutions = specs(PACKAGES);
    const cwd = createFolder({
      'package.json': JSON.stringify({ private: true, workspaces: ['apps/*'], resolutions }),
      'yarn.lock': '',
    });
    const manifest = { dependencies: specs(direct), devDependencies: specs(['@vernal/cli']) };
    const setup = {
      format,
      decorators: 'typed',
      manifest: place === '.' ? { ...manifest, resolutions } : manifest,
    } as const;
    const folder = writeSample(join(cwd, place), setup);
    // tsc cannot read Yarn's archives, so the same sources are compiled beside an npm install.
    const compiled = sample(setup);
    await tsc(7, compiled);
    cpSync(join(compiled, 'dist'), join(folder, 'dist'), { recursive: true });

    const yarn = tools.path('@yarnpkg/cli-dist/bin/yarn.js');
    const settings = {
      nodeLinker: 'pnp',
      pnpFallbackMode: 'none',
      enableImmutableInstalls: false,
      enableTelemetry: false,
      globalFolder: join(tools.folder, 'yarn'),
      npmRegistryServer: (await succeed('npm', ['config', 'get', 'registry'], { cwd: tools.folder })).trim(),
    };
    writeFiles(cwd, { '.yarnrc.yml': JSON.stringify(settings) });
    await succeed(node, [yarn, 'install'], { cwd });

    await expectSampleToRun(node, [yarn, 'node', 'dist/main.js'], folder);
    const checked = await succeed(node, [yarn, 'vernal', 'check', 'dist/main.js', '--strict'], { cwd: folder });
    expect(checked).toContain('no problems');
  });
});
