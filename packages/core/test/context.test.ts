import {
  all,
  ApplicationContext,
  Bean,
  Component,
  Configuration,
  ContextStateError,
  Inject,
  Logger,
  Profile,
  token,
  UsageError,
  Value,
} from '@vernal/core';
import { format } from 'node:util';
import { contextOf, problemOf, start } from './support/context.js';

abstract class Store {}
class Disk extends Store {
  isClosed = false;
  [Symbol.dispose] = () => (this.isClosed = true);
}
class Memory extends Store {}
@Component()
class Shop {
  constructor(readonly store: Store) {}
}

describe('a context', () => {
  it('gives only registered instances before refresh(), and nothing after close()', async () => {
    const context = contextOf([Disk]).registerInstance('answer', 42);
    expect([context.state, context.getBean('answer'), await context.getBeanAsync('answer')]).toEqual(['new', 42, 42]);
    expect(() => context.getBean(Disk)).toThrow('Disk cannot be had before refresh()');

    await context.refresh();
    expect([context.state, context.getBean(Disk).isClosed]).toEqual(['running', false]);

    await context.close();
    expect(() => context.getBean(Disk)).toThrow('the context is closed');
    expect(() => context.getBeans(Disk)).toThrow('the context is closed');
    await expect(context.getBeanAsync('answer')).rejects.toThrow('the context is closed');
  });

  it('refreshes once, and takes no definition afterwards', async () => {
    const context = await start([]);

    await expect(context.refresh()).rejects.toThrow(ContextStateError);
    expect(context.state).toBe('running');
    expect(() => context.register(Disk)).toThrow(ContextStateError);
    expect(() => context.registerInstance('late', 1)).toThrow(ContextStateError);
    expect(() => context.addBeanFactoryPostProcessor({ postProcessBeanFactory() {} })).toThrow(ContextStateError);
  });

  it('does not lose a class that is registered just after refresh() was called', async () => {
    const context = contextOf([Shop]);
    const refreshing = context.refresh();
    context.register(Disk);
    await refreshing;

    expect(context.getBean(Shop).store).toBeInstanceOf(Disk);
  });

  it('explains a key or a class that is undefined', async () => {
    const context = await start([]);

    expect(() => context.getBean(undefined as never)).toThrow(/given undefined, .* import cycle/);
    expect(() => contextOf().registerInstance(undefined as never, 1)).toThrow(UsageError);
    await expect(start([undefined as never])).rejects.toThrow(/register undefined, .* import cycle/);
  });

  it('shares nothing with another that has the same classes', async () => {
    const [first, second] = await Promise.all([start([Shop, Disk]), start([Shop, Disk])]);
    first.beanFactory.getBeanDefinition(Disk).scope = 'prototype';
    await first.close();

    expect(second.getBean(Disk).isClosed).toBe(false);
    expect(second.beanFactory.getBeanDefinition(Disk).scope).toBe('singleton');
  });

  it('leaves no listener on the process, after a thousand in a row', async () => {
    const before = process.listenerCount('beforeExit');
    for (let round = 0; round < 1000; round++) {
      const context = new ApplicationContext().register(Shop, Disk);
      await context.refresh();
      await context.close();
    }
    expect(process.listenerCount('beforeExit')).toBe(before);
  });

  it('logs to the console from info up, where it is given no logger', async () => {
    const [info, debug] = [jest.spyOn(console, 'info').mockImplementation(), jest.spyOn(console, 'debug')];
    @Component()
    class Chatty {
      constructor(logger: Logger) {
        logger.debug('hidden');
        logger.info('100%s sure');
      }
    }
    await start([Chatty], { getLogger: undefined });
    const lines = [...info.mock.calls, ...debug.mock.calls].map((args) => format(...args));
    jest.restoreAllMocks();

    expect(lines).toEqual(['Chatty: 100%s sure']);
  });

  it('tells an ApplicationStartup of each phase and each bean', async () => {
    const open = new Set<unknown>();
    const steps: Record<string, unknown>[] = [];
    const record = (name: string, tags = {}) => {
      const step = { name, ...tags };
      steps.push(step);
      open.add(step);
      return { end: () => void open.delete(step) };
    };
    await start([Shop, Disk], { startup: { start: record } });
    const [disk, shop] = ['Disk', 'Shop'].map((label) => steps.find(({ bean }) => bean === label));

    expect(steps.map(({ name }) => name)).toEqual(expect.arrayContaining(['collect', 'plan', 'singletons']));
    expect(shop).toMatchObject({ name: 'bean', needs: [disk!.id] });
    expect(open.size).toBe(0);
  });
});

describe('a child context', () => {
  it("sees its parent's beans and settings, is not seen by it, and closes alone", async () => {
    @Component()
    class Branch extends Shop {
      @Value('${town}') town!: string;
      @Inject() context!: ApplicationContext;
      @Bean(token('handed on'))
      handOn() {
        return this.store;
      }
    }
    const parent = await start([Disk], { settings: { town: 'York' } });
    const child = await start([Branch], { parent });

    expect(child.getBean(Branch).store).toBe(parent.getBean(Disk));
    expect(child.getBean(Branch).town).toBe('York');
    expect(child.getBean(Branch).context).toBe(child);
    expect([child.containsBean(Disk), parent.containsBean(Branch)]).toEqual([true, false]);
    await child.close();
    expect(parent.getBean(Disk).isClosed).toBe(false);
  });

  it('pools both levels for injection, but looks up its own first and lists only its own', async () => {
    @Component()
    class Census {
      @Inject(all(Store)) stores!: Store[];
    }
    const parent = await start([Disk]);
    const child = await start([Memory, Census], { parent });

    expect(child.getBean(Census).stores).toEqual([expect.any(Memory), expect.any(Disk)]);
    expect(child.getBean(Store)).toBeInstanceOf(Memory);
    expect(child.getBeans(Store)).toEqual([expect.any(Memory)]);
    expect(await problemOf([Memory, Shop], { parent })).toMatchObject({ code: 'AMBIGUOUS_BEAN' });
  });

  it.each([{ name: 'store' }, { primary: true }])("wins over its parent's bean where both have %j", async (options) => {
    @Component(options)
    class Above extends Store {}
    @Component(options)
    class Below extends Store {}
    const child = await start([Below, Shop], { parent: await start([Above]) });

    expect(child.getBean(Shop).store).toBeInstanceOf(Below);
  });

  it('needs a parent that has been refreshed and is not closed', async () => {
    const parent = contextOf([Disk]);
    const child = contextOf([], { parent });
    await expect(child.refresh()).rejects.toThrow('Refresh the parent context');
    await parent.refresh();
    await child.refresh();
    child.getBean(Disk);
    await parent.close();

    expect(child.state).toBe('closed');
    expect(() => child.getBean(Disk)).toThrow('the context is closed');
  });
});

describe('an override', () => {
  it('takes the place of a bean under all its tokens, and the original is never built', async () => {
    @Configuration()
    class Storage {
      @Bean()
      disk(@Value('${not.set}') _path: string): Disk {
        throw new Error('built');
      }
    }
    const fake = new Disk();
    const context = contextOf([Storage, Shop]);
    context.beanFactory.override('disk', { useValue: fake });
    await context.refresh();

    expect(context.getBean(Shop).store).toBe(fake);
  });

  it('may be a class, and may stand for a bean that is switched off', async () => {
    @Profile('production')
    class Cloud extends Store {}
    const context = contextOf([Cloud, Shop]);
    context.beanFactory.override(Store, { useClass: Memory });
    await context.refresh();

    expect(context.getBean(Shop).store).toBe(context.getBean(Memory));
  });

  it('that matches nothing fails the start', async () => {
    const context = contextOf();
    context.beanFactory.override(Store, { useClass: Memory });

    await expect(context.refresh()).rejects.toThrow('The override of Store matches no bean');
  });
});

describe('getBean(name, type)', () => {
  class Mailer {}
  class Printer {}
  const started = async () => {
    const context = new ApplicationContext().register(Mailer, Printer);
    await context.refresh();
    return context;
  };

  it('gives the bean of that name and type', async () => {
    const context = await started();
    expect(context.getBean('mailer', Mailer)).toBe(context.getBean(Mailer));
    expect(await context.getBeanAsync('printer', Printer)).toBe(context.getBean(Printer));
  });

  it('refuses a bean that has the name but another type', async () => {
    const context = await started();
    expect(() => context.getBean('mailer', Printer)).toThrow(/Printer.*mailer|mailer.*Printer/);
    await expect(context.getBeanAsync('mailer', Printer)).rejects.toMatchObject({ code: 'NO_SUCH_BEAN' });
  });
});
