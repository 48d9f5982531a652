import {
  ApplicationContext,
  Bean,
  Component,
  composeDecorators,
  Configuration,
  Environment,
  type ImportContext,
  Inject,
  Listener,
  Logger,
  PostConstruct,
  Profile,
  Repository,
  Service,
  token,
  UsageError,
} from '@vernal/core';
import { contextOf, problemOf, start } from './support/context.js';

describe('components', () => {
  it('builds each once, from its constructor types, whatever the order of registration', async () => {
    @Repository()
    class Orders {}
    @Service
    class Billing {
      constructor(readonly orders: Orders) {}
    }
    @Component
    class Checkout {
      constructor(
        readonly billing: Billing,
        readonly orders: Orders,
      ) {}
    }
    const context = await start([Checkout, Orders, Billing, Orders]);

    expect(context.getBean(Checkout).billing).toBe(context.getBean(Billing));
    expect(context.getBean(Checkout).orders).toBe(context.getBean(Billing).orders);
    expect(context.getBeans(Orders)).toHaveLength(1);
  });

  it('is found by the classes it extends and the tokens it or they provide', async () => {
    const CLOCK = token<object>('Clock');
    abstract class Source {}
    @Component({ provides: [CLOCK] })
    class Clock extends Source {}
    @Component()
    class AtomicClock extends Clock {}
    const context = await start([AtomicClock]);

    for (const key of [Source, Clock, CLOCK]) expect(context.getBean(key)).toBe(context.getBean(AtomicClock));
  });

  it('tells tokens apart by identity, not by description', async () => {
    const [first, second] = [token<number>('port'), token<number>('port')];
    const context = contextOf().registerInstance(first, 1).registerInstance(second, 2);
    await context.refresh();

    expect([context.getBean(first), context.getBean(second)]).toEqual([1, 2]);
  });

  it('can inject the context, its environment and a logger named after the class', async () => {
    @Component()
    class Curious {
      constructor(
        readonly context: ApplicationContext,
        readonly environment: Environment,
        readonly logger: Logger,
      ) {}
    }
    const context = await start([Curious]);

    expect(context.getBean(Curious).context).toBe(context);
    expect(context.getBean(Curious).environment).toBe(context.environment);
    expect(context.getBean(Curious).logger).toMatchObject({ name: 'Curious' });
  });
});

describe('names', () => {
  const namesake = (options = {}) => {
    @Component(options)
    class Store {}
    return Store;
  };

  it('default to the class or the method, and a given one may have aliases', async () => {
    @Component()
    class OrderService {}
    @Configuration({ name: ['setup', 'config'] })
    class Setup {
      @Bean()
      startDate(): Date {
        return new Date(0);
      }
    }
    const context = await start([OrderService, Setup]);

    expect(context.getBean('orderService')).toBeInstanceOf(OrderService);
    expect(context.getBean('startDate')).toEqual(new Date(0));
    expect(context.getBean('config')).toBe(context.getBean('setup'));
  });

  it('may repeat by default, which makes a lookup by name ambiguous even if one is primary', async () => {
    const [First, Second] = [namesake({ primary: true }), namesake()];
    const context = await start([First, Second]);

    expect(context.getBean(Second)).toBeInstanceOf(Second);
    expect(() => context.getBean('store')).toThrow(expect.objectContaining({ code: 'AMBIGUOUS_BEAN' }));
  });

  it('prefer a given name to default ones', async () => {
    const Given = namesake({ name: 'store' });
    expect((await start([namesake(), Given, namesake()])).getBean('store')).toBeInstanceOf(Given);
  });

  it('clash when given twice, unless overriding lets the last one win', async () => {
    const classes = [namesake({ name: 'main' }), namesake({ name: ['other', 'main'] })];
    expect(await problemOf(classes)).toMatchObject({ code: 'DUPLICATE_BEAN_NAME', beanName: 'main' });

    const context = await start(classes, { allowBeanDefinitionOverriding: true });
    expect(context.getBean('main')).toBeInstanceOf(classes[1]);
    expect(context.containsBean(classes[0]!)).toBe(false);
  });
});

describe('imports', () => {
  @Component()
  class Shared {}

  it('come before their importer, count once, and may be plain classes', async () => {
    class Plain {}
    @Configuration({ imports: [Shared, Plain] })
    class Left {}
    @Configuration({ imports: [Left, Shared] })
    class Root {}
    const { beanFactory } = await start([Root]);

    expect(beanFactory.getBeanDefinitionNames().slice(2)).toEqual(['shared', 'plain', 'left', 'root']);
  });

  it('may be chosen by a selector, and a deferred one chooses last', async () => {
    class Late {}
    class ByProperty {
      async selectImports({ environment }: ImportContext) {
        return environment.getProperty('shared', Boolean) ? [Shared] : [];
      }
    }
    @Configuration({ imports: [{ deferred: true, selectImports: () => [Late] }, ByProperty] })
    class Root {}
    const { beanFactory } = await start([Root], { settings: { shared: true } });

    expect(beanFactory.getBeanDefinitionNames().slice(2)).toEqual(['shared', 'root', 'late']);
  });

  it('are refused in a cycle', async () => {
    @Configuration({ imports: [{ selectImports: () => [Second] }] })
    class First {}
    @Configuration({ imports: [First] })
    class Second {}

    await expect(start([First])).rejects.toThrow('imports itself: First -> Second -> First');
  });

  it('are refused when undefined', async () => {
    @Configuration({ imports: [undefined as never] })
    class Root {}

    await expect(start([Root])).rejects.toThrow(/Root .* imports undefined, which usually means an import cycle/);
  });
});

describe('decorators', () => {
  it('compose into one', async () => {
    const DevJob = (name: string) => composeDecorators(Component({ name }), Profile('dev'));
    @DevJob('nightly')
    class Job {}

    expect((await start([Job])).containsBean(Job)).toBe(false);
    expect((await start([Job], { settings: { 'vernal.profiles.active': 'dev' } })).containsBean('nightly')).toBe(true);
  });

  it('keep, when composed, what one of them puts in place of a method or a class', async () => {
    const Doubled = (_owner: object, _name: string, { value }: PropertyDescriptor) => ({ value: () => 2 * value() });
    const Marked = (Base: new () => object) =>
      class extends Base {
        marked = true;
      };
    @composeDecorators(Configuration({ name: 'numbers' }), Marked)
    class Numbers {
      @composeDecorators(Bean({ name: 'answer' }), Doubled, Doubled)
      answer(): number {
        return 10;
      }
    }
    const context = await start([Numbers]);

    expect(context.getBean('answer')).toBe(40);
    expect(context.getBean('numbers')).toMatchObject({ marked: true });
  });

  it.each([
    ['@Bean belongs on a method, but is on a class (Odd)', () => (Bean() as never as ClassDecorator)(class Odd {})],
    ['@Inject cannot set the static field shared', () => Inject()(class {}, 'shared')],
    ['@PostConstruct cannot be on the static init', () => PostConstruct()(class {}, 'init', { value() {} })],
    ['takes its name as an option', () => Bean('pool' as never)({}, 'make', { value() {} })],
    ['Look for an import cycle', () => Listener(undefined as never)({}, 'on', { value() {} })],
  ])('refuse misuse: %s', (message, misuse) => {
    expect(misuse).toThrow(UsageError);
    expect(misuse).toThrow(message);
  });

  it('are refused on a method where they would do nothing', async () => {
    @Component()
    class Audit {
      @Profile('dev')
      @Listener()
      record() {}
    }
    @Component()
    class Setter {
      setAudit(@Inject(Audit) _audit: Audit) {}
    }

    expect((await problemOf([Audit])).message).toContain('has a condition on record(), where it would do nothing');
    expect((await problemOf([Setter])).message).toContain('has an injected parameter on setAudit()');
  });
});

it('refuses a name that is given as Spring takes it', () => {
  expect(() => Service('orders' as never)(class Orders {})).toThrow('@Service on Orders takes its name as an option');
});
