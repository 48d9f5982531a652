import {
  allOf,
  anyOf,
  ConditionalOnBean,
  ConditionalOnMissingBean,
  ConditionalOnMissingPackage,
  ConditionalOnNotWebApplication,
  ConditionalOnPackage,
  ConditionalOnProperty,
  ConditionalOnResource,
  ConditionalOnSingleCandidate,
  ConditionalOnWebApplication,
  not,
} from '@vernal/autoconfigure';
import {
  ApplicationContext,
  Bean,
  type BeanOptions,
  Component,
  Conditional,
  type ConditionAnnotation,
  Configuration,
  Profile,
  token,
} from '@vernal/boot';
import { ContextRunner, startTestContext } from '@vernal/test';
import { createFolder } from '../../../test/support/project.js';

const runner = new ContextRunner();
const Mailer = token<string>('Mailer');

/** The verdict of a condition, which must be the same on a class and on a method. */
function verdict(condition: ConditionAnnotation, base = runner) {
  @Component()
  @condition
  class Guarded {}

  @Configuration()
  class Host {
    @Bean(Number)
    @condition
    guardedMethod() {
      return 1;
    }
  }

  return base.withUserClasses(Guarded, Host).run(({ context, report }) => {
    const outcomes = [...report.matched, ...report.notMatched].filter(({ name }) => /guarded/i.test(name));
    const outcome = outcomes[0]!.outcomes[0]!;
    expect(outcomes[1]!.outcomes).toEqual([outcome]);
    expect([context.containsBean(Guarded), context.containsBean(Number)]).toEqual([outcome.matched, outcome.matched]);
    return outcome;
  });
}

const matches = async (...args: Parameters<typeof verdict>) => (await verdict(...args)).matched;

const withMailers = (mailers: Record<string, BeanOptions>) =>
  runner.withInitializer(({ beanFactory }) => {
    for (const [name, options] of Object.entries(mailers)) {
      beanFactory.registerInstance(name, name, { ...options, provides: [Mailer] });
    }
  });

describe('@ConditionalOnProperty', () => {
  test.each([
    ['application.properties', 'mail=false \n', undefined, false],
    ['application.properties', 'mail=true\t\n', true, true],
    ['application.properties', 'mail=no', undefined, true],
    ['application.yml', 'mail: no', undefined, false],
    ['application.yaml', 'mail: Off', false, true],
    ['application.yml', 'mail: off', 'off', true],
    ['application.yml', 'mail: yes', true, true],
  ])('in %s reads %j, having %j, as %j', async (file, text, havingValue, isOn) => {
    @Component()
    @ConditionalOnProperty('mail', { havingValue })
    class Mail {}

    await using context = await startTestContext(Mail, { cwd: createFolder({ [file]: text }) });
    expect(context.containsBean(Mail)).toBe(isOn);
  });

  test.each([
    [undefined, {}, false],
    [undefined, { matchIfMissing: true }, true],
    ['true', {}, true],
    ['FALSE', {}, false],
    ['false', { matchIfMissing: true }, false],
    ['', {}, true],
    ['0', {}, true],
    ['no', {}, true],
    ['SMTP', { havingValue: 'smtp' }, true],
    ['file', { havingValue: 'smtp', matchIfMissing: true }, false],
    ['false', { havingValue: false }, true],
    ['25', { havingValue: 25 }, true],
  ])('for the value %p with %j gives %p', async (value, options, expected) => {
    const base = runner.withProperties(value === undefined ? {} : { mail: { sendMode: value } });
    expect(await matches(ConditionalOnProperty('mail.send-mode', options), base)).toBe(expected);
  });

  test.each(['mail.enabled', 'mail.smtpEnabled', 'enable-mail'])('reads every boolean word for %s', async (key) => {
    for (const [value, isOn] of Object.entries({ 0: false, no: false, OFF: false, 1: true, yes: true, on: true })) {
      const base = runner.withProperties({ [key]: value });
      expect(await matches(ConditionalOnProperty(key), base)).toBe(isOn);
      expect(await matches(ConditionalOnProperty(key, { havingValue: true }), base)).toBe(isOn);
    }
  });

  test('needs every name below the prefix, and says which is missing', async () => {
    const condition = ConditionalOnProperty(['host', 'port'], { prefix: 'mail' });
    const base = runner.withProperties({ 'mail.host': 'a' });
    expect(await verdict(condition, base)).toEqual({
      matched: false,
      reason: 'the property mail.port is not set',
      remedy: 'Set mail.port',
    });
    expect(await matches(condition, base.withProperties({ 'mail.port': 25 }))).toBe(true);
  });

  test('counts a list as set, but not a key that only has others below it', async () => {
    const base = runner.withProperties({ mail: { hosts: ['a', 'b'] } });
    expect(await matches(ConditionalOnProperty('mail.hosts'), base)).toBe(true);
    expect(await matches(ConditionalOnProperty('mail'), base)).toBe(false);
  });

  test.each([
    ['mail.password', 'hunter2'],
    ['db.url', 'postgres://me:hunter2@db/shop'],
    ['mail.greeting', '${mail.password}'],
  ])('keeps the secret in %s out of its reason', async (key, value) => {
    const base = runner.withProperties({ 'mail.password': 'hunter2', [key]: value });
    expect(JSON.stringify(await verdict(ConditionalOnProperty(key), base))).not.toContain('hunter2');
    expect(JSON.stringify(await verdict(ConditionalOnProperty(key, { havingValue: 'x' }), base))).not.toContain(
      'hunter2',
    );
  });

  test.each([[''], [[]], [undefined]])('refuses the name %p', (name) => {
    expect(() => ConditionalOnProperty(name as never)).toThrow('needs the name of a property');
  });
});

describe('bean conditions', () => {
  test('@ConditionalOnBean needs all, and @ConditionalOnMissingBean none, of its tokens and names', async () => {
    const base = withMailers({ smtp: {} });
    expect(await matches(ConditionalOnBean(Mailer, 'smtp'), base)).toBe(true);
    expect(await verdict(ConditionalOnBean(Mailer, 'other'), base)).toMatchObject({
      reason: 'no bean is named "other"',
    });
    expect(await verdict(ConditionalOnMissingBean(Date, Mailer), base)).toEqual({
      matched: false,
      reason: 'Mailer is provided by smtp',
    });
    expect(await matches(ConditionalOnMissingBean(Date, 'other'), base)).toBe(true);
  });

  test('ignored beans do not count', async () => {
    const condition = ConditionalOnMissingBean(Mailer, { ignored: ['stub'] });
    expect(await matches(condition, withMailers({ stub: {} }))).toBe(true);
    expect(await matches(condition, withMailers({ stub: {}, smtp: {} }))).toBe(false);
  });

  test.each([
    ['all', true, true],
    ['current', true, false],
    ['ancestors', false, true],
  ] as const)('search: %s', async (search, seesOwn, seesParents) => {
    await using parent = new ApplicationContext().registerInstance(Mailer, 'inherited');
    await parent.refresh();
    const condition = ConditionalOnBean(Mailer, { search });
    expect(await matches(condition, withMailers({ smtp: {} }))).toBe(seesOwn);
    expect(await matches(condition, runner.withParent(parent))).toBe(seesParents);
  });

  test.each<[Record<string, BeanOptions>, boolean]>([
    [{}, false],
    [{ a: { fallback: true } }, true],
    [{ a: {}, b: {} }, false],
    [{ a: { primary: true }, b: {} }, true],
    [{ a: { primary: true }, b: { primary: true } }, false],
    [{ a: { fallback: true }, b: {} }, true],
    [{ a: { fallback: true }, b: { fallback: true } }, false],
  ])('@ConditionalOnSingleCandidate among %j gives %p', async (mailers, expected) => {
    expect(await matches(ConditionalOnSingleCandidate(Mailer), withMailers(mailers))).toBe(expected);
  });

  test('with nothing listed, and bare, the type that the method makes is meant', async () => {
    @Configuration()
    class Defaults {
      @Bean(Mailer)
      @ConditionalOnMissingBean
      mailer() {
        return 'default';
      }

      @Bean()
      @ConditionalOnMissingBean()
      static epoch(): Date {
        return new Date(0);
      }
    }
    const read = (base: ContextRunner) =>
      base.withUserClasses(Defaults).run(({ context }) => [context.getBeans(Mailer), context.getBean(Date).getTime()]);
    expect(await read(runner)).toEqual([['default'], 0]);
    expect(await read(runner.withBean(Mailer, 'own').withBean(Date, new Date(7)))).toEqual([['own'], 7]);
  });

  test('on a class, listing nothing is an error that names the class', async () => {
    @Component()
    @ConditionalOnMissingBean()
    class Vague {}
    await expect(runner.withUserClasses(Vague).run(() => {})).rejects.toThrow(/Vague.*must list the tokens or names/);
  });

  test('a token that an import cycle left undefined is refused', () => {
    expect(() => ConditionalOnBean(undefined as never)).toThrow('import cycle');
  });
});

describe('package conditions', () => {
  const directory = createFolder({
    'node_modules/@acme/driver/package.json': '{ "exports": {} }',
    'node_modules/@acme/driver/index.js': 'throw new Error("loaded")',
  });
  const application = runner.withDirectory(directory);

  test('look from the application, without loading the package', async () => {
    expect(await matches(ConditionalOnPackage('@acme/driver'), application)).toBe(true);
    expect(await matches(ConditionalOnMissingPackage('@acme/driver'), application)).toBe(false);
    expect(await verdict(ConditionalOnPackage('@acme/driver'))).toEqual({
      matched: false,
      reason: 'the package @acme/driver is not installed',
      remedy: 'Install @acme/driver',
    });
  });

  test('look from the declaring file too', async () => {
    expect(await matches(ConditionalOnPackage('jest', '@acme/driver'), application)).toBe(true);
  });

  test('do not see hidden packages', async () => {
    const base = runner.withHiddenPackages('jest');
    expect(await matches(ConditionalOnPackage('jest'), base)).toBe(false);
    expect(await matches(ConditionalOnMissingPackage('jest'), base)).toBe(true);
    expect(await matches(ConditionalOnMissingPackage('jest', 'yaml'), base)).toBe(false);
  });

  test('know the built-in modules', async () => {
    expect(await matches(ConditionalOnPackage('node:fs'))).toBe(true);
    expect(await matches(ConditionalOnPackage('node:nothing'))).toBe(false);
  });

  test.each(['', '../pg', 'pg/lib', '@acme'])('refuse the name %p', (name) => {
    expect(() => ConditionalOnPackage(name)).toThrow('needs the name of a package');
  });
});

test('@ConditionalOnResource needs every location, after resolving placeholders', async () => {
  const base = runner.withDirectory(createFolder({ 'db/schema.sql': '' })).withProperties({ folder: 'db' });
  expect(await matches(ConditionalOnResource('classpath:${folder}/schema.sql', 'file:db'), base)).toBe(true);
  expect(await verdict(ConditionalOnResource('db', 'db/data.sql'), base)).toMatchObject({
    matched: false,
    reason: 'db/data.sql does not exist',
  });
});

test.each([
  [undefined, [false, false, true]],
  ['none', [false, false, true]],
  ['fastify', [true, true, false]],
  ['express', [true, false, false]],
])('the web conditions on the stack %p', async (stack, expected) => {
  const base = stack ? runner.withWebStack(stack) : runner;
  const conditions = [
    ConditionalOnWebApplication(),
    ConditionalOnWebApplication('Fastify'),
    ConditionalOnNotWebApplication(),
  ];
  expect(await Promise.all(conditions.map((condition) => matches(condition, base)))).toEqual(expected);
});

describe('combinators', () => {
  const [a, b] = [ConditionalOnProperty('a'), ConditionalOnProperty('b')];

  test.each([
    [{}, [false, false, true]],
    [{ a: 1 }, [true, false, false]],
    [{ b: 1 }, [true, false, true]],
    [{ a: 1, b: 1 }, [true, true, false]],
  ])('anyOf, allOf and not with %j', async (properties, expected) => {
    const base = runner.withProperties(properties);
    const conditions = [anyOf(a, b), allOf(a, b), not(a)].map(Conditional);
    expect(await Promise.all(conditions.map((condition) => matches(condition, base)))).toEqual(expected);
  });

  test('a miss of anyOf gives every reason and every remedy', async () => {
    expect(await verdict(anyOf(a, ConditionalOnBean(Mailer)))).toEqual({
      matched: false,
      reason: 'the property a is not set and no bean provides Mailer',
      remedy: 'Set a, or declare a bean that provides Mailer',
    });
  });

  test('nest, and take profiles, bean conditions and functions', async () => {
    const condition = allOf(
      not(Profile('test')),
      anyOf(ConditionalOnBean(Mailer), () => false),
    );
    const base = withMailers({ smtp: {} });
    expect(await matches(condition, base)).toBe(true);
    expect(await matches(condition, base.withProfiles('test'))).toBe(false);
    expect(await matches(condition)).toBe(false);
  });
});

test('packages are asked about before properties, and nothing is asked after a miss', async () => {
  @Component()
  @ConditionalOnBean(Mailer)
  @ConditionalOnProperty('a')
  @ConditionalOnPackage('jest')
  class Guarded {}

  const report = await runner.withUserClasses(Guarded).run((run) => run.report);
  expect(report.notMatched[0]!.outcomes.map(({ reason }) => reason)).toEqual([
    'the package jest is installed',
    'the property a is not set',
  ]);
});
