import { Component, ContextClosedEvent, Lifecycle, Listener, PostConstruct, PreDestroy, token } from '@vernal/core';
import type { Token } from '@vernal/core';
import { contextOf, logged, start, tick } from './support/context.js';

/** Like a query builder, it does its work when it is awaited. */
function query(work: () => unknown) {
  return { then: (resolve: () => void, reject: () => void) => tick().then(work).then(resolve, reject) };
}

class SmallPromise {
  constructor(private readonly value: unknown) {}
  then(resolve: (value: unknown) => void) {
    resolve(this.value);
  }
  catch() {}
}

class LargePromise extends SmallPromise {
  static resolve() {}
  static all() {}
  tap() {}
}

class Db {
  select() {}
}

async function beanOf(key: Token, result: unknown) {
  const context = contextOf();
  context.beanFactory.registerFactory(key, () => result);
  await context.refresh();
  return { bean: context.getBean(key) };
}

it('awaits a thenable from every kind of hook', async () => {
  const log: string[] = [];
  const note = (text: string) => query(() => log.push(text));
  @Lifecycle()
  @Component()
  class Store {
    postProcessBeanFactory() {
      return note('definitions');
    }
    @PostConstruct()
    init() {
      return note('init');
    }
    afterSingletonsInstantiated = () => note('singletons');
    start = () => note('start');
    stop = () => note('stop');
    @Listener(Date, ContextClosedEvent)
    on() {
      return note('event');
    }
    @PreDestroy()
    flush() {
      return note('destroy');
    }
  }
  const context = await start([Store]);
  await context.publishEvent(new Date());
  await context.close();

  expect(log).toEqual(['init', 'definitions', 'singletons', 'start', 'event', 'event', 'stop', 'destroy']);
});

it('does not await another bean that a hook returns', async () => {
  const server = { then: jest.fn() };
  class Routes {
    afterPropertiesSet = () => server;
  }
  await contextOf([Routes]).registerInstance('server', server).refresh();

  expect(server.then).not.toHaveBeenCalled();
});

describe("a factory's thenable result", () => {
  const db = new Db();
  const tagged = { then: (resolve: (db: Db) => void) => resolve(db), run() {}, [Symbol.toStringTag]: 'OrmPromise' };

  it.each<[string, Token, unknown]>([
    ['is not of the declared class', Db, query(() => db)],
    ['has only then and catch', token('db'), new SmallPromise(db)],
    ['is of a promise class', token('db'), new LargePromise(db)],
    ['is tagged as a promise', token('db'), tagged],
  ])('is awaited if it %s', async (_, key, result) => {
    expect((await beanOf(key, result)).bean).toBe(db);
  });

  it.each<[string, Token, unknown]>([
    ['is of the declared class', LargePromise, new LargePromise(db)],
    ['implements the declared class', Db, { ...query(() => db), select() {} }],
    ['merely has then', token('server'), { ...query(() => db), listen() {} }],
  ])('is the bean if it %s', async (_, key, result) => {
    expect((await beanOf(key, result)).bean === result).toBe(true);
    expect(logged).toEqual([]);
  });

  it('is the bean, with a warning, if it could be either', async () => {
    const builder = { ...query(() => db), catch() {}, where() {} };

    expect((await beanOf(token('users'), builder)).bean === builder).toBe(true);
    expect(logged).toEqual([expect.stringContaining('make the method async')]);
  });
});
