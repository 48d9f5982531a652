import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { component, createShop, reportOf } from './support.js';

const AUTO_CONFIGURATION = ['./index.js#MailAutoConfiguration'];
const peerDependencies = { '@vernal/autoconfigure': '*', '@vernal/boot': '*' };
const manifest = { dependencies: { '@vernal/boot': '*', 'mail-starter': '*' } };
const importMailer = "import { Mailer } from 'mail-starter';";
const orders = {
  'src/orders.ts': component('@Component() export class Orders { constructor(mailer: Mailer) {} }', importMailer),
};

/** An installed starter that works, unless these fields of its `package.json` spoil it. */
function starter(fields: object = {}) {
  const vernal = { factories: { AutoConfiguration: AUTO_CONFIGURATION } };
  return {
    'node_modules/mail-starter/package.json': JSON.stringify({
      name: 'mail-starter',
      type: 'module',
      exports: './index.js',
      peerDependencies,
      vernal,
      ...fields,
    }),
    'node_modules/mail-starter/index.js': `
      import { AutoConfiguration } from '@vernal/autoconfigure';
      import { all, Component } from '@vernal/boot';
      export class Mailer {}
      export class Template {}
      class Outbox {}
      export class MailAutoConfiguration {}
      Component({ inject: [all(Template)] })(Mailer);
      Component({ inject: [Mailer] })(Outbox);
      AutoConfiguration({ imports: [Mailer, Outbox] })(MailAutoConfiguration);`,
  };
}

async function warningsOf(...shop: Parameters<typeof createShop>): Promise<string[]> {
  const { stdout } = await createShop(...shop).run();
  return stdout.match(/(?<= WARN ).*/g) ?? [];
}

describe('a starter', () => {
  test('may be all that an application consists of', async () => {
    expect(await warningsOf(starter(), { manifest })).toEqual([]);
  });

  test("gets a warning for a misspelt factories key, and none for a key of somebody's own", async () => {
    const factories = { AutoConfigurations: AUTO_CONFIGURATION, MailTransport: [] };
    expect(await warningsOf({ ...starter({ vernal: { factories } }), ...orders }, { manifest })).toEqual([
      'vernal.boot: mail-starter lists factories under "AutoConfigurations", which Vernal does not read. ' +
        'Did you mean "AutoConfiguration"?',
    ]);
  });

  test('gets a warning if nobody declares @vernal/autoconfigure', async () => {
    expect(await warningsOf(starter({ peerDependencies: {} }), { manifest })).toEqual([
      expect.stringContaining('of mail-starter are not applied, because no package declares @vernal/autoconfigure'),
    ]);
  });

  test.each(['factory', 'AutoConfiguration'])('is refused if it has vernal.%s', async (field) => {
    const report = await reportOf(starter({ vernal: { [field]: AUTO_CONFIGURATION } }), { manifest });
    expect(report).toContain(`node_modules/mail-starter/package.json cannot be used: "vernal.${field}" is not read.`);
  });

  test("does not head the chain of beans that need one of the application's", async () => {
    const files = {
      ...starter(),
      'src/welcome.ts': component(
        `
        export class Clock {}
        @Component() export class Signature { constructor(clock: Clock) {} }
        @Component({ provides: [Template] }) export class Welcome { constructor(signature: Signature) {} }`,
        "import { Template } from 'mail-starter';",
      ),
    };
    expect(await reportOf(files, { manifest })).toContain('needed by: Welcome -> Signature\n');
    expect(await reportOf({ ...files, ...orders }, { manifest })).toContain(
      'needed by: Orders -> Mailer -> Welcome -> Signature\n',
    );
  });
});

describe('a missing bean of an installed class', () => {
  const plain = { 'node_modules/mail-starter/index.js': 'export class Mailer {}', ...orders };

  test('whose starter is only a development dependency', async () => {
    const report = await reportOf({ ...starter(), ...plain }, { manifest: { devDependencies: manifest.dependencies } });
    expect(report).toContain('Mailer comes from mail-starter, which is installed, but was not found');
    expect(report).toContain('devDependencies are not searched');
  });

  test('whose starter has no manifest', async () => {
    const report = await reportOf({ ...starter({ vernal: undefined }), ...plain }, { manifest });
    expect(report).toContain('Mailer comes from mail-starter, whose package.json has no "vernal" field.');
  });

  test('of an ordinary library', async () => {
    const report = await reportOf({ ...starter({ vernal: undefined, peerDependencies: {} }), ...plain }, { manifest });
    expect(report).toContain('Add a starter that does, or return one from a @Bean(Mailer) method.');
  });
});

describe('settings', () => {
  const user = '@Component() export class Orders { constructor(limits: Limits) {} }';

  test('whose class lacks its decorator', async () => {
    const report = await reportOf({ 'src/orders.ts': component(`class Limits { @Property() most = 3; }\n${user}`) });
    expect(report).toContain("Put @ConfigurationProperties('its.prefix') on it.");
  });

  test('whose class is outside the scan', async () => {
    const report = await reportOf({
      'src/shop.ts': component('@Application({ scan: { include: "orders.*" } }) export class Shop {}'),
      'src/main.ts': `
        import { bootstrap } from '@vernal/boot';
        import { Shop } from './shop.js';
        void bootstrap(Shop);`,
      'src/limits.ts': component("@ConfigurationProperties('limits') export class Limits { most = 3; }"),
      'src/orders.ts': component(user, "import { Limits } from './limits.js';"),
    });
    expect(report).toContain('Put @EnableConfigurationProperties(Limits) on a configuration.');
  });

  test('get a warning where @Value is given a key in place of a placeholder', async () => {
    const parameters = "@Value('shop.name') name: string, @Value('shop.example.com') host: string";
    const files = {
      'application.yml': 'shop.name: Corner',
      'src/orders.ts': component(`@Component() export class Orders { constructor(${parameters}) {} }`),
    };
    expect(await warningsOf(files)).toEqual([
      "Orders: 'shop.name' is injected as that very text. For the setting, write '${shop.name}'.",
    ]);
  });

  test('of the health routes are known where nothing serves them', async () => {
    const files = {
      ...starter(),
      'application.yml': 'management.endpoint.health: { show-details: always, show-component: always }',
    };
    expect(await warningsOf(files, { manifest })).toEqual([
      expect.stringMatching(/show-component matches no field.*Did you mean .*show-components\?$/),
    ]);
  });
});

test('a main class without @Application gets a warning', async () => {
  expect(await warningsOf({ 'src/shop.ts': 'export class Shop {}' })).toEqual([
    'vernal.boot: Shop has no @Application(), so nothing is scanned and no starter is switched on.',
  ]);
});

test("esbuild's output is not told to change tsconfig.json", async () => {
  const source = component('class Mailer {}\n@Component() export class Orders { constructor(mailer: Mailer) {} }');
  const { directory, run } = createShop({ 'src/orders.ts': source }, { decorators: 'legacy-untyped' });
  const compiled = join(directory, 'dist/orders.js');
  writeFileSync(compiled, `${readFileSync(compiled, 'utf8')}var __decorateClass = () => {};\n`);
  const { stderr } = await run();
  expect(stderr).toContain('esbuild emits no types, whatever tsconfig.json says');
  expect(stderr).not.toContain('Set experimentalDecorators');
});

test('the name that tsyringe lacks is not masked, although it calls it a token', async () => {
  const failing = `
    import { container } from 'tsyringe';
    @Component() export class Orders { url = container.resolve('url'); }`;
  const report = await reportOf({ 'src/orders.ts': component(failing) }, { libraries: ['tsyringe'] });
  expect(report).toContain('unregistered dependency token: "url"');
});
