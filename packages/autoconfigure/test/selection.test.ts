import {
  AutoConfiguration,
  type AutoConfigurationOptions,
  ConditionalOnBean,
  ConditionalOnMissingBean,
  ConditionalOnProperty,
  ConditionsReport,
  EnableAutoConfiguration,
} from '@vernal/autoconfigure';
import {
  Bean,
  Component,
  Configuration,
  ConfigurationProperties,
  EnableConfigurationProperties,
  Property,
  token,
} from '@vernal/boot';
import { ContextRunner } from '@vernal/test';

const runner = new ContextRunner();
const Mailer = token<string>('Mailer');
const Mark = token<string>('Mark');

/** An auto-configuration of this name, with a default `Mailer` and an unconditional `Mark`, both holding the name. */
function define(name: string, options?: AutoConfigurationOptions) {
  @AutoConfiguration(options)
  class Defaults {
    @Bean(Mailer)
    @ConditionalOnMissingBean()
    mailer() {
      return name;
    }

    @Bean(Mark)
    mark() {
      return name;
    }
  }
  return Object.defineProperty(Defaults, 'name', { value: name });
}

const orderIn = (base: ContextRunner) => base.run(({ context }) => context.getBeans(Mark).join(''));
const mailersIn = (base: ContextRunner) => base.run(({ context }) => context.getBeans(Mailer));

describe('sorting', () => {
  test('goes by name, then by order', async () => {
    const [a, b, c] = [define('A', { order: 1 }), define('B'), define('C')];
    expect(await orderIn(runner.withAutoConfigurations(c, a, b))).toBe('BCA');
  });

  test('puts a class after its predecessors, whatever their order', async () => {
    const a = define('A');
    expect(await orderIn(runner.withAutoConfigurations(a, define('B'), define('C', { before: a, order: 9 })))).toBe(
      'CAB',
    );
    expect(await orderIn(runner.withAutoConfigurations(define('A', { after: ['B', 'Gone'] }), define('B')))).toBe('BA');
  });

  test('imports nothing that is only mentioned, but keeps the order that it passes on', async () => {
    const c = define('C');
    const a = define('A', { after: define('B', { after: c }) });
    expect(await orderIn(runner.withAutoConfigurations(a, c))).toBe('CA');
  });

  test('names the members of a cycle', async () => {
    const cycle = [
      define('A', { after: 'B' }),
      define('B', { after: 'C' }),
      define('C'),
      define('D', { after: 'A', before: 'C' }),
    ];
    await expect(
      runner.withAutoConfigurations(define('0', { after: 'A' }), ...cycle).run(() => {}),
    ).rejects.toMatchObject({
      code: 'AUTO_CONFIGURATION_CYCLE',
      members: ['A', 'B', 'C', 'D'],
      message: expect.stringContaining('A -> B -> C -> D -> A'),
    });
  });

  test('refuses a class that an import cycle left undefined', () => {
    expect(() => define('A', { after: [undefined as never] })).toThrow(/"after" on Defaults.*import cycle/);
  });
});

describe('rival defaults', () => {
  @Configuration()
  class Own {
    @Bean(Mailer)
    @ConditionalOnMissingBean()
    mailer() {
      return 'own';
    }
  }

  test('the earliest auto-configuration wins', async () => {
    expect(await mailersIn(runner.withAutoConfigurations(define('A'), define('B', { before: 'A' })))).toEqual(['B']);
  });

  test("the application's wins, also when it is registered last", async () => {
    expect(await mailersIn(runner.withAutoConfigurations(define('A')).withUserClasses(Own))).toEqual(['own']);
  });

  test("so does one that the application's deferred selector imports", async () => {
    const base = runner.withAutoConfigurations(define('A', { order: -1 }));
    expect(await mailersIn(base.withUserClasses({ deferred: true, selectImports: () => [Own] }))).toEqual(['own']);
  });

  test('the first method of one class wins', async () => {
    @AutoConfiguration
    class Two {
      @Bean(Mailer)
      @ConditionalOnMissingBean()
      smtp() {
        return 'smtp';
      }

      @Bean(Mailer)
      @ConditionalOnMissingBean()
      file() {
        return 'file';
      }
    }
    expect(await mailersIn(runner.withAutoConfigurations(Two))).toEqual(['smtp']);
  });

  test('those of two application classes are an error', async () => {
    @Component({ provides: [Mailer] })
    @ConditionalOnMissingBean(Mailer)
    class Rival {}
    await expect(mailersIn(runner.withUserClasses(Own, Rival))).rejects.toThrow(/Own.mailer.* and Rival.*step aside/);
  });
});

test('application code can ask about a bean that an auto-configuration supplies', async () => {
  @Component()
  @ConditionalOnBean(Mailer)
  class Newsletter {}
  const isOn = (base: ContextRunner) => base.run(({ context }) => context.containsBean(Newsletter));
  expect(await isOn(runner.withUserClasses(Newsletter))).toBe(false);
  expect(await isOn(runner.withUserClasses(Newsletter).withAutoConfigurations(define('A')))).toBe(true);
});

test('conditions that contradict each other show the loop', async () => {
  @AutoConfiguration()
  @ConditionalOnMissingBean('egg')
  class Hen {}

  @AutoConfiguration()
  @ConditionalOnBean(Hen)
  class Egg {}
  await expect(runner.withAutoConfigurations(Hen, Egg).run(() => {})).rejects.toThrow(/Hen.* -> Egg.* -> Hen/);
});

test('an imported auto-configuration is taken in with its importer, and can be excluded', async () => {
  @AutoConfiguration({ imports: [define('A')] })
  @ConditionalOnProperty('on')
  class Importer {}
  const base = runner.withAutoConfigurations(Importer);
  expect(await orderIn(base)).toBe('');
  expect(await orderIn(base.withProperties({ on: true }))).toBe('A');
  expect(await orderIn(base.withProperties({ on: true, 'vernal.autoconfigure.exclude': 'A' }))).toBe('');
});

test('what is switched off is never bound or built', async () => {
  @ConfigurationProperties('mail')
  class MailProperties {
    @Property(Number) port = 25;
  }

  @AutoConfiguration()
  @ConditionalOnMissingBean(Mailer)
  @EnableConfigurationProperties(MailProperties)
  class Mail {}
  const base = runner.withAutoConfigurations(Mail).withProperties({ 'mail.port': 'none' });
  await expect(mailersIn(base)).rejects.toThrow('mail.port');
  expect(await mailersIn(base.withBean(Mailer, 'own'))).toEqual(['own']);
});

describe('exclusion', () => {
  const [mail, sms] = [define('MailAutoConfiguration'), define('SmsAutoConfiguration')];
  const base = runner.withAutoConfigurations(mail, sms);

  test.each([[mail], ['MailAutoConfiguration']])('by a class that switches auto-configuration on', async (exclude) => {
    @EnableAutoConfiguration({ exclude })
    class Shop {}
    await base.withUserClasses(Shop).run(({ context, report, logs }) => {
      expect(context.getBeans(Mailer)).toEqual(['SmsAutoConfiguration']);
      expect(report.excluded).toEqual([{ name: 'MailAutoConfiguration', reason: 'Shop excludes it' }]);
      expect(logs).toEqual([]);
    });
  });

  test('by the property, which a missing-bean error quotes', async () => {
    @Component({ inject: [Mailer] })
    class Orders {
      constructor(readonly mailer: string) {}
    }
    const excluding = base.withProperties({
      'spring.autoconfigure.exclude': 'MailAutoConfiguration, SmsAutoConfiguration',
    });
    await expect(excluding.withUserClasses(Orders).run(() => {})).rejects.toThrow(
      /MailAutoConfiguration would provide it, but .*autoconfigure.exclude.* excludes it/,
    );
  });

  test.each(['MailAutoConfigurtion', 'org.acme.mail.MailAutoConfiguration'])('%s gets a warning', async (name) => {
    await base.withProperties({ 'vernal.autoconfigure.exclude': [name] }).run(({ context, logs }) => {
      expect(context.getBeans(Mark)).toHaveLength(2);
      expect(logs).toMatchObject([{ level: 'warn', message: expect.stringContaining(`excludes ${name}, but`) }]);
      expect(logs[0]!.message).toContain('Did you mean MailAutoConfiguration?');
    });
  });

  test('of classes that are not among the auto-configurations is an error that lists them', async () => {
    @EnableAutoConfiguration({ exclude: [Date, mail, define('Stranger')] })
    class Shop {}
    await expect(base.withUserClasses(Shop).run(() => {})).rejects.toMatchObject({
      code: 'INVALID_EXCLUSION',
      classes: ['Date', 'Stranger'],
    });
  });

  test.each(['vernal.autoconfigure.enabled', 'spring.boot.enableautoconfiguration'])(
    '%s switches all off',
    async (key) => {
      expect(await orderIn(base.withProperties({ [key]: false }))).toBe('');
    },
  );
});

describe('the conditions report', () => {
  @AutoConfiguration()
  @ConditionalOnProperty('sms.enabled', { matchIfMissing: true })
  @ConditionalOnProperty('sms.sender')
  class Sms {}

  const base = runner
    .withAutoConfigurations(Sms, define('Mail'), define('Fax'))
    .withProperties({ 'vernal.autoconfigure.exclude': 'Fax' });

  test('is a bean that holds plain data', async () => {
    const report = await base.run(({ context }) => context.getBean(ConditionsReport));
    expect(JSON.parse(JSON.stringify(report))).toEqual({
      matched: [{ name: 'Mail.mailer', outcomes: [{ matched: true, reason: 'no bean provides Mailer' }] }],
      notMatched: [
        {
          name: 'Sms',
          outcomes: [
            { matched: true, reason: 'the property sms.enabled is not set' },
            { matched: false, reason: 'the property sms.sender is not set', remedy: 'Set sms.sender' },
          ],
        },
      ],
      excluded: [{ name: 'Fax', reason: expect.stringContaining('vernal.autoconfigure.exclude') }],
      unconditional: ['Mail'],
    });
  });

  test('prints each section, the miss first', async () => {
    expect(await runner.withAutoConfigurations(Sms, define('Mail')).run(({ report }) => String(report))).toBe(
      `Conditions report

Matched:
  Mail.mailer
    - no bean provides Mailer

Not matched:
  Sms
    - did not match: the property sms.sender is not set
    - matched: the property sms.enabled is not set

Excluded:
  None

Unconditional:
  Mail`,
    );
  });
});
