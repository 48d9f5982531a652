import {
  type ApplicationContext,
  Bean,
  type BeanOptions,
  Component,
  Configuration,
  Inject,
  PostConstruct,
  PreDestroy,
  provider,
  token,
} from '@vernal/core';
import { contextOf, failureOf, forever, logged, start, tick } from './support/context.js';

const log: string[] = [];
const note = (entry: string) => () => void log.push(entry);
beforeEach(() => (log.length = 0));

/** What is logged while a context with one factory-made bean starts and closes. */
async function lifeOf(bean: object, options?: Omit<BeanOptions, 'inject'>) {
  const context = contextOf();
  context.beanFactory.registerFactory('bean', () => bean, options);
  await context.refresh();
  await context.close();
  return log.splice(0);
}

describe('hooks', () => {
  it('run in a fixed order, each awaited, and destruction acts on the original', async () => {
    class Clock {}
    class Base {
      @PostConstruct()
      async baseInit() {
        await tick();
        log.push('base @PostConstruct');
      }
      @PreDestroy()
      baseDestroy() {
        log.push('base @PreDestroy');
      }
    }
    class Service extends Base {
      context?: ApplicationContext;
      @Inject(Clock)
      set clock(_: Clock) {
        log.push('field');
      }
      setBeanName(name: string) {
        log.push(`name ${name}`);
      }
      setApplicationContext(context: ApplicationContext) {
        this.context = context;
        log.push('context');
      }
      @PostConstruct()
      init() {
        log.push('@PostConstruct');
      }
      @PreDestroy()
      async destroy() {
        await tick();
        log.push('@PreDestroy');
      }
      afterPropertiesSet = note('afterPropertiesSet');
      open = note('initMethod');
      [Symbol.asyncDispose] = note('asyncDispose');
      [Symbol.dispose] = note('dispose');
      end = note('destroyMethod');
    }
    @Configuration()
    class Setup {
      @Bean({ initMethod: 'open', destroyMethod: 'end' })
      service(): Service {
        return new Service();
      }
    }
    const context = contextOf([Setup, Clock]);
    context.beanFactory.addBeanPostProcessor({
      postProcessBeforeInitialization: (bean) => void (bean instanceof Service && log.push('before')),
      postProcessAfterInitialization: (bean) => (bean instanceof Service ? { context: bean.context } : bean),
    });
    await context.refresh();
    expect(context.getBean(Service)).not.toBeInstanceOf(Service);
    expect(context.getBean(Service).context).toBe(context);
    await context.close();

    expect(log).toEqual([
      ...['field', 'name service', 'context', 'before'],
      ...['base @PostConstruct', '@PostConstruct', 'afterPropertiesSet', 'initMethod'],
      ...['@PreDestroy', 'base @PreDestroy', 'asyncDispose', 'destroyMethod'],
    ]);
  });

  it('run once where several mechanisms name one method, or a subclass overrides it', async () => {
    class Base {
      @PostConstruct()
      afterPropertiesSet() {
        log.push('base');
      }
      @PreDestroy()
      close() {
        log.push('close');
      }
    }
    class Service extends Base {
      @PostConstruct()
      override afterPropertiesSet() {
        log.push('init');
      }
    }

    expect(await lifeOf(new Service(), { initMethod: 'afterPropertiesSet' })).toEqual(['init', 'close']);
  });

  it('fail the start where a named one is missing', async () => {
    await expect(lifeOf({}, { initMethod: 'open' })).rejects.toThrow('its initMethod is "open", but it has no such');
    await expect(lifeOf({}, { destroyMethod: 'end' })).rejects.toThrow('its destroyMethod is "end"');
  });

  it('are not run on a registered instance, and only init hooks on a prototype', async () => {
    @Component({ scope: 'prototype' })
    class Job {
      afterPropertiesSet = note('init');
      [Symbol.dispose] = note('dispose');
    }
    const context = contextOf([Job]).registerInstance('given', new Job());
    await context.refresh();
    context.getBean('job');
    context.getBean('job');
    await context.close();

    expect(log).toEqual(['init', 'init']);
  });

  it('include afterSingletonsInstantiated, once every singleton is ready', async () => {
    class First {
      afterSingletonsInstantiated() {
        log.push('all there');
      }
    }
    class Slow {
      afterPropertiesSet = () => tick().then(note('slow'));
    }
    await start([First, Slow]);

    expect(log).toEqual(['slow', 'all there']);
  });
});

describe('an inferred destroy method', () => {
  const [close, shutdown] = [note('close'), note('shutdown')];

  it.each([
    ['is close', { close, shutdown }, ['close']],
    ['else shutdown', { shutdown }, ['shutdown']],
    ['takes no argument', { close: (_id: number) => close(), shutdown }, ['shutdown']],
    ['yields to a disposal symbol', { close, [Symbol.dispose]: note('dispose') }, ['dispose']],
  ])('%s', async (_, bean, expected) => {
    expect(await lifeOf(bean)).toEqual(expected);
  });

  it('is switched off by an empty name, and never applies to a component', async () => {
    class Door {
      close = close;
    }
    await (await start([Door])).close();

    expect(await lifeOf({ close }, { destroyMethod: '' })).toEqual([]);
  });
});

describe('closing', () => {
  class Noting {
    async [Symbol.asyncDispose]() {
      log.push(`${this.constructor.name} begins`);
      await tick();
      log.push(`${this.constructor.name} ends`);
    }
  }
  const oneByOne = (...names: string[]) => names.flatMap((name) => [`${name} begins`, `${name} ends`]);

  it('destroys a bean fully before what it needs, through dependsOn or a provider too', async () => {
    @Component({ lazy: true })
    class Late extends Noting {}
    @Component({ inject: [provider(Late)] })
    class User extends Noting {
      constructor(readonly late: () => Late) {
        super();
      }
    }
    @Component({ dependsOn: User })
    class Top extends Noting {}
    const context = await start([Top, Late, User]);
    context.getBean(User).late();
    await context.close();

    expect(log).toEqual(oneByOne('Top', 'User', 'Late'));
  });

  it('runs once, however often and however it is asked for', async () => {
    const context = await start([Noting]);
    await Promise.all([context.close(), context[Symbol.asyncDispose](), context.closed]);
    await context.close();

    expect(log).toEqual(oneByOne('Noting'));
    expect(context.state).toBe('closed');
  });

  it('goes on past hooks that throw, reject or overrun, and reports each', async () => {
    class Unruly {
      @PreDestroy()
      hangs() {
        return forever();
      }
      @PreDestroy()
      rejects() {
        return Promise.reject(new Error('no'));
      }
      @PreDestroy()
      throws() {
        throw 'text';
      }
    }
    class Last {
      [Symbol.dispose] = note('last');
    }
    const context = await start([Last, Unruly], { shutdownTimeout: 5 });
    await context.close();

    expect(log).toEqual(['last']);
    expect(logged).toEqual([
      "Unruly's throws() failed: text",
      "Unruly's rejects() failed: no",
      "Unruly's hangs() did not finish within 5 ms.",
    ]);
    expect(context.shutdownProblems.map(({ message }) => message)).toEqual(logged);
  });

  it('lets a destroy hook use beans that exist, and create a lazy one', async () => {
    const [LAZY, READY] = [token('lazy'), token('ready')];
    const context = contextOf();
    context.beanFactory.registerFactory(LAZY, () => 'lazy', { lazy: true });
    context.beanFactory.registerFactory(READY, () => 'ready');
    context.beanFactory.registerFactory('user', () => ({
      close: () => [READY, LAZY].forEach((key) => log.push(String(context.getBean(key)))),
    }));
    await context.refresh();
    await context.close();

    expect(log).toEqual(['ready', 'lazy']);
    expect(logged).toEqual([]);
  });
});

describe('lazy beans', () => {
  @Component({ lazy: true })
  class Report {
    afterPropertiesSet = note('init');
    [Symbol.dispose] = note('dispose');
  }

  it('are created on first use, once, and destroyed only if they were', async () => {
    await (await start([Report])).close();
    expect(log).toEqual([]);

    const context = await start([Report]);
    expect(context.getBean(Report)).toBe(context.getBean('report'));
    await context.close();
    expect(log).toEqual(['init', 'dispose']);
  });

  it('are created at the start where an eager bean needs them', async () => {
    @Component({ dependsOn: 'report' })
    class Eager {}
    await start([Eager, Report]);

    expect(log).toEqual(['init']);
  });

  it('are the default under lazyInitialization', async () => {
    @Component({ lazy: false })
    class Eager {
      afterPropertiesSet = note('eager');
    }
    class Ordinary extends Report {}
    await start([Ordinary, Eager], { lazyInitialization: true });

    expect(log).toEqual(['eager']);
  });

  it('may fail without harming the context, and are tried again', async () => {
    const make = jest.fn().mockRejectedValueOnce(new Error('not yet')).mockResolvedValue('there');
    const context = contextOf();
    context.beanFactory.registerFactory('flaky', make, { lazy: true });
    await context.refresh();

    expect((await failureOf(context.getBeanAsync('flaky'))).message).toBe('flaky failed in its factory: not yet');
    expect(await context.getBeanAsync('flaky')).toBe('there');
  });
});
