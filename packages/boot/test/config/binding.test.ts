import {
  Bean,
  Binder,
  Component,
  Configuration,
  ConfigurationProperties,
  DataSize,
  Duration,
  EnableConfigurationProperties,
  Inject,
  integer,
  listOf,
  mapOf,
  oneOf,
  Profile,
  Property,
  UsageError,
  Value,
} from '@vernal/boot';
import { createProject } from '../../../../test/support/project.js';
import { environmentOf, problemsOf, start } from './support.js';

class Till {
  name = '';
  float = 100;
}

@ConfigurationProperties('shop')
class Shop {
  pageSize = 20;
  open = true;
  tags = ['new'];
  @Property() site?: URL;
  @Property() stock?: bigint;
  @Property(Duration) timeout = 1000;
  @Property(DataSize) upload = 0;
  @Property(oneOf('read-only', 'read-write')) mode = 'read-write';
  @Property(listOf(Till)) tills: Till[] = [];
  @Property(mapOf(Number)) prices: Record<string, number> = { tea: 2 };
  @Property((text: string) => text.split('x').map(Number)) window: number[] = [];
  backOffice = new Till();
  limits = { daily: 5, weekly: 9 };
}

const bindShop = (shop: object) => new Binder(environmentOf({ shop })).bind('shop', Shop);

test('every type is bound from a file, a variable or an argument', async () => {
  const yaml = `shop:
  site: https://example.com/shop
  stock: 12345678901234567890
  timeout: 1m30s
  upload: 2KB
  mode: READ_ONLY
  tills: [{name: front}, {name: back, float: 5}]
  prices: {cake: 3.5}
  window: 3x4
  back_office.float: 7
  limits.daily: 6`;
  const env = { SHOP_OPEN: 'false', SHOP_TAGS_0: 'a', SHOP_TAGS_1: 'b' };
  const context = await start({ 'application.yml': yaml }, { env, args: ['--shop.page-size=50'], beans: [Shop] });

  expect(context.getBean(Shop)).toEqual({
    pageSize: 50,
    open: false,
    tags: ['a', 'b'],
    site: new URL('https://example.com/shop'),
    stock: 12345678901234567890n,
    timeout: 90_000,
    upload: 2048,
    mode: 'read-only',
    tills: [
      { name: 'front', float: 100 },
      { name: 'back', float: 5 },
    ],
    prices: { tea: 2, cake: 3.5 },
    window: [3, 4],
    backOffice: { name: '', float: 7 },
    limits: { daily: 6, weekly: 9 },
  });
  expect(context.getBean(Shop).tills[0]).toBeInstanceOf(Till);
});

test.each([
  ['page-size', ''],
  ['page-size', '2O'],
  ['page-size', '1,5'],
  ['page-size', '12345678901234567890'],
  ['open', ''],
  ['open', 'maybe'],
  ['site', 'localhost:8080'],
  ['stock', '1.5'],
  ['timeout', '5 fortnights'],
  ['upload', '1.5'],
  ['mode', 'write-only'],
  ['back-office', 'yes'],
])('%s refuses %j', (key, text) => {
  expect(() => bindShop({ [key]: text })).toThrow(
    expect.objectContaining({ code: 'INVALID_PROPERTY', key: `shop.${key}`, value: text }),
  );
});

test('all problems of a start come in one error, each with its key, value and origin', async () => {
  @ConfigurationProperties('db')
  class Db {
    @Property(integer({ min: 1, max: 65535 })) port = 5432;
    @Property(Number) password = 0;
    @Property(String, { required: true }) host!: string;
  }
  @Component()
  class Greeter {
    constructor(@Value('${greeting.count}') readonly count: number) {}
  }
  const files = { 'config/application.yml': 'shop:\n  page-size: 2O\ndb.password: hunter2\ngreeting.count: few' };

  const problems = await problemsOf(() => start(files, { env: { DB_PORT: '70000' }, beans: [Shop, Db, Greeter] }));

  expect(problems).toEqual([
    'shop.page-size must be a number, but is "2O".\n     config/application.yml:2:14',
    'db.port must be a whole number from 1 to 65535, but is "70000".\n     environment variable DB_PORT',
    'db.password must be a number, but is "******".\n     config/application.yml:3:14',
    expect.stringContaining('db.host is not set.'),
    expect.stringMatching(/greeting.count must be a number, but is "few".\s+config\/application.yml:4:17/),
  ]);
});

test('a Kubernetes service link on a number names the variable, and envPrefix shuts it out', async () => {
  @ConfigurationProperties('redis')
  class Redis {
    port = 6379;
    host = 'localhost';
  }
  const env = { REDIS_PORT: 'tcp://10.0.0.7:6379', APP_REDIS_HOST: 'cache' };

  expect(await problemsOf(() => start({}, { env, beans: [Redis] }))).toEqual([
    expect.stringMatching(/variable REDIS_PORT[^]*envPrefix/),
  ]);
  expect((await start({}, { env, envPrefix: 'app', beans: [Redis] })).getBean(Redis)).toEqual({
    port: 6379,
    host: 'cache',
  });
});

test('a class that a configuration enables is bound only while that is on', async () => {
  @Configuration()
  @Profile('shop')
  @EnableConfigurationProperties(Shop)
  class ShopConfiguration {}
  const beans = [ShopConfiguration];

  expect((await start({}, { beans, args: ['--shop.open=maybe'] })).containsBean(Shop)).toBe(false);
  expect((await start({}, { beans, args: ['--shop.open=no'], profiles: ['shop'] })).getBean(Shop).open).toBe(false);
});

test('inherited fields and setters are bound, and injected fields are not', async () => {
  @Component()
  class Clock {
    zone = 'UTC';
  }
  class Base {
    @Property(Duration) wait = 0;
  }
  @ConfigurationProperties('job')
  class Job extends Base {
    @Inject() clock!: Clock;
    #name = '';
    get name() {
      return this.#name;
    }
    set name(name: string) {
      if (name === 'root') throw new Error('That name is taken.');
      this.#name = name.toUpperCase();
    }
  }
  const beans = [Job, Clock];

  const job = (await start({}, { beans, args: ['--job.wait=2s', '--job.name=a', '--job.clock.zone=CET'] })).getBean(
    Job,
  );

  expect([job.wait, job.name, job.clock.zone]).toEqual([2000, 'A', 'UTC']);
  expect(await problemsOf(() => start({}, { beans, args: ['--job.name=root'] }))).toEqual([
    expect.stringMatching(/^job.name .* "root"[^]*That name is taken/),
  ]);
});

test('__proto__ and constructor are ordinary keys', async () => {
  @ConfigurationProperties('a')
  class Settings {
    @Property(mapOf(mapOf(String))) map: Record<string, Record<string, string>> = {};
  }
  const files = {
    'application.yml': 'a: {map: {__proto__: {yaml: x}}, __proto__: {own: x}, constructor.prototype.own: x}',
    'application.json': '{"a": {"map": {"constructor": {"prototype": "x"}}}}',
  };

  const settings = (await start(files, { beans: [Settings] })).getBean(Settings);

  expect(JSON.stringify(settings)).toBe('{"map":{"constructor":{"prototype":"x"},"__proto__":{"yaml":"x"}}}');
  expect([Object.keys(Object.prototype), Object.keys(Settings.prototype)]).toEqual([[], []]);
});

test('a default that is shared between instances is never changed', () => {
  const shared = { till: new Till(), prices: { tea: 2 } };
  class Settings {
    till = shared.till;
    @Property(mapOf(Number)) prices = shared.prices;
  }

  const bound = new Binder(environmentOf({ 'a.till.float': 1, 'a.prices.tea': 9 })).bind('a', Settings);

  expect([bound.till.float, bound.prices.tea, shared.till.float, shared.prices.tea]).toEqual([1, 9, 100, 2]);
});

test.each<[string, () => unknown, RegExp]>([
  [
    'a set field of unknown type',
    () =>
      new Binder(environmentOf({ 'a.port': 1 })).bind(
        'a',
        class {
          port?: number;
        },
      ),
    /port has no known type/,
  ],
  [
    'a constructor with parameters',
    () =>
      new Binder(environmentOf({})).bind(
        'a',
        class A {
          constructor(readonly a: string) {}
        } as never,
      ),
    /A cannot be bound/,
  ],
  ['a type that is none', () => Property(Date)(Till.prototype, 'name'), /for name is Date/],
  ['a type lost in an import cycle', () => Property(undefined as never)(Till.prototype, 'name'), /import cycle/],
  ['a static field', () => Property(String)(Till, 'count'), /public field of the instance/],
  ['no prefix', () => ConfigurationProperties(Till as never), /needs a prefix/],
  [
    'enabling an unmarked class',
    () => EnableConfigurationProperties(Till)(class A {}),
    /lists Till, which is not marked/,
  ],
])('%s is a usage error', (_, misuse, message) => {
  expect(misuse).toThrow(UsageError);
  expect(misuse).toThrow(message);
});

test.each(['legacy-untyped', 'standard'] as const)('types and rules work under %s decorators', async (decorators) => {
  const main = `
    import { Application, bootstrap, ConfigurationProperties, Duration, listOf, Property, Value } from '@vernal/boot';
    import { Max } from 'class-validator';
    class Till { @Property(Number, { rules: [Max(9)] }) float?: number; }
    @ConfigurationProperties('shop')
    class Shop { @Property(Duration) wait?: number; @Property size = 1; @Property(listOf(Till)) tills = []; }
    @Application({ scan: false, imports: [Shop] })
    class App { @Value('\${shop.wait}', Duration) wait!: number; }
    const context = await bootstrap(App);
    console.log(JSON.stringify([context.getBean(Shop), context.getBean(App)]));`;
  const project = createProject({ 'src/main.ts': main }, { decorators, libraries: ['class-validator'] });
  const run = (float: number) =>
    project.run({ args: ['--shop.wait=2s', '--shop.size=3', `--shop.tills[0].float=${float}`] });

  expect((await run(9)).stdout).toContain('[{"wait":2000,"size":3,"tills":[{"float":9}]},{"wait":2000}]');
  const { stdout, stderr } = await run(10);
  expect(stdout + stderr).toContain('shop.tills[0].float must not be greater than 9, but is "10"');
});

test('with no YAML file and no rule, neither yaml nor class-validator is loaded', async () => {
  const main = `
    import { Application, bootstrap, ConfigurationProperties, integer, Property } from '@vernal/boot';
    @ConfigurationProperties('shop')
    class Shop { @Property(integer({ max: 9 }), { required: true }) size!: number; }
    @Application({ scan: false, imports: [Shop] })
    class App {}
    bootstrap(App).then((context) => {
      const loaded = Object.keys(require.cache).filter((file) => /node_modules.(yaml|class-validator)/.test(file));
      console.log(JSON.stringify([context.getBean(Shop), loaded]));
    });`;
  const project = createProject(
    { 'src/main.ts': main, 'application.properties': 'shop.size=3' },
    { format: 'commonjs' },
  );

  expect((await project.run()).stdout).toContain('[{"size":3},[]]');
});

test('a bound class that is also a configuration shares its beans between its methods', async () => {
  @Configuration()
  @ConfigurationProperties('shop')
  class Shop {
    name = '';

    @Bean(Set) names() {
      return new Set([this.name]);
    }

    @Bean(Map) byKind() {
      return new Map([['shops', this.names()]]);
    }
  }

  const context = await start({ 'application.yml': 'shop.name: Corner' }, { beans: [Shop] });

  expect(context.getBean(Set)).toEqual(new Set(['Corner']));
  expect(context.getBean(Map).get('shops')).toBe(context.getBean(Set));
});
