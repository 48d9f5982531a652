import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, repository, startProcess } from '../../../../test/support/project.js';
import { component, createShop, expectGolden, ownFrames, reportOf } from './support.js';

const failing = {
  'src/pool.ts': component(`
    @Component()
    export class Pool {
      constructor() {
        throw Object.assign(new Error('refused hunter2!'), { code: 'EREFUSED' });
      }
    }`),
  'application.yml': 'pool:\n  password: hunter2!\n',
};
const listing = (key: string, ...exports: string[]) => ({
  vernal: { factories: { [key]: exports.map((name) => `./dist/extension.js#${name}`) } },
});
const count = (text: string) => text.split('failed to start').length - 1;

describe('stack traces', () => {
  test('are added by --debug, in the original source and with secrets masked', async () => {
    expectGolden('debug', ownFrames(await reportOf(failing, { args: ['--debug'] })));
  });

  test('are shown for an error that no analyzer knows', async () => {
    const initializer = component(`
      @Initializer()
      export class Licence {
        initialize(): void {
          throw new TypeError('the licence is unreadable');
        }
      }`);
    expectGolden('unknown-error', ownFrames(await reportOf({ 'src/licence.ts': initializer })));
  });

  test('read the same when Node applies source maps itself', async () => {
    const report = await reportOf(failing, { args: ['--debug'], nodeArgs: ['--enable-source-maps'] });
    expect(ownFrames(report)).toBe(readFileSync(join(__dirname, 'golden/debug.txt'), 'utf8'));
  });
});

describe('the report', () => {
  test('is one line of JSON where the log is, whatever the levels', async () => {
    const args = ['--logging.structured.format.console=json', '--logging.level.root=off'];
    const { code, stdout, stderr } = await createShop(failing).run({ args });
    expect({ code, stderr }).toEqual({ code: 1, stderr: '' });
    expect(JSON.parse(stdout)).toMatchObject({
      level: 'error',
      message: 'Shop failed to start: 1 problem',
      report: expect.stringMatching(/^1\. Pool failed in its constructor: refused \*{6} .*\n +src\/pool\.ts:6\n/),
    });
  });

  test('reaches the log file, and the console only once', async () => {
    const shop = createShop(failing);
    const { stdout, stderr } = await shop.run({ args: ['--logging.file.name=logs/shop.log'] });
    const log = readFileSync(join(shop.directory, 'logs/shop.log'), 'utf8');
    expect([stdout, stderr, log].map(count)).toEqual([0, 1, 1]);
    expect(log).toContain('src/pool.ts:6');
  });

  test('is printed once for a caller that catches the rejection, and who then carries on', async () => {
    const main = `
      import { bootstrap } from '@vernal/boot';
      import { Shop } from './shop.js';

      await bootstrap(Shop).catch((error) => console.log('caught', error.code));`;
    const { code, stdout, stderr } = await createShop({ ...failing, 'src/main.ts': main }).run();
    expect(stdout).toContain('caught BEAN_CREATION');
    expect([code, count(stderr)]).toEqual([0, 1]);
  });

  test('comes along into a single-file bundle', async () => {
    const main = `
      import { bootstrap } from '@vernal/boot';
      import { Pool } from './pool.js';
      import { Shop } from './shop.js';

      void bootstrap(Shop, { modules: [{ Pool }] });`;
    const { directory } = createShop({ ...failing, 'src/main.ts': main });
    const cwd = createFolder();
    const rolldown = join(repository, 'node_modules/rolldown/bin/cli.mjs');
    const options = ['--platform', 'node', '--format', 'cjs', '--file', join(cwd, 'app.cjs')];
    const bundler = startProcess(process.execPath, [rolldown, 'dist/main.js', ...options], { cwd: directory });
    expect(await bundler.exited).toMatchObject({ code: 0 });
    const { code, stderr } = await startProcess(process.execPath, ['app.cjs'], { cwd }).exited;
    expect(stderr).toMatch(
      /^Shop failed to start: 1 problem\n\n1\. Pool failed in its constructor.*\n +app\.cjs:\d+\n/,
    );
    expect(code).toBe(1);
  });

  test('costs a successful start nothing: its code is not loaded', async () => {
    const main = `
      import { analyzeFailure, bootstrap } from '@vernal/boot';
      import { Shop } from './shop.js';

      const isLoaded = () => Object.keys(require.cache).some((file) => file.endsWith('failure.js'));
      void bootstrap(Shop).then(async () => {
        const before = isLoaded();
        await analyzeFailure(new Error('late'));
        console.log('loaded:', before, isLoaded());
      });`;
    const { stdout } = await createShop({ 'src/main.ts': main }, { format: 'commonjs' }).run();
    expect(stdout).toContain('loaded: false true');
  });
});

describe('extensions', () => {
  test('an analyzer from a manifest comes before the built-in one', async () => {
    const extension = `
      export class RefusalAnalyzer {
        analyze(error, { environment }) {
          if (error.code !== 'EREFUSED') return undefined;
          return {
            description: \`The server said: \${error.message}\`,
            locations: [String(environment.getOrigin('pool.password'))],
            action: 'Check pool.password.',
          };
        }
      }`;
    const orders = component(
      '@Component() export class Orders { constructor(readonly pool: Pool) {} }',
      "import { Pool } from './pool.js';",
    );
    const files = { ...failing, 'src/extension.ts': extension, 'src/orders.ts': orders };
    expectGolden('own-analyzer', await reportOf(files, { manifest: listing('FailureAnalyzer', 'RefusalAnalyzer') }));
  });

  test('every reporter receives the report, also after one has thrown', async () => {
    const extension = `
      export class Broken {
        report() { throw new Error('no network'); }
      }
      export class Pager {
        constructor(private readonly failed) {}
        async report({ problems }) {
          await new Promise(setImmediate);
          console.log('paged', this.failed.run.name, problems[0].code);
        }
      }`;
    const manifest = listing('FailureAnalysisReporter', 'Broken', 'Pager');
    const { stdout, stderr } = await createShop({ ...failing, 'src/extension.ts': extension }, { manifest }).run();
    expect(stdout).toContain('Broken could not deliver the report: no network');
    expect(stdout).toContain('paged Shop BEAN_CREATION');
    expect(count(stderr)).toBe(1);
  });

  test('an exception reporter that takes the error replaces the report', async () => {
    const extension = 'export class Terse { reportException(error) { console.error(error.code); return true; } }';
    const manifest = listing('ExceptionReporter', 'Terse');
    const { code, stderr } = await createShop({ ...failing, 'src/extension.ts': extension }, { manifest }).run();
    expect({ code, stderr }).toEqual({ code: 1, stderr: 'BEAN_CREATION\n' });
  });
});
