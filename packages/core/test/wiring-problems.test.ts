import {
  Bean,
  Component,
  Configuration,
  Inject,
  lazy,
  Lifecycle,
  Listener,
  PostConstruct,
  provider,
  token,
} from '@vernal/core';
import { contextOf, failureOf, problemOf, problemsOf, start } from './support/context.js';

abstract class Mailer {}

describe('the plan', () => {
  it('reports every problem in one error, those of lazy and scoped beans too, before any bean is built', async () => {
    const built = jest.fn();
    const SELF = token('self');
    @Component({ name: 'twice' })
    class Fine {
      constructor() {
        built();
      }
    }
    @Component({ name: 'twice' })
    class AlsoFine extends Fine {}
    @Component({ lazy: true })
    class Missing {
      constructor(_mailer: Mailer) {}
    }
    @Component({ scope: 'request' })
    class Ambiguous {
      constructor(_fine: Fine) {}
    }
    @Component({ scope: 'prototype' })
    class Erased {
      constructor(_options: { size: number }) {}
    }
    @Component({ provides: [SELF], dependsOn: SELF })
    class Cyclic {}
    const problems = await problemsOf([Fine, AlsoFine, Missing, Ambiguous, Erased, Cyclic]);

    expect(problems.map((problem) => Reflect.get(problem, 'code'))).toEqual([
      'DUPLICATE_BEAN_NAME',
      'NO_SUCH_BEAN',
      'AMBIGUOUS_BEAN',
      'ERASED_TYPE',
      'CIRCULAR_DEPENDENCY',
    ]);
    expect(built).not.toHaveBeenCalled();
  });

  it('is plain data that can be had without building anything, and then started', async () => {
    const built = jest.fn();
    @Component({ lazy: true })
    class Clock {}
    @Component({ inject: [Clock, provider(Clock)] })
    class Shop {
      constructor(_now: Clock, _later: () => Clock) {
        built();
      }
    }
    const context = contextOf([Shop, Clock]);
    const graph = await context.plan();
    const [shop, clock] = graph.beans.slice(-2);

    expect(JSON.parse(JSON.stringify(graph))).toEqual(graph);
    expect(clock).toMatchObject({ name: 'clock', kind: 'class', scope: 'singleton', lazy: true, tokens: ['Clock'] });
    expect(shop!.dependencies).toEqual([
      { id: clock!.id, point: 'constructor parameter 1', deferred: false },
      { id: clock!.id, point: 'constructor parameter 2', deferred: true },
    ]);
    expect(built).not.toHaveBeenCalled();
    await context.refresh();
    expect(built).toHaveBeenCalledTimes(1);
  });

  it('can be had while a bean is missing, which still fails the start', async () => {
    class Mailer {}
    @Component()
    class Clock {}
    @Component({ inject: [Mailer, Clock] })
    class Shop {
      constructor(_mailer: Mailer, _clock: Clock) {}
    }
    const context = contextOf([Shop, Clock]);
    const [shop, clock] = (await context.plan({ allowProblems: true })).beans.slice(-2);

    expect(shop!.dependencies).toEqual([{ id: clock!.id, point: 'constructor parameter 2', deferred: false }]);
    await expect(context.plan()).rejects.toThrow('Mailer');
    await expect(context.refresh()).rejects.toThrow('Mailer');
  });

  it('refuses definitions that cannot work', async () => {
    @Component({ scope: 'session' })
    class UnknownScope {}
    @Lifecycle()
    @Component({ scope: 'prototype' })
    class Transient {
      start() {}
      stop() {}
    }
    @Component({ provides: [undefined as never] })
    class Provider {}
    class Deaf {}
    Listener()(Deaf as never);

    expect((await problemsOf([UnknownScope, Transient, Provider, Deaf])).map(({ message }) => message)).toEqual([
      expect.stringContaining('has the scope "session", which is not registered'),
      expect.stringContaining('must be a singleton'),
      expect.stringContaining('provides something that is no class or token'),
      expect.stringContaining('needs a method onApplicationEvent'),
    ]);
  });
});

describe('a missing bean', () => {
  it('names who needs it, where, and a near match, but no line of code that was compiled in memory', async () => {
    @Component()
    class SmtpMailer {}
    @Component()
    class OrderService {
      constructor(_smtp: SmtpMailer, _mailer: Mailer) {}
    }
    @Component()
    class Checkout {
      constructor(_orders: OrderService) {}
    }

    expect((await problemOf([Checkout, OrderService, SmtpMailer])).message).toBe(
      'OrderService needs a Mailer (constructor parameter 2), and no bean provides one. ' +
        `A near match is "smtpMailer", SmtpMailer (${__filename}). ` +
        `Needed by Checkout -> OrderService. See ${__filename}.`,
    );
  });

  it('suggests the nearest name', async () => {
    const context = await start([class Warehouse {}]);
    expect(() => context.getBean('warehuose')).toThrow('A near match is "warehouse"');
  });

  it.each([
    ...['an Order', 'a Mailer', 'a User', 'an Updater', 'a Unit', 'an Uninstaller', 'a UsageMeter', 'a EuroRate'],
    ...['a OneTimeCode', 'an OnboardingFlow', 'an HourlyJob', 'a Host', 'an R', 'a B', 'a U', 'an S3Client'],
    ...['an SMTPClient', 'an HTTPServer', 'an XMLParser', 'an SQLClient', 'a URLParser', 'a UUID', 'a JSONCodec'],
    ...['an API_KEY', 'a MAILER', 'a REDIS_URL', 'a USER_ID', 'an IMailer', 'a port', 'an origin'],
  ])('is called %s', async (phrase) => {
    const context = await start([]);
    expect(() => context.getBean(token(phrase.split(' ')[1]!))).toThrow(`asked for ${phrase},`);
  });
});

describe('an erased type', () => {
  it.each([
    [Object, 'an interface'],
    [Function, 'import type'],
    [undefined, 'import cycle'],
    [String, "@Value('${key}')"],
    [Array, 'all(TheType)'],
  ])('emitted as %p is never looked up, and hints at %s', async (emitted, hint) => {
    class Shop {
      constructor(_first: Mailer, _second: unknown) {}
    }
    Reflect.defineMetadata('design:paramtypes', [Mailer, emitted], Shop);
    const context = contextOf([Shop]).registerInstance(Mailer, {});
    if (emitted) context.registerInstance<unknown>(emitted, 'bait');
    const { message } = await failureOf(context.refresh());

    expect(message).toContain("The type of Shop's constructor parameter 2 is unknown");
    expect(message).toContain(hint);
  });

  it('is reported for a class without decorators, and for @Inject of an undefined class', async () => {
    class Undecorated {
      constructor(_mailer: Mailer) {}
    }
    @Component()
    class InCycle {
      @Inject(undefined) mailer!: Mailer;
    }

    expect(await problemsOf([Undecorated, InCycle])).toMatchObject([
      { erasure: 'no-metadata' },
      { erasure: 'undefined', site: { point: 'field mailer' } },
    ]);
  });
});

describe('a cycle', () => {
  const [EGG, HEN] = [token<object>('egg'), token<object>('hen')];

  @Component({ provides: [HEN] })
  class Hen {
    constructor(@Inject(EGG) readonly egg: object) {}
  }
  @Component({ provides: [EGG] })
  class FieldEgg {
    @Inject(HEN) hen!: Hen;
    henAtInit: unknown;
    @PostConstruct()
    async init() {
      this.henAtInit = this.hen;
    }
  }

  it('shows the whole path', async () => {
    @Configuration()
    class Farm {
      @Bean(EGG, { dependsOn: 'nest' })
      egg() {
        return {};
      }
      @Bean({ name: 'nest' })
      nest(_hen: Hen) {
        return {};
      }
    }
    const problem = await problemOf([Hen, Farm], { allowCircularReferences: true });

    expect(problem.message).toContain('Hen -> Farm.egg -> Farm.nest -> Hen.');
    expect(problem).toMatchObject({
      cycle: [{ point: 'constructor parameter 1' }, { point: 'dependsOn' }, { point: 'parameter 1' }],
    });
  });

  it('is broken by lazy or provider', async () => {
    @Component({ provides: [EGG], inject: [lazy(() => Hen), provider(Hen)] })
    class Egg {
      constructor(
        readonly hen: Hen,
        readonly getHen: () => Hen,
      ) {}
    }
    const egg = (await start([Hen, Egg])).getBean(Egg);

    expect(egg.hen.egg).toBe(egg);
    expect(egg.getHen().egg).toBe(egg);
  });

  it('is reported when a constructor closes it by calling its provider', async () => {
    @Component({ provides: [EGG], inject: [provider(Hen)] })
    class Egg {
      constructor(getHen: () => Hen) {
        getHen();
      }
    }
    await expect(start([Hen, Egg])).rejects.toThrow('cycle: Egg -> Hen -> Egg');
  });

  it('through a field is refused by default, with the setting that allows it', async () => {
    expect((await problemOf([Hen, FieldEgg])).message).toContain('vernal.main.allow-circular-references');
  });

  it.each([{ allowCircularReferences: true }, { settings: { 'vernal.main.allow-circular-references': true } }])(
    'through a field starts with %j',
    async (options) => {
      const context = await start([Hen, FieldEgg], options);

      expect(context.getBean(Hen).egg).toBe(context.getBean(FieldEgg));
      expect(context.getBean(FieldEgg).henAtInit).toBe(context.getBean(Hen));
    },
  );

  it('is never allowed through a prototype', async () => {
    @Component({ scope: 'prototype' })
    class FreshEgg extends FieldEgg {}

    expect(await problemOf([Hen, FreshEgg], { allowCircularReferences: true })).toMatchObject({
      code: 'CIRCULAR_DEPENDENCY',
    });
  });

  it('fails where a post-processor replaces a bean that the others already hold', async () => {
    const context = contextOf([Hen, FieldEgg], { allowCircularReferences: true });
    context.beanFactory.addBeanPostProcessor({ postProcessAfterInitialization: (bean) => ({ bean }) });

    await expect(context.refresh()).rejects.toThrow('it was replaced after other beans of its cycle');
  });
});
