import { all, Component, Inject, PostConstruct, PreDestroy } from '@vernal/core';
import { autoInjectable, container, inject, injectable, injectAll, singleton } from 'tsyringe';
import { logged, start, tick } from './support/context.js';

afterEach(() => container.reset());

abstract class Rule {}

@injectable()
class Old extends Rule {}

@Component()
class Moved extends Rule {
  isReady = false;
  @PostConstruct()
  async init() {
    await tick();
    this.isReady = true;
  }
}

describe.each([
  ['a class', Rule as never],
  ['a string', 'rule'],
  ['a symbol', Symbol('rule')],
])('all implementations of %s', (_, key) => {
  @injectable()
  class Checkout {
    constructor(@injectAll(key) readonly rules: Rule[]) {}
  }

  it.each([
    ['its class', { useClass: Moved }],
    ['its token', { useToken: Moved }],
    ['a factory', { useFactory: (scope: typeof container) => scope.resolve(Moved) }],
  ])('hold a moved class once if the root still registers it by %s', async (_, provider) => {
    container.register(key, provider as never).register(key, { useClass: Old });
    @Component({ dependsOn: Moved })
    class Waiting {
      constructor(@injectAll(key) readonly rules: Rule[]) {}
    }
    const context = await start([Waiting, Moved]);

    for (const { rules } of [context.getBean(Waiting), context.container.resolve(Checkout)]) {
      expect(rules).toHaveLength(2);
      expect(rules[0]).toBe(context.getBean(Moved));
      expect(rules[1]).toBeInstanceOf(Old);
    }
    expect(logged).toEqual([]);
  });
});

it('a list keeps the classes that have not been moved, and leaves out the bean that asks', async () => {
  @Component()
  class Composite extends Rule {
    @Inject(all(Rule)) rules!: Rule[];
  }
  container.register(Rule as never, { useClass: Old }).register(Rule as never, { useClass: Composite });
  const context = await start([Composite, Moved]);

  expect(context.getBean(Composite).rules).toEqual([expect.any(Old), expect.any(Moved)]);
  expect(context.container.resolveAll(Rule as never)).toEqual([Old, Composite, Moved].map((it) => expect.any(it)));
});

it('a token that is registered to a moved class gives the bean', async () => {
  container.registerSingleton('rule', Moved);
  @Component()
  class Shop {
    constructor(@inject('rule') readonly rule: Moved) {}
  }
  const context = await start([Shop, Moved]);

  expect(context.getBean(Shop).rule).toBe(context.getBean(Moved));
  expect(context.container.resolve('rule')).toBe(context.getBean(Moved));
  expect(logged).toEqual([]);
});

it('a bean that hides a registration is named', async () => {
  container.register(Rule as never, { useClass: Old });
  @Component()
  class Shop {
    constructor(_rule: Rule) {}
  }
  await start([Shop, Moved]);

  expect(logged).toEqual([expect.stringMatching(/^Shop receives a bean for Rule, and not what tsyringe's root/)]);
});

describe('afterResolution on the root', () => {
  it('is still called for a class that a bean uses', async () => {
    const callback = jest.fn();
    container.registerSingleton(Old).afterResolution(Old, callback, { frequency: 'Once' });
    @Component()
    class Shop {
      constructor(readonly old: Old) {}
    }
    const context = await start([Shop]);
    container.resolve(Old);

    expect(callback.mock.calls).toEqual([[Old, context.getBean(Shop).old, 'Single']]);
    expect(logged).toEqual([]);
  });

  it('is named for a class that has been moved', async () => {
    container.afterResolution(Moved, () => {});
    await start([Moved]);

    expect(logged).toEqual([expect.stringMatching(/afterResolution callback for Moved is not called/)]);
  });
});

describe('a second instance of a bean', () => {
  @autoInjectable()
  class Job {
    constructor(readonly rule?: Moved) {}
  }

  it('is named when @autoInjectable builds it, and the fix works', async () => {
    const context = await start([Moved]);
    expect(new Job().rule).not.toBe(context.getBean(Moved));
    expect(logged).toEqual([expect.stringMatching(/^tsyringe is building a second instance of the bean Moved/)]);

    container.register(Moved, { useFactory: () => context.getBean(Moved) });
    expect(new Job().rule).toBe(context.getBean(Moved));
  });

  it('is not named once the context has closed', async () => {
    await (await start([Moved])).close();

    expect(new Job().rule).toBeInstanceOf(Moved);
    expect(logged).toEqual([]);
  });

  it('is named when a root singleton was built before the start', async () => {
    @singleton()
    class Holder {
      constructor(readonly rule: Moved) {}
    }
    @singleton()
    class Listed {}
    await (await start([Moved, Listed])).close();
    expect(logged).toEqual([]);

    container.resolve(Holder);
    container.resolve(Listed);
    await start([Moved, Listed]);
    expect(logged).toEqual([
      expect.stringMatching(/singleton Holder before this context started, so it holds a second .* Moved/),
      expect.stringMatching(/singleton Listed before this context started, so it is a second/),
    ]);
  });
});

it('an @autoInjectable class that is a bean receives beans', async () => {
  @autoInjectable()
  @Component()
  class Job {
    constructor(readonly rule?: Moved) {}
  }
  const context = await start([Job, Moved]);

  expect(context.getBean<Job>('job').rule).toBe(context.getBean(Moved));
  expect(logged).toEqual([]);
});

it('a dispose() that is no longer called is named', async () => {
  @Component()
  class Forgot {
    dispose() {}
  }
  @Component()
  class Done {
    @PreDestroy() dispose() {}
  }
  await start([Forgot, Done]);

  expect(logged).toEqual([expect.stringMatching(/^Forgot has tsyringe's hook dispose\(\)/)]);
});

it('a disposed root container does not keep a context from starting', async () => {
  Object.assign(container, { disposed: true });
  @Component()
  class Shop {
    constructor(readonly rule: Moved) {}
  }
  const context = await start([Shop, Moved]).finally(() => Object.assign(container, { disposed: false }));

  expect(context.getBean(Shop).rule.isReady).toBe(true);
});
