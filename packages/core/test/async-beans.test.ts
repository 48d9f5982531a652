import { BeanAccessError, type BeanOptions, Component, Inject, lazy, provider, token } from '@vernal/core';
import { createHook } from 'node:async_hooks';
import { contextOf, failureOf, Gate, start, tick } from './support/context.js';

describe('async beans', () => {
  it('overlap where independent, and are fully initialised before what needs them', async () => {
    const gates = { a: new Gate(), b: new Gate() };
    const built = jest.fn();
    class A {
      afterPropertiesSet = () => gates.a.wait();
    }
    class B {
      afterPropertiesSet = () => gates.b.wait();
    }
    @Component()
    class Both {
      constructor(_a: A, _b: B) {
        built();
      }
    }
    const started = start([Both, A, B]);

    await Promise.all([gates.a.reached, gates.b.reached]);
    gates.b.open();
    await tick();
    expect(built).not.toHaveBeenCalled();
    gates.a.open();
    await started;
    expect(built).toHaveBeenCalledTimes(1);
  });

  it('when lazy, refuse every sync way in by naming getBeanAsync, and share one creation', async () => {
    const gate = new Gate();
    const init = jest.fn(() => gate.wait());
    @Component({ lazy: true })
    class Index {
      size = 3;
      afterPropertiesSet = init;
    }
    @Component()
    class Search {
      @Inject(provider(Index)) getIndex!: () => Index;
      @Inject(lazy(() => Index)) index!: Index;
    }
    const context = await start([Index, Search]);
    const search = context.getBean(Search);
    const ways = [() => context.getBean(Index), () => context.getBeans(Index)[0]!, search.getIndex, () => search.index];

    for (const way of ways) expect(() => way().size).toThrow(/^Index .* Use getBeanAsync/);
    const requests = Promise.all([context.getBeanAsync(Index), context.getBeanAsync('index')]);
    gate.open();
    const [first, second] = await requests;

    expect(first).toBe(second);
    expect(ways.map((way) => way().size)).toEqual([3, 3, 3, 3]);
    expect(init).toHaveBeenCalledTimes(1);
  });
});

describe('sync beans', () => {
  async function promisesFor(count: number) {
    const context = contextOf(Array.from({ length: count }, () => class {}));
    let promises = 0;
    const hook = createHook({ init: (_, type) => void (type === 'PROMISE' && promises++) }).enable();
    await context.refresh();
    hook.disable();
    return promises;
  }

  it('cost no promise', async () => {
    const few = await promisesFor(1);
    expect(few).toBeGreaterThan(0);
    expect(await promisesFor(1000)).toBeLessThan(few + 20);
  });
});

describe('a bean with a then member', () => {
  const then = jest.fn();
  beforeEach(() => then.mockClear());

  it('is never awaited, from a constructor, a factory, a hook or a post-processor', async () => {
    class Query {
      then = then;
      afterPropertiesSet = () => this;
      [Symbol.asyncDispose] = () => this;
    }
    const SERVER = token<Query>('server');
    @Component({ inject: [Query, SERVER] })
    class User {
      constructor(
        readonly query: Query,
        readonly server: Query,
      ) {}
    }
    const context = contextOf([User, Query]);
    context.beanFactory.registerFactory('slow', tick);
    context.beanFactory.registerFactory(SERVER, () => new Query(), { dependsOn: 'slow' });
    context.beanFactory.addBeanPostProcessor({ postProcessAfterInitialization: (bean) => bean });
    await context.refresh();

    expect(context.getBean(User).query).toBe(context.getBean(Query));
    expect(context.getBean(User).server).toBe(context.getBean(SERVER));
    await context.close();
    expect(then).not.toHaveBeenCalled();
  });

  it.each([
    ['an object', { then }],
    ['a mock that invents every member', new Proxy({}, { get: () => then })],
    ['a registered promise', Promise.resolve(1)],
  ])('is refused by getBeanAsync, which names getBean: %s', async (_, bean) => {
    const context = contextOf().registerInstance('odd', bean);
    await context.refresh();
    const error = await failureOf(context.getBeanAsync('odd'));

    expect(error).toBeInstanceOf(BeanAccessError);
    expect(error.message).toMatch(/Use getBean\.$/);
    expect(context.getBean('odd') === bean).toBe(true);
    expect(then).not.toHaveBeenCalled();
  });
});

describe('a falsy bean', () => {
  it.each([[0], [''], [false], [null], [undefined], [NaN]])('%p is made once and injected as it is', async (falsy) => {
    const FALSY = token('falsy');
    @Component()
    class User {
      constructor(@Inject(FALSY) readonly received: unknown) {}
    }
    for (const make of [jest.fn(() => falsy), jest.fn(async () => falsy)]) {
      const context = contextOf([User]);
      context.beanFactory.registerFactory(FALSY, make);
      context.beanFactory.addBeanPostProcessor({ postProcessAfterInitialization: (bean) => bean });
      await context.refresh();
      const seen = [context.getBean(User).received, context.getBean(FALSY), context.getBean(FALSY)];

      expect([...seen, await context.getBeanAsync(FALSY), ...context.getBeans(FALSY)]).toEqual(Array(5).fill(falsy));
      expect(make).toHaveBeenCalledTimes(1);
    }
  });
});

describe('a chain 10,000 beans deep', () => {
  const DEPTH = 10_000;
  const links = Array.from({ length: DEPTH }, (_, index) => token<{ depth: number }>(`link${index}`));
  const closed: number[] = [];
  beforeEach(() => (closed.length = 0));

  /** The top is registered first, so that asking for it leads all the way down. */
  function chain(bottom: () => unknown, options: Omit<BeanOptions, 'inject'> = {}) {
    const context = contextOf();
    const above = ({ depth }: { depth: number }) => ({ depth: depth + 1, close: () => closed.push(depth + 1) });
    for (let index = DEPTH - 1; index > 0; index--) {
      context.beanFactory.registerFactory(links[index]!, above, { ...options, inject: [links[index - 1]!] });
    }
    context.beanFactory.registerFactory<unknown>(links[0]!, bottom, options);
    return context;
  }

  it.each([
    ['sync', () => ({ depth: 0 }), {}],
    ['async', async () => ({ depth: 0 }), {}],
    ['lazy', () => ({ depth: 0 }), { lazy: true }],
  ])('starts, and closes from the top: %s', async (_, bottom, options) => {
    const context = chain(bottom, options);
    await context.refresh();
    expect(context.getBean(links.at(-1)!).depth).toBe(DEPTH - 1);
    await context.close();

    expect(closed).toEqual(Array.from({ length: DEPTH - 1 }, (_, index) => DEPTH - 1 - index));
  });

  it('works as prototype classes', async () => {
    const classes: (new (below?: { depth: number }) => { depth: number })[] = [];
    for (let index = 0; index < DEPTH; index++) {
      class Link {
        readonly depth: number;
        constructor(below = { depth: -1 }) {
          this.depth = below.depth + 1;
        }
      }
      Component({ scope: 'prototype', inject: classes.slice(-1) as [] })(Link);
      classes.push(Link);
    }
    const context = await start(classes.toReversed());

    expect([1, 2].map(() => context.getBean(classes.at(-1)!).depth)).toEqual([DEPTH - 1, DEPTH - 1]);
  });

  it('fails with a message of a readable length', async () => {
    const error = await failureOf(chain(() => Promise.reject(new Error('no floor'))).refresh());

    expect(error.message).toMatch(
      /^link0 \(needed by link9999 -> .* \(9960 more\) .*\) failed in its factory: no floor$/,
    );
  });
});
