import {
  Binder,
  Component,
  Conditional,
  Configuration,
  ConfigurationProperties,
  EnableConfigurationProperties,
  Environment,
  mapOf,
  Property,
  Value,
} from '@vernal/boot';
import { scannedClasses } from '@vernal/boot/internal';
import { ApplicationContext } from '@vernal/core';
import { registerDecorator, Validate, ValidatorConstraint } from 'class-validator';
import { environmentOf, load, problemsOf, start, warningsOf } from './support.js';

class Account {
  user = '';
  maxPageSize = 0;
}

describe('variables', () => {
  @ConfigurationProperties('shop')
  class Shop {
    use2fa = false;
    s3BucketName = '';
    @Property(mapOf(Account)) accounts: Record<string, Account> = {};
  }
  const bind = async (env: Record<string, string>, yaml = '') =>
    (await start({ 'application.yml': yaml }, { env, beans: [Shop] })).getBean(Shop);

  test.each(['SHOP_USE2FA', 'SHOP_USE_2FA', 'SHOP_USE_2_FA', 'SHOP_USE2_FA'])('%s overrides the file', async (name) => {
    expect((await bind({ [name]: 'true' }, 'shop.use-2fa: false')).use2fa).toBe(true);
  });

  test.each(['SHOP_S3_BUCKETNAME', 'SHOP_S3BUCKET_NAME', 'SHOP_S_3_BUCKET_NAME'])('%s binds', async (name) => {
    expect((await bind({ [name]: 'b' })).s3BucketName).toBe('b');
  });

  test('name a map entry with all the words before a field', async () => {
    const env = {
      SHOP_ACCOUNTS_HEAD_OFFICE_USER: 'ann',
      SHOP_ACCOUNTS_MAIN_MAX_PAGE_SIZE: '5',
      SHOP_ACCOUNTS_BACK_ROOM_USER: 'cy',
    };

    expect((await bind(env, 'shop.accounts.backRoom.user: bo')).accounts).toEqual({
      'head-office': { user: 'ann', maxPageSize: 0 },
      main: { user: '', maxPageSize: 5 },
      backRoom: { user: 'cy', maxPageSize: 0 },
    });
  });
});

test('a map key that loses characters gets a warning, whose advice keeps them', async () => {
  @ConfigurationProperties('shop')
  class Shop {
    @Property(mapOf(String)) access = {};
  }

  expect(
    await warningsOf({ 'application.yml': 'shop.access:\n  /till/**: owner\n  a.b_c: x' }, { beans: [Shop] }),
  ).toEqual([
    expect.stringMatching(/names the map entry "till".*application.yml:2:13.* in YAML as "\[\/till\/\*\*\]"/),
  ]);
  const fixed = await start({ 'application.yml': 'shop.access:\n  "[/till/**]": owner' }, { beans: [Shop] });
  expect([fixed.getBean(Shop).access, fixed.warnings.all]).toEqual([{ '/till/**': 'owner' }, []]);
});

test('objects, lists and maps behind getters are bound in place, and computed getters are not', async () => {
  @ConfigurationProperties('shop')
  class Shop {
    #state = { account: new Account(), ports: [80], prices: {} };
    get account() {
      return this.#state.account;
    }
    get ports() {
      return this.#state.ports;
    }
    get prices() {
      return this.#state.prices;
    }
    get copy() {
      return new Account();
    }
    get unset(): never {
      throw new Error('It was called.');
    }
  }
  const yaml = 'shop:\n  ports: 1,2\n  prices.tea: x\n  copy.user: bo';
  const context = await start({ 'application.yml': yaml }, { env: { SHOP_ACCOUNT_USER: 'ann' }, beans: [Shop] });
  const { account, ports, prices } = context.getBean(Shop);

  expect([account.user, ports, prices]).toEqual(['ann', [1, 2], { tea: 'x' }]);
  expect(context.warnings.all).toMatchObject([{ message: expect.stringContaining('shop.copy.user matches no field') }]);
});

describe('a subclass of a properties class', () => {
  @ConfigurationProperties('db')
  class Base {
    host = 'default';
  }
  const env = { DB_HOST: 'set', DB_PORT: '5' };

  test('is bound, with its own fields', async () => {
    class Plain extends Base {
      port = 1;
    }
    @Component()
    class Marked extends Plain {}

    for (const type of [Plain, Marked]) {
      expect((await start({}, { env, beans: [type] })).getBean(type)).toEqual({ host: 'set', port: 5 });
    }
  });

  test('gets a warning if its constructor takes parameters', async () => {
    @Component({ inject: [Environment] })
    class Client extends Base {
      constructor(readonly environment: Environment) {
        super();
      }
    }

    expect(await warningsOf({}, { env, beans: [Client] })).toEqual([
      expect.stringMatching(/^Client keeps the defaults of db/),
    ]);
  });
});

describe('asynchronous rules', () => {
  @ValidatorConstraint({ async: true })
  class Exists {
    validate = async (value: string) => value === 'there';
    defaultMessage = () => 'folder must exist';
  }
  const Undeclared = (prototype: object, propertyName: string) =>
    registerDecorator({
      target: prototype.constructor,
      propertyName,
      validator: { validate: (value) => Promise.resolve(value === 'there'), defaultMessage: () => 'file must exist' },
    });
  class Nested {
    @Property({ rules: [Undeclared] }) file = 'there';
  }
  @ConfigurationProperties('store')
  class Store {
    @Validate(Exists) folder = 'there';
    nested = new Nested();
  }
  const files = { 'application.yml': 'store.folder: x\nstore.nested.file: y' };

  test('stop the start, in the same report as other problems', async () => {
    @Component()
    class Other {
      @Value('${unset}') value!: string;
    }

    expect(await problemsOf(() => start(files, { beans: [Store, Other] }))).toEqual([
      expect.stringContaining('unset'),
      'store.folder must exist, but is "x".\n     application.yml:1:15',
      'store.nested.file must exist, but is "y".\n     application.yml:2:20',
    ]);
    expect(await warningsOf({}, { beans: [Store] })).toEqual([]);
  });

  test('run in Binder.bindAsync', async () => {
    const binder = new Binder(await load(files));

    expect(await problemsOf(() => binder.bindAsync('store', Store))).toHaveLength(2);
  });
});

describe('a scanned properties class of a disabled configuration', () => {
  @ConfigurationProperties('mail')
  class MailProperties {
    @Property(String, { required: true }) host!: string;
  }
  @Configuration()
  @Conditional(() => false)
  @EnableConfigurationProperties(MailProperties)
  class Mail {}
  @Component({ inject: [MailProperties] })
  class Newsletter {}

  test('does not need its settings until it is asked for', async () => {
    await using context = new ApplicationContext().register(scannedClasses([MailProperties, Mail], []));
    await context.refresh();

    expect(() => context.getBean(MailProperties)).toThrow('mail.host is not set');
  });

  test('needs them if a bean depends on it, or if it is also registered directly', async () => {
    for (const extra of [Newsletter, MailProperties]) {
      const context = new ApplicationContext().register(scannedClasses([MailProperties, Mail], []), extra);

      await expect(context.refresh()).rejects.toThrow('mail.host is not set');
    }
  });
});

describe('@Value without a type', () => {
  async function inject<T>(type: new () => T, values: object) {
    await using context = new ApplicationContext({ environment: environmentOf(values) }).register(type);
    await context.refresh();
    return context.getBean(type);
  }

  @Component()
  class Flags {
    @Value('${on}') on = true;
    @Value('${size:5}') size = 0;
    @Value('${ports:1,2}') ports = [80];
    @Value('${name:7}') name = '';
  }

  test("converts to the type of the field's initial value", async () => {
    expect(await inject(Flags, { on: 'false' })).toEqual({ on: false, size: 5, ports: [1, 2], name: '7' });
    await expect(inject(Flags, { on: 'maybe' })).rejects.toThrow('on must be true or false');
  });

  test("converts to the type of a parameter's default value", async () => {
    @Component()
    class Shop {
      constructor(
        @Value('${on}') readonly on = true,
        @Value('${size}') readonly size = 0,
      ) {}
    }

    expect(await inject(Shop, { on: 'false', size: '5' })).toEqual({ on: false, size: 5 });
  });

  test('warns if the text "false" is injected where no type is known', async () => {
    @Component()
    class Shop {
      @Value('${on}') on: unknown;
    }

    expect(await warningsOf({ 'application.yml': 'on: false' }, { beans: [Shop] })).toEqual([
      expect.stringMatching(/^Shop receives the text "false", which is truthy/),
    ]);
  });

  test('refuses a built-in class that text is not converted to', async () => {
    @Component()
    class Sale {
      @Value('${ends}') ends!: Date;
    }
    Reflect.defineMetadata('design:type', Date, Sale.prototype, 'ends');

    await expect(inject(Sale, { ends: '2030-01-01' })).rejects.toThrow('Date, which is not a property type');
  });
});

test('required properties are reported together, before any bean is built', async () => {
  const initializers = [
    ({ environment }: ApplicationContext) => environment.setRequiredProperties('a', 'b', 'list', 'c'),
  ];

  expect(
    await problemsOf(() => start({ 'application.yml': 'a: ""\nlist: [1]\nc: ${none}' }, { initializers })),
  ).toEqual([expect.stringMatching(/^b is not set/), expect.stringMatching(/^c refers to \$\{none\}/)]);
});
