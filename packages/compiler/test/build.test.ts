import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, startProcess } from '../../../test/support/project.js';
import { application, createSources } from './support/sources.js';

const SECRET = 'a-secret-of-this-machine';

const shop = {
  'src/app.ts': application()['src/app.ts'],
  'src/main.ts': `import { readFileSync } from 'node:fs';
    import { MessageSource } from '@vernal/autoconfigure';
    import { bootstrap } from '@vernal/boot';
    import { App } from './app.js';
    import { Orders } from './orders.js';
    if (process.env.EARLY) throw new Error('too early');
    const context = await bootstrap(App, { banner: false });
    console.log(JSON.stringify({
      ...context.getBean(Orders).describe(),
      beans: ['unexported', 'extra'].filter((name) => context.containsBean(name)),
      message: context.getBean(MessageSource).getMessage('hello'),
      template: readFileSync(new URL('./mail/template.txt', import.meta.url), 'utf8'),
      separator: (await import('node:path')).posix.sep,
    }));
    await context.close();`,
  'src/mail/mailer.ts': `export interface Mailer { name: string }`,
  'src/mail/template.txt': 'Grüße',
  'src/mail/mailers.ts': `import { Component, Configuration, Profile } from '@vernal/boot';
    import type { Mailer } from './mailer.js';
    @Component() @Profile('prod') export class Smtp implements Mailer { name = 'smtp ✓' }
    @Component() @Profile('local') export class Fake implements Mailer { name = 'fake' }
    @Component() class Unexported {}
    @Configuration({ scan: { directory: '../../extras' } }) @Profile('prod') export class Extras {}`,
  'extras/extra.ts': `import { Component } from '@vernal/boot';\n@Component() export class Extra {}`,
  'src/orders.ts': `import { Environment, Inject, Service, value, Value } from '@vernal/boot';
    import type { Mailer } from './mail/mailer.js';
    @Service() export class Orders {
      @Value('\${shop.key}') key!: string;
      constructor(readonly mailer: Mailer, readonly environment: Environment) {
        if (environment.getProperty('fail')) throw new Error('out of stock');
      }
      describe() { return { mailer: this.mailer.name, key: this.key, region: this.environment.getProperty('region') }; }
    }`,
  'application.yml': 'logging.level.root: warn\nvernal.config.import: [regions.yml, "file:deployed.yml"]',
  'regions.yml': 'region: north',
  'messages.properties': 'hello=Hello',
  '.env': `TOKEN=${SECRET}`,
};
const manifest = { dependencies: { '@vernal/boot': '*', '@vernal/autoconfigure': '*' } };
const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name).slice(folder.length + 1))
    .sort();

describe('a build', () => {
  const project = createSources(shop, { manifest });
  const dist = join(project.directory, 'dist');
  const build = (...flags: string[]) => project.vernal(['build', 'src/main.ts', ...flags], { OTHER: SECRET }).exited;
  const prod = ['--vernal.profiles.active=prod', '--shop.key=k'];
  const expected = {
    ...{ mailer: 'smtp ✓', key: 'k', region: 'north', beans: ['unexported', 'extra'] },
    ...{ message: 'Hello', template: 'Grüße', separator: '/' },
  };
  let built;

  /** A copy of the build, which runs from another folder that has the deployment's config file. */
  function deploy() {
    const [folder, cwd] = [createFolder(), createFolder({ 'deployed.yml': '' })];
    cpSync(dist, folder, { recursive: true });
    const run = (args = prod, { env = {}, flags = [] as string[] } = {}) =>
      startProcess(process.execPath, [...flags, join(folder, 'main.js'), ...args], { cwd, env }).exited;
    return { folder, run };
  }

  beforeAll(async () => {
    built = await build();
  }, 120_000);

  test('needs no setting, and names the problems that settings must solve', () => {
    expect(built).toMatchObject({ code: 0, stdout: expect.stringContaining('node dist/main.js') });
    expect(built.stderr).toMatch(/left to the settings at start-up: .*Mailer/);
    expect(built.stderr).toMatch(/left to the settings at start-up: .*shop\.key/);
  });

  test('holds the resources, and nothing of .env or of the variables', () => {
    expect(filesIn(dist)).toEqual([
      ...['application.yml', 'lib/app.cache', 'lib/app.js', 'lib/app.js.map', 'lib/support.js', 'main.js'],
      ...['messages.properties', 'package.json', 'regions.yml', 'src/mail/template.txt', 'vernal-build.json'],
    ]);
    expect(filesIn(dist).filter((path) => readFileSync(join(dist, path)).includes(SECRET))).toEqual([]);
  });

  test('runs alone, settles profiles as it starts, and writes nothing', async () => {
    const { folder, run } = deploy();
    const { stdout, stderr } = await run(prod, { flags: ['--disallow-code-generation-from-strings'] });
    expect([JSON.parse(stdout), stderr]).toEqual([expected, '']);
    const local = await run(['--vernal.profiles.active=local', '--shop.key=k']);
    expect(JSON.parse(local.stdout)).toMatchObject({ mailer: 'fake', beans: ['unexported'] });
    expect(filesIn(folder)).toEqual(filesIn(dist));
  });

  test('has a code cache that V8 accepts, and reads no source and no manifest of a package', async () => {
    const { folder, run } = deploy();
    const spy = `
      const [vm, fs] = [require('node:vm'), require('node:fs')];
      vm.Script = class extends vm.Script { constructor(...args) { super(...args); console.error('rejected', this.cachedDataRejected); } };
      for (const name of ['readFileSync', 'readdirSync', 'existsSync']) {
        const original = fs[name];
        fs[name] = (path, ...rest) => (/node_modules|\\.ts$|\\.map$/.test(path) && console.error(path), original(path, ...rest));
      }`;
    writeFileSync(join(folder, 'spy.js'), spy);
    expect(await run(prod, { flags: ['--require', join(folder, 'spy.js')] })).toMatchObject({
      stderr: 'rejected false\n',
    });
  });

  test.each<[string, (cache: Buffer) => Buffer | undefined]>([
    ['damaged', (cache) => cache.fill(0xff, 5000, 50_000)],
    ['cut short', (cache) => cache.subarray(0, 2)],
    ['missing', () => undefined],
  ])('runs with a cache that is %s', async (_, spoil) => {
    const { folder, run } = deploy();
    const file = join(folder, 'lib/app.cache');
    const spoilt = spoil(readFileSync(file));
    if (spoilt) writeFileSync(file, spoilt);
    else rmSync(file);
    expect(JSON.parse((await run()).stdout)).toEqual(expected);
  });

  test('never runs the cached code of other source of the same length', async () => {
    const { folder, run } = deploy();
    const file = join(folder, 'lib/app.js');
    writeFileSync(file, readFileSync(file, 'utf8').replace('getMessage("hello")', 'constructor && "Hi"'));
    expect(JSON.parse((await run()).stdout).message).toBe('Hi');
  });

  test('names the TypeScript file and line when a start fails', async () => {
    const { run } = deploy();
    expect((await run([...prod, '--fail=yes'])).stderr).toMatch(/out of stock[^]*src\/orders\.ts:6/);
    expect((await run(['--shop.key=k'])).stderr).toMatch(/needs a Mailer[^]*src\/orders\.ts:5/);
    for (const flags of [[], ['--enable-source-maps']]) {
      const early = await run(prod, { env: { EARLY: '1' }, flags });
      expect(early).toMatchObject({ code: 1, stderr: expect.stringMatching(/too early\n.*src\/main\.ts:6:/) });
    }
  });

  test('replaces only what it wrote', async () => {
    const refusal = async (out: string) => (await build('--out', out)).stderr;
    expect(await refusal('src')).toContain('was not written by vernal build');
    expect(await refusal('regions.yml')).toContain('is a file');
    const { folder } = deploy();
    mkdirSync(join(folder, 'data'));
    writeFileSync(join(folder, 'data/app.db'), '');
    writeFileSync(join(folder, 'regions.yml'), 'region: south');
    expect(await refusal(folder)).toContain('added or changed since it was built (data/app.db, regions.yml)');
  });

  test('stays whole when the next one fails, and keeps no stale file when that succeeds', async () => {
    const write = (path: string, text: string) => writeFileSync(join(project.directory, path), text);
    const before = readFileSync(join(dist, 'vernal-build.json'), 'utf8');
    const needy = `import { Component } from '@vernal/boot';\n@Component() export class Needy`;
    write('src/needy.ts', `${needy} { constructor(lost: Lost) {} }\ninterface Lost {}`);
    const unwired = await build();
    expect(unwired).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/1 problem[^]*needs a Lost[^]*needy\.ts:2/),
    });

    write(
      'src/needy.ts',
      `${needy} {}\nprocess.getBuiltinModule('fs').readFileSync([import.meta.dirname, 'x.txt'].join('/'));`,
    );
    write('src/x.txt', '');
    expect(await build()).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/vernal\.build\.resources[^]*ENOENT/),
    });
    expect(readFileSync(join(dist, 'vernal-build.json'), 'utf8')).toBe(before);
    expect(readdirSync(project.directory).filter((name) => name.includes('dist'))).toEqual(['dist']);

    write(
      'package.json',
      JSON.stringify({ type: 'module', ...manifest, vernal: { build: { resources: ['src/*.txt'] } } }),
    );
    renameSync(join(project.directory, 'messages.properties'), join(project.directory, 'messages.old'));
    expect(JSON.parse((await build('--json')).stdout).resources).toContain('src/x.txt');
    expect(existsSync(join(dist, 'messages.properties'))).toBe(false);
  }, 180_000);
});

test('a CommonJS project with legacy decorators builds, with the files and packages that a starter declares', async () => {
  const starter = {
    name: 'starter',
    dependencies: { pages: '*' },
    vernal: {
      factories: { ApplicationListener: ['./index.js#Reader'] },
      build: { resources: ['rules'], files: ['assets/*.txt'], packages: ['pages'] },
    },
  };
  const project = createSources(
    {
      'src/app.ts': application()['src/app.ts'],
      'src/main.ts': `import { bootstrap } from '@vernal/boot';
        import { App } from './app.js';
        if (require.main === module) void bootstrap(App, { banner: false, args: ['--logging.level.root=warn'] });`,
      'src/clock.ts': `import { Component } from '@vernal/boot';\n@Component() export class Clock {}`,
      'rules/deep/a.rule': 'rule',
      'node_modules/starter/package.json': JSON.stringify(starter),
      'node_modules/starter/assets/a.txt': 'asset',
      'node_modules/starter/index.js': `const read = (file) => require('node:fs').readFileSync(file, 'utf8');
        exports.Reader = class { onApplicationEvent(event) {
          if (event.constructor.name !== 'ApplicationReadyEvent') return;
          console.log(read('rules/deep/a.rule'), read(__dirname + '/assets/a.txt'), read(require.resolve('pages/a.html')));
        } };`,
      'node_modules/pages/package.json': '{ "name": "pages" }',
      'node_modules/pages/a.html': 'page',
    },
    { format: 'commonjs', decorators: 'legacy', manifest: { dependencies: { '@vernal/boot': '*', starter: '*' } } },
  );
  const cwd = createFolder();
  expect(await project.vernal(['build', 'src/main.ts', '--out', cwd]).exited).toMatchObject({ code: 0, stderr: '' });
  const result = await startProcess(process.execPath, ['main.js'], { cwd }).exited;
  expect(result).toMatchObject({ code: 0, stdout: 'rule asset page\n', stderr: '' });
}, 120_000);
