import { inspect } from 'node:util';
import {
  ApplicationContext,
  Bean,
  BeanAccessError,
  Component,
  Configuration,
  Inject,
  lazy,
  optional,
  PostConstruct,
  provider,
  token,
} from '@vernal/core';
import { contextOf, failureOf, logged, start, tick } from './support/context.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each test gives the bean a value of another type
type Loose = any;

const CURRENT = token<Loose>('current');

/** A singleton that is given a request-scoped value, and a way to use it in a request that has a given value. */
async function startDesk() {
  @Component({ inject: [CURRENT] })
  class Desk {
    @Inject(CURRENT) field: Loose;
    readonly proxy: () => Loose;
    constructor(readonly parameter: Loose) {
      this.proxy = () => parameter;
    }
  }
  let current: unknown;
  const context = contextOf([Desk]);
  context.beanFactory.registerFactory(CURRENT, () => current, { scope: 'request' });
  await context.refresh();
  return <T>(value: unknown, use: (desk: Desk) => T) => {
    current = value;
    return context.runInScope('request', () => use(context.getBean(Desk)));
  };
}

describe('a scoped value in a singleton', () => {
  it('is the value itself in a field, if it is a primitive or null', async () => {
    const using = await startDesk();
    for (const value of [false, true, null, undefined, 0, '', 'acme', 1n]) {
      expect(await using(value, ({ field, parameter }) => [field, parameter])).toEqual([value, value]);
    }
    expect(await using({ id: 7 }, ({ field }) => [typeof field, field.id])).toEqual(['object', 7]);
    expect(logged).toEqual([]);
  });

  it('is refused as null, and warned of as a primitive, when it is used through the proxy', async () => {
    const using = await startDesk();

    await expect(using(null, ({ proxy }) => proxy().id)).rejects.toThrow(BeanAccessError);
    await expect(using(undefined, ({ proxy }) => proxy().id)).rejects.toThrow(/current.* is undefined.*provider/);
    expect(await using('acme', ({ proxy }) => `${proxy()}`)).toBe('acme');
    expect(logged).toEqual([expect.stringMatching(/current.* is a string.*provider/)]);
  });

  it('fails the start as a boolean that no field exposes, and works through the provider that is advised', async () => {
    @Configuration()
    class Auth {
      @Bean(CURRENT, { scope: 'request' })
      isAdmin(): boolean {
        return false;
      }
    }
    @Component({ inject: [CURRENT] })
    class Guard {
      readonly #isAdmin: unknown;
      constructor(isAdmin: unknown) {
        this.#isAdmin = isAdmin;
      }
      allows = () => (this.#isAdmin as () => boolean)();
    }
    @Component({ inject: [provider(CURRENT)] })
    class Fixed extends Guard {}

    expect((await failureOf(start([Auth, Guard]))).message).toMatch(/Auth.isAdmin .*always truthy.*provider\(\)/);
    const context = await start([Auth, Fixed]);
    expect(await context.runInScope('request', context.getBean(Fixed).allows)).toBe(false);
  });

  it('is warned of where a #private field or a closure is tested for being there', async () => {
    @Component({ inject: [CURRENT] })
    class Guard {
      readonly #user: Loose;
      constructor(user: Loose) {
        this.#user = user;
      }
      check() {
        if (this.#user) return 'in';
      }
    }
    @Component()
    class StrictGuard extends Guard {}
    @Configuration()
    class Checks {
      @Bean({ name: 'negated', inject: [CURRENT] }) negated(user: Loose) {
        return () => !user;
      }
      @Bean({ name: 'compared', inject: [CURRENT] }) compared(user: Loose) {
        return () => user === null;
      }
      @Bean({ name: 'used', inject: [CURRENT] }) used(user: Loose) {
        return (other: Loose) => !user.isAdmin || other.user === null || user.id === undefined;
      }
      @Bean({ name: 'provided', inject: [provider(CURRENT)] }) provided(user: Loose) {
        return () => !user();
      }
      @Bean({ name: 'ifDeclared', inject: [optional(CURRENT)] }) ifDeclared(user: Loose) {
        return () => user?.id;
      }
    }
    @Component({ inject: [CURRENT] })
    class Plain {
      constructor(readonly user: Loose) {}
      check = () => !this.user;
    }
    const context = contextOf([Guard, StrictGuard, Checks, Plain]);
    context.beanFactory.registerFactory(CURRENT, () => null, { scope: 'request' });
    await context.plan();

    expect(context.warnings.all.map(({ message }) => message.split(',')[0])).toEqual([
      'Guard tests #user',
      'StrictGuard tests #user',
      'Checks.negated tests user',
      'Checks.compared tests user',
    ]);
  });

  it('behaves as an array', async () => {
    const using = await startDesk();
    const list = Object.freeze(['a', 'b']);

    expect(await using(list, ({ field }) => [Array.isArray(field), Object.keys(field), JSON.stringify(field)])).toEqual(
      [true, ['0', '1'], '["a","b"]'],
    );
    expect(await using(list, ({ proxy }) => ['c'].concat(proxy()))).toEqual(['c', 'a', 'b']);
  });

  it('forwards getters, definitions, `new` and inspection, and cannot be frozen', async () => {
    const using = await startDesk();
    class Client {
      get orders() {
        return Object.assign(() => [], { count: () => 3 });
      }
    }
    const object = { id: 7 };

    expect(await using(new Client(), ({ proxy }) => proxy().orders.count())).toBe(3);
    expect(await using(Client, ({ field }) => new field())).toBeInstanceOf(Client);
    expect(await using(object, ({ field }) => inspect(field))).toBe('{ id: 7 }');
    await using(object, ({ field }) => void Object.defineProperty(field, 'name', { value: 'ann', enumerable: true }));
    expect(object).toEqual({ id: 7, name: 'ann' });
    await expect(using(object, ({ proxy }) => Object.freeze(proxy()))).rejects.toThrow('preventExtensions');
  });

  it('can be replaced in its field', async () => {
    const using = await startDesk();
    expect(await using(1, (desk) => Object.assign(desk, { field: 2 }).field)).toBe(2);
  });
});

it('refuses a lazy dependency that turns out to be null', async () => {
  @Component()
  class User {
    @Inject(lazy(() => CURRENT)) current: Loose;
  }
  const context = contextOf([User]);
  context.beanFactory.registerFactory(CURRENT, () => null);
  await context.refresh();

  expect(() => context.getBean(User).current.id).toThrow('is null, but is used through a proxy');
});

describe('a singleton that is created during a request', () => {
  let count = 0;
  beforeEach(() => void (count = 0));

  class Caller {
    readonly id = ++count;
  }
  class Audit {
    constructor(readonly caller: Caller) {}
  }

  async function startWith(create: (this: { caller(): Caller }, ...args: Loose[]) => unknown) {
    @Configuration()
    class Web {
      @Bean(Caller, { scope: 'request' })
      caller() {
        return new Caller();
      }
      @Bean(Audit, { lazy: true, inject: [ApplicationContext, provider(Caller), Caller] })
      async audit(context: ApplicationContext, current: () => Caller, proxy: Caller) {
        await tick();
        return (await create.call(this, { context, current, proxy })) as Audit;
      }
    }
    const context = await start([Web]);
    const visit = () =>
      context.runInScope('request', async () => [
        context.getBean(Caller).id,
        (await context.getBeanAsync(Audit)).caller.id,
      ]);
    return [await visit(), await visit()].flat();
  }

  it.each<[string, (this: Loose, given: Loose) => unknown]>([
    [
      'a @Bean method',
      function () {
        return new Audit(this.caller());
      },
    ],
    ['getBean', ({ context }) => new Audit(context.getBean(Caller))],
    ['getBeans', ({ context }) => new Audit(context.getBeans(Caller)[0])],
    ['getBeanAsync', async ({ context }) => new Audit(await context.getBeanAsync(Caller))],
    ['a provider', ({ current }) => new Audit(current())],
  ])("does not keep that request's bean from %s", async (_, create) => {
    expect([await startWith(create), logged]).toEqual([[1, 1, 2, 2], []]);
  });

  it("is warned of if it reads that request's bean", async () => {
    await startWith(({ proxy }) => new Audit({ id: proxy.id }));
    expect(logged).toEqual([
      expect.stringContaining('Web.audit uses the request-scoped Web.caller while it is created'),
    ]);
  });

  it('gets the real bean of a scope that it opens itself', async () => {
    @Component({ scope: 'request' })
    class Basket extends Caller {}
    @Component()
    class WarmUp {
      basket?: Basket;
      constructor(readonly context: ApplicationContext) {}
      @PostConstruct()
      async init() {
        this.basket = await this.context.runInScope('request', () => this.context.getBean(Basket));
      }
    }
    const context = await start([WarmUp, Basket]);

    expect([context.getBean(WarmUp).basket!.id, logged]).toEqual([1, []]);
  });
});
