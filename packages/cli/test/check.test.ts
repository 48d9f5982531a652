import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, repository, startProcess } from '../../../test/support/project.js';
import { command, createShop, vernal } from './support.js';

const ORDERS = `
  import { Component, ConfigurationProperties, Profile } from '@vernal/boot';
  @Component() @Profile('!prod') export class Mailer {}
  @ConfigurationProperties('shop') export class ShopProperties { pageSize = 20; }
  @Component() export class Orders { constructor(mailer: Mailer, properties: ShopProperties) {} }`;

const problemsOf = (stdout: string) => JSON.parse(stdout).checks.map((it: { problems: [] }) => it.problems.length);

describe('vernal check', () => {
  const shop = createShop({
    'src/orders.ts': ORDERS,
    'application.yml': 'vernal.profiles.active: dev',
    'application-prod.yml': 'shop:\n  page-size: 2O',
    'application-typo.yml': 'logging.level.root: off\nshop:\n  page-sise: 5',
  });

  it('passes a sound application in one line', async () => {
    const { code, stdout, stderr } = await shop.vernal('check', 'dist/main.js');
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(stdout).toMatch(/^Shop \(dev\): no problems in \d+ beans\n$/);
  });

  it('reports every problem of each profile on standard error', async () => {
    const { code, stdout, stderr } = await shop.vernal('check', 'dist/main.js', '-p', 'prod', '-p', 'dev,eu');
    expect(code).toBe(1);
    expect(stderr).toMatch(/^Shop \(prod\): 2 problems\n\n1\. /);
    expect(stderr).toContain('Orders needs a Mailer');
    expect(stderr).toContain('src/orders.ts:5');
    expect(stderr).toContain('application-prod.yml:2:14');
    expect(stdout).toMatch(/^Shop \(dev,eu\): no problems/);
  });

  it('gives the same as JSON, where --profile has replaced the configured profile', async () => {
    const { code, stdout, stderr } = await shop.vernal('check', 'dist/main.js', '--json', '-p', 'prod', '-p', 'eu');
    expect({ code, stderr }).toEqual({ code: 1, stderr: '' });
    expect(JSON.parse(stdout)).toMatchObject({
      ok: false,
      checks: [
        { ok: false, profiles: ['prod'] },
        { ok: true, profiles: ['eu'] },
      ],
    });
    expect(problemsOf(stdout)).toEqual([2, 0]);
  });

  it('shows warnings whatever the log level, and fails on them under --strict', async () => {
    const lenient = await shop.vernal('check', 'dist/main.js', '-p', 'typo');
    expect(lenient.code).toBe(0);
    expect(lenient.stderr).toMatch(/warning: shop.page-sise matches no field.*Did you mean shop.page-size/);
    expect((await shop.vernal('check', 'dist/main.js', '-p', 'typo', '--strict')).code).toBe(1);
  });

  it('hands the application the arguments after --, and the variables', async () => {
    expect((await shop.vernal('check', 'dist/main.js', '--', '--shop.page-size=x')).stderr).toContain(
      '--shop.page-size',
    );
    const { stderr } = await vernal(shop.directory, ['check', 'dist/main.js'], { SHOP_PAGE_SIZE: 'x' });
    expect(stderr).toContain('SHOP_PAGE_SIZE');
  });

  it.each([
    ['a config file', { 'application.yml': 'a: [' }, 'application.yml:1'],
    ['a scanned file', { 'src/bad.ts': 'export class Bad {}\nthrow new Error("no luck");' }, 'no luck'],
  ])('reports a failure in %s as a problem', async (_, files, text) => {
    const { code, stdout } = await createShop(files).vernal('check', 'dist/main.js', '--json');
    expect([code, problemsOf(stdout)]).toEqual([1, [1]]);
    expect(stdout).toContain(text);
  });

  it('sees the beans that a listener of the last event before the plan adds', async () => {
    const { stdout } = await createShop({
      'src/late.ts': `
        import { ApplicationPreparedEvent, Component, Listener } from '@vernal/boot';
        export class Clock {}
        @Component() export class Till { constructor(clock: Clock) {} }
        @Listener(ApplicationPreparedEvent) export class Late {
          onApplicationEvent({ context }) { context.registerInstance(Clock, new Clock()); }
        }`,
    }).vernal('check', 'dist/main.js');
    expect(stdout).toContain('no problems');
  });
});

describe('the application under the command', () => {
  it.each([
    ['passes', [], 0],
    ['fails', ['--', '--vernal.main.keep-alive=perhaps'], 1],
  ])('builds no bean, prints and writes nothing, and never goes on, when it %s', async (_, args, expected) => {
    const shop = createShop({
      'src/main.ts': `
        import { writeFileSync } from 'node:fs';
        import { bootstrap } from '@vernal/boot';
        import { Shop } from './shop.js';
        console.log('noise'); console.error('noise');
        setInterval(() => {}, 1000);
        process.send?.('ready');
        writeFileSync('process-id', String(process.pid));
        try { await bootstrap(Shop); } catch { writeFileSync('caught', ''); process.exit(7); }
        finally { writeFileSync('went-on', ''); }`,
      'src/till.ts': `
        import { writeFileSync } from 'node:fs';
        import { Component } from '@vernal/boot';
        @Component() export class Till { constructor() { writeFileSync('built', ''); } }`,
      'banner.txt': 'noise',
      'application.yml': 'logging.file.name: logs/shop.log\nvernal.pid.file: shop.pid',
    });
    const before = readdirSync(shop.directory);
    const { code, stdout, stderr } = await shop.vernal('check', 'dist/main.js', ...args);
    expect(code).toBe(expected);
    expect(stdout + stderr).not.toMatch(/noise|Starting/);
    expect(readdirSync(shop.directory).filter((name) => !before.includes(name))).toEqual(['process-id']);
    expect(() => process.kill(Number(readFileSync(join(shop.directory, 'process-id'), 'utf8')), 0)).toThrow('ESRCH');
  });

  it('is the main module', async () => {
    const main = `
      import { bootstrap } from '@vernal/boot';
      import { Shop } from './shop.js';
      if (require.main === module) void bootstrap(Shop);`;
    const shop = createShop({ 'src/main.ts': main }, { format: 'commonjs' });
    expect((await shop.vernal('check', 'dist/main.js')).code).toBe(0);
  });

  it('runs on its own copy of Vernal', async () => {
    const shop = createShop({ 'src/orders.ts': ORDERS }, { libraries: ['reflect-metadata'] });
    for (const name of ['core', 'boot']) {
      const target = join(shop.directory, 'node_modules/@vernal', name);
      rmSync(target);
      for (const part of ['package.json', 'dist']) {
        cpSync(join(repository, 'packages', name, part), join(target, part), { recursive: true });
      }
    }
    expect(await shop.vernal('check', 'dist/main.js')).toMatchObject({ code: 0, stderr: '' });
  });

  it.each([
    ['never starts', 'export {};', [], 'ended without starting an application'],
    ['throws', 'throw new Error("no luck");', [], /exit code 1 while it was loading[^]*src\/main.ts:1[^]*no luck/],
    ['hangs', 'setInterval(() => {}, 1000);', ['--timeout', '0.5'], 'did not finish loading in 0.5 s'],
  ])('is reported when it %s', async (_, main, args, message) => {
    const { code, stdout, stderr } = await createShop({ 'src/main.ts': main }).vernal('check', 'dist/main.js', ...args);
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toMatch(message);
  });

  it('is reported when a listener of the first event throws', async () => {
    const { code, stderr } = await createShop({
      'src/early.ts': `
        import { Listener } from '@vernal/boot';
        @Listener() export class Early { onApplicationEvent() { throw new Error('too early'); } }`,
    }).vernal('check', 'dist/main.js');
    expect(code).toBe(1);
    expect(stderr).toContain('too early');
  });

  it('ends when the command is stopped', async () => {
    const main = `
      import { writeFileSync } from 'node:fs';
      writeFileSync('process-id', String(process.pid));
      writeFileSync('loading', '');
      for (;;);`;
    const { directory } = createShop({ 'src/main.ts': main });
    const env = { TMPDIR: createFolder() };
    const { child, exited } = startProcess(process.execPath, [command, 'check', 'dist/main.js'], {
      cwd: directory,
      env,
    });
    while (!existsSync(join(directory, 'loading'))) await new Promise((resolve) => setTimeout(resolve, 20));
    child.kill('SIGTERM');
    expect((await exited).stderr).toContain('was stopped by SIGTERM');
    expect(() => process.kill(Number(readFileSync(join(directory, 'process-id'), 'utf8')), 0)).toThrow('ESRCH');
    expect(readdirSync(env.TMPDIR)).toEqual([]);
  });

  it('is asked for its dependencies when it has no Vernal', async () => {
    const { code, stderr } = await vernal(createFolder({ 'main.js': '' }), ['check', 'main.js']);
    expect([code, stderr]).toEqual([1, expect.stringContaining('Install its dependencies')]);
  });
});
