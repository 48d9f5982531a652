import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from '../../../../test/support/project.js';
import { component, createShop, expectGolden, ownFrames, reportOf } from './support.js';

const orders = component(
  '@Component() export class Orders { constructor(readonly pool: Pool) {} }',
  "import { Pool } from './pool.js';",
);

describe('a bean', () => {
  test('that throws is shown with the line that threw, its causes and what needed it', async () => {
    const pool = component(`
      @Component()
      export class Pool {
        @PostConstruct()
        async connect(): Promise<void> {
          await null;
          const cause = Object.assign(new Error('the socket hung up'), { code: 'ECONNRESET' });
          throw new RangeError('no connection is left', { cause });
        }
      }`);
    expectGolden('bean-threw', await reportOf({ 'src/orders.ts': orders, 'src/pool.ts': pool }));
  });

  test('that throws something other than an error', async () => {
    const pool = component('@Component() export class Pool { constructor() { throw { status: 503 }; } }');
    expectGolden('bean-threw-object', await reportOf({ 'src/pool.ts': pool }));
  });

  test('that reads a missing setting as it is created', async () => {
    const pool = component(
      `
      @Component()
      export class Pool {
        constructor(environment: Environment) {
          environment.getRequiredProperty('pool.url');
        }
      }`,
      "import { Environment } from '@vernal/boot';",
    );
    expectGolden('bean-read-setting', await reportOf({ 'src/orders.ts': orders, 'src/pool.ts': pool }));
  });

  test('that looks up a bean which is not there', async () => {
    const pool = component(
      `
      @Component()
      export class Pool {
        constructor(context: ApplicationContext) {
          context.getBean('driver');
        }
      }`,
      "import { ApplicationContext } from '@vernal/boot';",
    );
    expectGolden('bean-lookup', await reportOf({ 'src/pool.ts': pool }));
  });

  test('that throws as a runner', async () => {
    const job = component("@Runner() export class Job { run() { throw new Error('the file is empty'); } }");
    expectGolden('runner-threw', ownFrames(await reportOf({ 'src/job.ts': job })));
  });

  const waiting = (body: string) =>
    component(`
      @Component()
      export class Pool {
        @PostConstruct()
        connect(): Promise<void> {
          return new Promise(() => ${body});
        }
      }`);

  test('that waits for ever', async () => {
    expectGolden('stalled', await reportOf({ 'src/pool.ts': waiting('{}') }));
  });

  test('that outlasts the time-out', async () => {
    const args = ['--vernal.main.startup-timeout=2s', '--vernal.lifecycle.timeout-per-shutdown-phase=100ms'];
    const report = await reportOf({ 'src/pool.ts': waiting('setInterval(() => {}, 1000)') }, { args });
    expectGolden('timed-out', report);
  });
});

describe('scanning', () => {
  test('a file that throws', async () => {
    const seed = `
      export class Seed {}

      JSON.parse(process.env.SEED!.trim());`;
    expectGolden('scanned-file-threw', await reportOf({ 'src/seed.ts': seed }));
  });

  test.each(['module', 'commonjs'] as const)(
    'a file that imports a package which is not installed (%s)',
    async (format) => {
      const seed = "import { faker } from 'faker';\n\nexport class Seed { name = faker; }";
      expectGolden('scanned-import-missing', await reportOf({ 'src/seed.ts': seed }, { format }));
    },
  );

  test('an ES module that leaves out an extension', async () => {
    const files = { 'src/orders.ts': orders.replace('./pool.js', './pool'), 'src/pool.ts': 'export class Pool {}' };
    expectGolden('scanned-import-extension', await reportOf(files));
  });

  test('a decorator in the wrong place', async () => {
    const source = component(`
      export class Orders {
        @Component()
        place(): void {}
      }`);
    expectGolden('misplaced-decorator', await reportOf({ 'src/orders.ts': source }));
  });

  test('a base class that imports its subclass', async () => {
    const report = await reportOf({
      'src/animal.ts': "import { Dog } from './dog.js';\n\nexport class Animal { static pet = () => new Dog(); }",
      'src/dog.ts': "import { Animal } from './animal.js';\n\nexport class Dog extends Animal {}",
    });
    expectGolden('base-class-cycle', report);
  });

  test('a class that is used above its declaration', async () => {
    const source = component(`
      @Component()
      export class Orders {
        constructor(readonly pool: Pool) {}
      }

      @Component()
      export class Pool {}`);
    expectGolden('used-too-early', await reportOf({ 'src/orders.ts': source }));
  });

  test('a folder that is not there', async () => {
    const shop = component("@Application({ scan: { directory: 'servces' } }) export class Shop {}");
    expectGolden('no-scan-folder', await reportOf({ 'src/shop.ts': shop }));
  });

  test('a file that imports the awaiting entry file', async () => {
    const report = await reportOf({
      'src/main.ts': `
        import { bootstrap } from '@vernal/boot';
        import { Shop } from './shop.js';

        export const version = 1;
        await bootstrap(Shop);`,
      'src/about.ts': "export { version } from './main.js';",
      'src/footer.ts': component(
        '@Component() export class Footer { text = version; }',
        "import { version } from './about.js';",
      ),
    });
    expectGolden('entry-imported', report);
  });
});

describe('configuration', () => {
  test('that cannot be bound or breaks a rule', async () => {
    const report = await reportOf(
      {
        'src/shop-properties.ts': `
          import { ConfigurationProperties } from '@vernal/boot';
          import { Max, MinLength } from 'class-validator';

          @ConfigurationProperties('shop', { strict: true })
          export class ShopProperties {
            @Max(100) pageSize = 20;
            @MinLength(12) apiKey = '';
            open = true;
            currency = 'EUR';
          }`,
        'application.yml': 'shop:\n  page-size: 500\n  api-key: tooshort\n  curency: USD\n',
      },
      { env: { SHOP_OPEN: 'maybe' }, libraries: ['class-validator'] },
    );
    expectGolden('binding', report);
  });

  test('that @Value misses', async () => {
    const pool = component(`
      @Component()
      export class Pool {
        constructor(
          @Value('\${pool.url}') readonly url: string,
          @Value('\${pool.size}')
          readonly size: number,
        ) {}
      }`);
    const files = {
      'src/orders.ts': orders,
      'src/pool.ts': pool,
      'application.properties': 'pool.uri=x\npool.size=ten',
    };
    expectGolden('value', await reportOf(files));
  });

  test('in a malformed file', async () => {
    expectGolden('malformed-config', await reportOf({ 'application.yml': 'shop:\n  name: a\n\tsize: 2\n' }));
  });

  test('in a missing file', async () => {
    const files = { 'application.yml': 'vernal.config.import: file:config/secrets.yml\n' };
    expectGolden('missing-config', await reportOf(files));
  });
});

describe('packages', () => {
  const json = (value: object) => JSON.stringify(value, undefined, 2);
  const starter = (entry: string) => ({
    'node_modules/mail-starter/package.json': json({
      name: 'mail-starter',
      peerDependencies: { '@vernal/core': '*' },
      vernal: { factories: { ApplicationContextInitializer: [entry] } },
    }),
    'node_modules/mail-starter/index.js': 'exports.MailDefaults = class { initialize() {} };',
  });
  const manifest = { dependencies: { '@vernal/boot': '*', 'mail-starter': '*' } };

  test('with a bad entry', async () => {
    expectGolden('bad-entry', await reportOf(starter('./index.js#MailDefault'), { manifest }));
  });

  test("with a bad entry in the application's own manifest", async () => {
    const own = json({
      name: 'shop',
      type: 'module',
      vernal: { factories: { ApplicationListener: ['./dist/audit.js#Audit'] } },
    });
    expectGolden('bad-own-entry', await reportOf({ 'package.json': own }));
  });

  test('with a malformed manifest', async () => {
    expectGolden('bad-manifest', await reportOf({}, { manifest: { vernal: { factories: ['./dist/audit.js'] } } }));
  });

  test('with a second copy of Vernal', async () => {
    const shop = createShop(starter('./index.js#MailDefaults'), { manifest });
    const nested = join(shop.directory, 'node_modules/mail-starter/node_modules');
    for (const part of ['package.json', 'dist']) {
      cpSync(join(repository, 'packages/core', part), join(nested, '@vernal/core', part), { recursive: true });
    }
    symlinkSync(join(repository, 'node_modules/reflect-metadata'), join(nested, 'reflect-metadata'), 'junction');
    const { code, stderr } = await shop.run();
    expect(code).toBe(1);
    expectGolden('two-copies', stderr);
  });
});
