import { all, Component, Inject, provider, ScopeNotActiveError, token, Value } from '@vernal/core';
import { createProject } from '../../../test/support/project.js';
import { contextOf, Gate, logged, start, tick } from './support/context.js';

const log: string[] = [];
let made = 0;
beforeEach(() => (log.length = made = 0));

@Component({ scope: 'request' })
class Basket {
  readonly id = ++made;
  #items: string[] = [];
  add(item: string) {
    return this.#items.push(item);
  }
  async [Symbol.asyncDispose]() {
    await tick();
    log.push(`destroy ${this.id}`);
  }
}

@Component()
class Shop {
  @Inject(provider(Basket)) current!: () => Basket;
  @Inject(all(Basket)) baskets!: Basket[];
  constructor(readonly basket: Basket) {}
}

describe('prototype', () => {
  class Clock {}
  @Component({ scope: 'prototype' })
  class Leaf {
    constructor(
      readonly clock: Clock,
      @Value('${size:2}') readonly size: number,
    ) {
      if (log.includes('fail')) throw new Error('withered');
    }
  }
  @Component({ scope: 'prototype' })
  class Tree {
    constructor(
      readonly left: Leaf,
      readonly right: Leaf,
    ) {}
  }

  it('is new at each lookup and each injection point, and shares singletons', async () => {
    const context = await start([Tree, Leaf, Clock]);
    const leaves = [1, 2, 3].map(() => context.getBean(Tree)).flatMap(({ left, right }) => [left, right]);

    expect(new Set(leaves).size).toBe(6);
    expect(new Set(leaves.map(({ clock }) => clock))).toEqual(new Set([context.getBean(Clock)]));
    expect(leaves.map(({ size }) => size)).toEqual(Array(6).fill(2));
  });

  it('fails in the same words on the first lookup as on later ones', async () => {
    const context = await start([Tree, Leaf, Clock]);
    for (let round = 0; round < 2; round++) {
      log.push('fail');
      expect(() => context.getBean(Tree)).toThrow('Leaf (needed by Tree -> Leaf) failed in its constructor: withered');
      log.pop();
      context.getBean(Tree);
    }
  });
});

describe('request', () => {
  it('gives overlapping requests a bean each, through a singleton that stays one', async () => {
    const context = await start([Shop, Basket]);
    const shop = context.getBean(Shop);
    const visit = (item: string) =>
      context.runInScope('request', async () => {
        shop.basket.add(item);
        await tick();
        expect(shop.current()).toBe(context.getBean(Basket));
        return [shop.basket.id, shop.baskets[0]!.id, shop.basket.add(item)];
      });

    expect(await Promise.all([visit('tea'), visit('jam')])).toEqual([
      [1, 1, 2],
      [2, 2, 2],
    ]);
    expect(log).toEqual(['destroy 1', 'destroy 2']);
  });

  it('is an error outside the scope, and in work that outlives it', async () => {
    const context = await start([Shop, Basket]);
    const gate = new Gate();
    const { late } = await context.runInScope('request', () => ({
      late: gate.wait().then(() => context.getBean(Basket)),
    }));
    gate.open();

    await expect(late).rejects.toThrow(ScopeNotActiveError);
    expect(() => context.getBean(Shop).basket.id).toThrow("runInScope('request', fn)");
  });

  it('destroys dependents first, also when the work throws, and logs a hook that fails', async () => {
    @Component({ scope: 'request' })
    class Till {
      constructor(readonly basket: Basket) {}
      [Symbol.dispose]() {
        log.push('destroy till');
        throw new Error('jammed');
      }
    }
    const context = await start([Till, Basket]);
    const work = () => {
      expect(context.getBean(Till).basket).toBe(context.getBean(Basket));
      throw new Error('declined');
    };

    await expect(context.runInScope('request', work)).rejects.toThrow('declined');
    expect(log).toEqual(['destroy till', 'destroy 1']);
    expect(logged).toEqual([expect.stringContaining('jammed')]);
  });

  it('nests, the inner scope being a new one', async () => {
    const context = await start([Basket]);
    const id = () => context.getBean(Basket).id;
    const ids = await context.runInScope('request', async () => [id(), await context.runInScope('request', id), id()]);

    expect(ids).toEqual([1, 2, 1]);
  });

  it('awaits a thenable result inside the scope', async () => {
    const context = await start([Basket]);
    const query = { then: (resolve: (id: number) => void) => resolve(context.getBean(Basket).id) };

    expect(await context.runInScope('request', () => query)).toBe(1);
  });

  it('shares the creation of an async bean, and destroys one that the work did not wait for', async () => {
    @Component({ scope: 'request' })
    class SlowBasket extends Basket {
      afterPropertiesSet = tick;
    }
    const context = await start([SlowBasket]);
    await context.runInScope('request', () => Promise.all([1, 2].map(() => context.getBeanAsync(Basket))));
    await context.runInScope('request', () => expect(() => context.getBean(Basket)).toThrow('getBeanAsync'));

    expect(log).toEqual(['destroy 1', 'destroy 2']);
  });

  it('is not shared between unrelated contexts, but is with a child', async () => {
    const [parent, stranger] = [await start([Basket]), await start([Basket])];
    const child = await start([Shop], { parent });

    await child.runInScope('request', () => {
      expect(child.getBean(Shop).current()).toBe(parent.getBean(Basket));
      expect(() => stranger.getBean(Basket)).toThrow(ScopeNotActiveError);
    });
  });

  it('left open is closed with the context, once, before singletons, and its hooks still reach its beans', async () => {
    @Component()
    class Store extends Shop {
      [Symbol.dispose] = () => log.push('destroy store');
    }
    @Component({ scope: 'request' })
    class Receipt {
      constructor(readonly store: Store) {}
      [Symbol.dispose] = () => log.push(`print ${this.store.basket.id}`);
    }
    const context = await start([Store, Basket, Receipt]);
    const scope = context.openScope('request');
    scope.run(() => [context.getBean(Receipt), context.getBean(Basket)]);
    await context.close();
    await scope.close();

    expect(log).toEqual(['print 1', 'destroy 1', 'destroy store']);
    await expect(context.runInScope('request', () => {})).rejects.toThrow('the context is closed');
  });

  it('leaves nothing reachable, although a timer from inside it lives on; nor does a closed context', async () => {
    const { stdout, stderr } = await createProject({
      'src/main.ts': `
        import { ApplicationContext, Component, PostConstruct, PreDestroy } from '@vernal/core';
        @Component({ scope: 'request' }) class Basket { @PostConstruct() async a() {} @PreDestroy() b() {} }
        @Component() class Shop { constructor(readonly basket: Basket) {} }
        const isGone = async (reference) => {
          await new Promise((resolve) => setTimeout(resolve));
          gc();
          return reference.deref() === undefined;
        };
        async function serve() {
          const context = new ApplicationContext().register(Shop, Basket);
          await context.refresh();
          let timer;
          const basket = await context.runInScope('request', async () => {
            timer = setInterval(() => {}, 1000);
            const reference = new WeakRef(await context.getBeanAsync(Basket));
            context.getBean(Shop).basket.b();
            return reference;
          });
          console.log(await isGone(basket));
          clearInterval(timer);
          await context.close();
          return new WeakRef(context);
        }
        console.log(await isGone(await serve()));`,
    }).run({ nodeArgs: ['--expose-gc'] });

    expect(stdout + stderr).toBe('true\ntrue\n');
  });
});

describe('a scope of your own', () => {
  it('without keys works like request, and gets a proxy for a request bean', async () => {
    @Component({ scope: 'job' })
    class Job extends Shop {}
    const context = contextOf([Job, Basket]);
    context.beanFactory.registerScope('job');
    await context.refresh();
    const inRequest = () => context.runInScope('request', () => context.getBean(Job).basket.id);

    expect(await context.runInScope('job', async () => [await inRequest(), await inRequest()])).toEqual([1, 2]);
  });

  it('with keys keeps a bean for each, until that key or the context is closed', async () => {
    @Component({ scope: 'tenant' })
    class TenantBasket extends Basket {}
    let tenant: string | undefined;
    const closers = new Map<unknown, () => Promise<void>>();
    const context = contextOf([TenantBasket, Shop]);
    context.beanFactory.registerScope('tenant', { currentKey: () => tenant, onOpen: closers.set.bind(closers) });
    await context.refresh();
    const idFor = (key?: string) => {
      tenant = key;
      return context.getBean(Shop).basket.id;
    };

    expect(['a', 'b', 'a'].map(idFor)).toEqual([1, 2, 1]);
    await closers.get('a')!();
    expect([idFor('a'), ...log]).toEqual([3, 'destroy 1']);
    expect(idFor).toThrow(ScopeNotActiveError);
    await context.close();
    expect(log).toEqual(['destroy 1', 'destroy 2', 'destroy 3']);
  });

  it('cannot take a name that exists, and an unknown one cannot open', async () => {
    const context = contextOf();
    for (const name of ['singleton', 'prototype', 'request']) {
      expect(() => context.beanFactory.registerScope(name)).toThrow('already exists');
    }
    await expect(context.runInScope('job', () => {})).rejects.toThrow('it is not registered');
  });
});

it('writes the proxy of a token as the JSON of its bean', async () => {
  const User = token<{ id: number }>('User');
  @Component()
  class Profile {
    @Inject(User) user!: { id: number };
  }
  const context = contextOf([Profile]);
  context.beanFactory.registerFactory(User, () => ({ id: 7 }), { scope: 'request' });
  await context.refresh();

  expect(await context.runInScope('request', () => JSON.stringify(context.getBean(Profile)))).toBe('{"user":{"id":7}}');
});
