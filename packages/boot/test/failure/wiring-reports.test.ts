import { ModuleKind } from 'typescript';
import { compileWithTsc, component, createShop, expectGolden, reportOf } from './support.js';

const importMailer = "import { Mailer } from './mailer.js';";
const orders = component(
  `
  @Component()
  export class Orders {
    constructor(readonly mailer: Mailer) {}
  }`,
  importMailer,
);
const abstractMailer = 'export abstract class Mailer {}';

describe('a missing bean', () => {
  test('is reported with a bad setting, as numbered problems', async () => {
    const report = await reportOf(
      {
        'src/mail/mailer.ts': abstractMailer,
        'src/mail/mail-auto-configuration.ts': `
          import { AutoConfiguration, ConditionalOnProperty } from '@vernal/autoconfigure';
          import { Bean } from '@vernal/boot';
          import { Mailer } from './mailer.js';

          @AutoConfiguration()
          @ConditionalOnProperty('mail.host')
          export class MailAutoConfiguration {
            @Bean()
            mailer(): Mailer {
              return {};
            }
          }`,
        'src/orders/order-service.ts': `
          import { Logger, Service } from '@vernal/boot';
          import { Mailer } from '../mail/mailer.js';

          @Service()
          export class OrderService {
            constructor(
              private readonly logger: Logger,
              private readonly mailer: Mailer,
            ) {}
          }`,
        'src/checkout.ts': component(
          '@Service() export class Checkout { constructor(readonly orders: OrderService) {} }',
          "import { OrderService } from './orders/order-service.js';",
        ),
        'src/shop-properties.ts': component(
          "@ConfigurationProperties('shop') export class ShopProperties { pageSize = 20; }",
        ),
        'config/application-prod.yml': 'shop:\n  page-size: 2O\n',
      },
      {
        args: ['--vernal.profiles.active=prod'],
        manifest: {
          dependencies: { '@vernal/boot': '*', '@vernal/autoconfigure': '*' },
          vernal: {
            factories: { AutoConfiguration: ['./dist/mail/mail-auto-configuration.js#MailAutoConfiguration'] },
          },
        },
      },
    );
    expectGolden('two-problems', report);
  });

  test('whose class has no decorator', async () => {
    expectGolden('undecorated', await reportOf({ 'src/orders.ts': orders, 'src/mailer.ts': 'export class Mailer {}' }));
  });

  test('that lies outside the scan', async () => {
    const report = await reportOf({
      'src/shop.ts': component("@Application({ scan: { exclude: 'mailer.*' } }) export class Shop {}"),
      'src/orders.ts': orders,
      'src/mailer.ts': component('@Component() export class Mailer {}'),
    });
    expectGolden('not-scanned', report);
  });

  test('that lies in a folder which scans skip', async () => {
    const report = await reportOf({
      'src/orders.ts': component(
        '@Component() export class Orders { constructor(exam: Exam) {} }',
        "import { Exam } from './tests/exam.js';",
      ),
      'src/tests/exam.ts': component('@Component() export class Exam {}'),
    });
    expectGolden('named-like-a-test', report);
  });

  test('whose class a decorator has replaced outside its file', async () => {
    const mailer = `import { Mailer as Plain } from './plain.js';
      const Traced = (type) => class extends type {};
      export const Mailer = Traced(Plain);`;
    const plain = component('@Component() export class Mailer {}');
    const files = { 'src/orders.ts': orders, 'src/mailer.ts': mailer, 'src/plain.ts': plain };
    expectGolden('replaced-class', await reportOf(files));
  });

  test('whose name merely ends like that of a bean', async () => {
    const report = await reportOf({
      'src/orders.ts': component('class Port {}\n@Component() export class Report { constructor(port: Port) {} }'),
    });
    expect(report).toMatch(/Report needs a Port.*Put @Component\(\) on Port/s);
  });

  test('whose class is only implemented', async () => {
    const smtp = component('@Component() export class SmtpMailer implements Mailer {}', importMailer);
    const report = await reportOf({ 'src/orders.ts': orders, 'src/mailer.ts': abstractMailer, 'src/smtp.ts': smtp });
    expectGolden('only-implemented', report);
  });

  test('that has a namesake', async () => {
    const other = component('@Component() export class Mailer {}');
    const report = await reportOf({
      'src/orders.ts': orders,
      'src/mailer.ts': abstractMailer,
      'src/old/mailer.ts': other,
    });
    expectGolden('namesake', report);
  });

  test('whose name is misspelt', async () => {
    const report = await reportOf({
      'src/mailer.ts': component("@Component({ name: 'bulk' }) export class Mailer {}"),
      'src/orders.ts': component(
        `
        @Component()
        export class Orders {
          readonly label = 'mailer: none';

          @Inject(named(Mailer, 'bluk'))
          mailer!: Mailer;
        }`,
        importMailer,
      ),
    });
    expectGolden('misspelt-name', report);
  });

  test('is one problem, however many beans need it', async () => {
    const users = Array.from({ length: 9 }, (_, index) => {
      return `@Component() export class User${index} { constructor(@Inject(Clock) readonly clock: object) {} }`;
    });
    const source = component(["const Clock = token<object>('Clock');", ...users].join('\n'));
    expectGolden('needed-by-many', await reportOf({ 'src/users.ts': source }));
  });

  test('that a profile switches off', async () => {
    const mailer = component("@Component() @Profile('prod') export class Mailer {}");
    expectGolden('other-profile', await reportOf({ 'src/orders.ts': orders, 'src/mailer.ts': mailer }));
  });
});

test('an ambiguous bean', async () => {
  const report = await reportOf({
    'src/orders.ts': orders,
    'src/mailer.ts': abstractMailer,
    'src/smtp.ts': component('@Component() export class SmtpMailer extends Mailer {}', importMailer),
    'src/testing.ts': component(
      `
      @Configuration()
      export class Testing {
        @Bean()
        silentMailer(): Mailer {
          return {};
        }
      }`,
      importMailer,
    ),
  });
  expectGolden('ambiguous', report);
});

test('a cycle of beans', async () => {
  const source = component(`
    abstract class Stock {}
    abstract class Prices {}

    @Configuration()
    export class Catalogue {
      @Bean()
      stock(prices: Prices): Stock {
        return { prices };
      }

      @Bean()
      prices(stock: Stock): Prices {
        return { stock };
      }
    }`);
  expectGolden('cycle', await reportOf({ 'src/catalogue.ts': source }));
});

test('a name claimed twice', async () => {
  const report = await reportOf({
    'src/cart.ts': component("@Component({ name: 'store' }) export class Cart {}"),
    'src/files.ts': component("@Component({ name: 'store' }) export class Files {}"),
  });
  expectGolden('name-claimed-twice', report);
});

test('a definition that cannot be', async () => {
  const cart = component("@Component({ scope: 'session' }) export class Cart {}");
  expectGolden('unknown-scope', await reportOf({ 'src/cart.ts': cart }));
});

test('conditions that contradict each other, and rival defaults', async () => {
  const conditions = "import { ConditionalOnBean, ConditionalOnMissingBean } from '@vernal/autoconfigure';";
  const imports = `import { Component } from '@vernal/boot';\n${conditions}\n`;
  const loop = `${imports}
@Component({ name: 'day' }) @ConditionalOnBean('night') export class Day {}
@Component({ name: 'night' }) @ConditionalOnMissingBean('day') export class Night {}`;
  const rivals = `${imports}
abstract class Mailer {}
@Component() @ConditionalOnMissingBean(Mailer) export class Smtp extends Mailer {}
@Component() @ConditionalOnMissingBean(Mailer) export class Pigeon extends Mailer {}`;
  expectGolden('condition-loop', await reportOf({ 'src/loop.ts': loop }));
  expectGolden('rival-defaults', await reportOf({ 'src/rivals.ts': rivals }));
});

describe('a type that is lost in compilation', () => {
  test('is told apart by how it was written', async () => {
    const report = await reportOf({
      'src/mailer.ts': component('@Component() export class Mailer {}'),
      'src/orders.ts': component(
        `
        interface Clock {}

        @Component()
        export class Orders {
          constructor(
            readonly clock: Clock,
            readonly mailer: Mailer,
            readonly currency: string,
            readonly clocks: Clock[],
            readonly notify: (to: string, copies: Map<string, string>) => void,
          ) {}
        }

        @Configuration()
        export class Clocks {
          @Bean()
          async clock(): Promise<Clock> {
            return {};
          }
        }`,
        "import type { Mailer } from './mailer.js';",
      ),
    });
    expectGolden('erased-types', report);
  });

  test.each(['legacy-untyped', 'standard'] as const)(
    'is one problem when %s decorators emit none',
    async (decorators) => {
      const files = {
        'src/mailer.ts': component('@Component() export class Mailer {}'),
        'src/orders.ts': orders,
        'src/refunds.ts': orders.replace('Orders', 'Refunds'),
      };
      expectGolden('no-metadata', await reportOf(files, { decorators }));
    },
  );
});

describe('files that import each other', () => {
  const pair = (parameter: string) => ({
    'src/mailer.ts': component(
      `
      @Component()
      export class Mailer {
        constructor(${parameter}) {}
      }`,
      "import { Orders } from './orders.js';",
    ),
    'src/orders.ts': orders,
  });

  test.each(['module', 'commonjs'] as const)('are shown as a cycle (%s)', async (format) => {
    expectGolden(`import-cycle-${format}`, await reportOf(pair('readonly orders: Orders'), { format }));
  });

  test("are shown as a cycle where tsc's CommonJS leaves a type undefined", async () => {
    const files = pair('readonly orders: Orders');
    const shop = createShop(files, { format: 'commonjs' });
    const options = { module: ModuleKind.CommonJS, emitDecoratorMetadata: true, sourceMap: true };
    compileWithTsc(shop.directory, Object.keys(files), options);
    expectGolden('import-cycle-tsc', (await shop.run()).stderr);
  });

  test('start once the advice is followed', async () => {
    const { code, stderr } = await createShop({
      ...pair('@Inject(lazy(() => Orders)) readonly orders: Readonly<Orders>'),
      'src/orders.ts': component(
        '@Component() export class Orders { constructor(@Inject(lazy(() => Mailer)) mailer: Readonly<Mailer>) {} }',
        importMailer,
      ),
    }).run();
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  });
});
