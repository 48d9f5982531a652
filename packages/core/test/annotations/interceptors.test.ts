import {
  annotation,
  Bean,
  Component,
  Configuration,
  Interceptor,
  Lifecycle,
  Listener,
  type MethodCall,
  Order,
  ORDER,
  PostConstruct,
  PreDestroy,
  token,
} from '@vernal/core';
import { contextOf, failureOf, logged, start } from '../support/context.js';

const Audited = annotation<{ action?: string }>('Audited', { intercepted: true });

@Interceptor(Audited)
class Auditing {
  readonly calls: string[] = [];
  intercept({ method, options, proceed }: MethodCall<{ action?: string }>) {
    this.calls.push(options.action ?? String(method));
    return proceed();
  }
}

@Component()
class Orders {
  #placed = 0;
  @Audited({ action: 'placing' }) place(id: string, count: number): string {
    return `${id} ${(this.#placed += count)}`;
  }
  placeOne(id: string) {
    return this.place(id, 1);
  }
  @Audited async load(): Promise<string> {
    return 'loaded';
  }
}

/** Starts Orders with an interceptor of its own. */
async function ordersWith(intercept: (call: MethodCall) => unknown) {
  @Interceptor(Audited)
  class Custom {
    intercept(call) {
      return intercept(call);
    }
  }
  return (await start([Orders, Custom])).getBean(Orders);
}

describe('an intercepted bean', () => {
  test('is the instance itself, so calls through this and #private fields work', async () => {
    const context = await start([Orders, Auditing]);
    const orders = context.getBean(Orders);

    expect(orders.placeOne('a')).toBe('a 1');
    expect(context.getBean(Auditing).calls).toEqual(['placing']);
    expect(Object.getPrototypeOf(orders)).toBe(Orders.prototype);
    expect(Object.keys(orders)).toEqual([]);
  });

  test('shares no interceptor with another context or with an instance made by hand', async () => {
    const [one, other] = [await start([Orders, Auditing]), await start([Orders, Auditing])];
    one.getBean(Orders).placeOne('a');
    new Orders().placeOne('b');

    expect([one, other].map((each) => each.getBean(Auditing).calls)).toEqual([['placing'], []]);
  });

  test("uses its parent context's interceptor, unless the child has the same one", async () => {
    const parent = await start([Auditing]);
    (await start([Orders], { parent })).getBean(Orders).placeOne('a');
    const child = await start([Orders, Auditing], { parent });
    child.getBean(Orders).placeOne('b');

    expect([parent, child].map((each) => each.getBean(Auditing).calls)).toEqual([['placing'], ['placing']]);
  });

  test('starts after its interceptor and stops before it, and its own hooks are intercepted', async () => {
    const steps: string[] = [];
    @Component()
    class Store {
      @PostConstruct() open() {
        this.write('open');
      }
      @PreDestroy() close() {
        this.write('close');
      }
      @Audited write(_step: string) {}
    }
    @Interceptor(Audited)
    class Slow {
      @PostConstruct() async open() {
        await Promise.resolve();
        steps.push('ready');
      }
      @PreDestroy() close() {
        steps.push('closed');
      }
      intercept({ args }) {
        steps.push(args[0]);
      }
    }
    await (await start([Store, Slow])).close();

    expect(steps).toEqual(['ready', 'open', 'close', 'closed']);
  });

  test.each(['prototype', 'request'])('can have the scope %s', async (scope) => {
    @Component({ scope })
    class Scoped extends Orders {}
    const context = await start([Scoped, Auditing]);
    for (let turn = 0; turn < 3; turn++)
      await context.runInScope('request', () => context.getBean(Scoped).placeOne('a'));

    expect(context.getBean(Auditing).calls).toHaveLength(3);
  });

  test("uses each request's own instance of a request-scoped interceptor", async () => {
    @Component({ scope: 'request' })
    class PerRequest extends Auditing {}
    const context = await start([Orders, PerRequest]);
    const serve = () =>
      context.runInScope('request', () => {
        context.getBean(Orders).placeOne('a');
        return context.getBean(PerRequest).calls;
      });

    expect([await serve(), await serve()]).toEqual([['placing'], ['placing']]);
  });

  test('receives events through the interceptor', async () => {
    class Paid {}
    @Component()
    class Receipts {
      @Listener(Paid) @Audited send() {}
    }
    const context = await start([Receipts, Auditing]);
    await context.publishEvent(new Paid());

    expect(context.getBean(Auditing).calls).toEqual(['send']);
  });

  test('follows a test override of the interceptor', async () => {
    const context = contextOf([Orders, Auditing]);
    context.beanFactory.override(Auditing, { useValue: { calls: [], intercept: () => 'replaced' } });
    await context.refresh();

    expect(context.getBean(Orders).placeOne('a')).toBe('replaced');
  });
});

describe('an object that the container did not construct', () => {
  const ORDERS = token<Orders>('Orders');

  test.each([
    ['its class', Orders],
    ['a token', ORDERS],
  ])('is intercepted when a @Bean method declares it by %s', async (_, key) => {
    @Configuration()
    class Shop {
      @Bean(key) async orders() {
        return new Orders();
      }
    }
    const context = await start([Shop, Auditing]);
    context.getBean(key).placeOne('a');

    expect(context.getBean(Auditing).calls).toEqual(['placing']);
  });

  test('is intercepted once under two names, and anew in a later context', async () => {
    const shared = new Orders();
    @Configuration()
    class Shop {
      @Bean(Orders) orders() {
        return shared;
      }
      @Bean(ORDERS) again() {
        return shared;
      }
    }
    const first = await start([Shop, Auditing]);
    const firstCalls = first.getBean(Auditing).calls;
    shared.placeOne('a');
    expect((await failureOf(start([Shop, Auditing]))).message).toContain('a bean of another context');
    await first.close();
    const second = await start([Shop, Auditing]);
    shared.placeOne('b');

    expect([firstCalls, second.getBean(Auditing).calls]).toEqual([['placing'], ['placing']]);
  });

  test('is intercepted when it is registered as an instance', async () => {
    const context = contextOf([Auditing]).registerInstance(Orders, new Orders());
    await context.refresh();
    context.getBean(Orders).placeOne('a');

    expect(context.getBean(Auditing).calls).toEqual(['placing']);
  });
});

describe('an annotation on a class', () => {
  test('covers its own and inherited methods, but no hook, and yields to one on the method', async () => {
    class Base {
      inherited() {}
    }
    @Component()
    @Lifecycle()
    @Audited
    class Store extends Base {
      @PostConstruct() open() {}
      afterPropertiesSet() {}
      start() {}
      stop() {}
      [Symbol.dispose]() {}
      get size() {
        return 0;
      }
      own() {}
      @Audited({ action: 'nearer' }) special() {}
    }
    const context = await start([Store, Auditing]);
    const [store, { calls }] = [context.getBean(Store), context.getBean(Auditing)];
    store.own();
    store.inherited();
    store.special();
    expect([store.size, store.toString()]).toEqual([0, '[object Object]']);
    await context.close();

    expect(calls).toEqual(['own', 'inherited', 'nearer']);
  });
});

describe('an interceptor', () => {
  test('sees the call, and may change its arguments and repeat it', async () => {
    const seen: MethodCall[] = [];
    const orders = await ordersWith((call) => {
      seen.push(call);
      return [call.proceed(['b', 5]), call.proceed()];
    });

    expect(orders.place('a', 1)).toEqual(['b 5', 'a 6']);
    orders.place('a', 1);
    expect(seen[0]).toMatchObject({ method: 'place', args: ['a', 1], options: { action: 'placing' } });
    expect(seen[0].target).toBe(orders);
    expect(seen[0].use).toBe(seen[1].use);
  });

  test('cannot make an async method return a plain value or throw', async () => {
    await expect((await ordersWith(() => 0)).load()).resolves.toBe(0);
    const throwing = await ordersWith(() => {
      throw new Error('refused');
    });
    await expect(throwing.load()).rejects.toThrow('refused');
  });

  test('is told when it passes proceed as a callback that gets an argument', async () => {
    const orders = await ordersWith((call) => call.proceed({ client: true } as never));

    expect(() => orders.place('a', 1)).toThrow('write () => call.proceed()');
  });

  test('that is async gets one warning for a method that turns out to be sync', async () => {
    @Component()
    class Untyped {
      @Audited count() {
        return 1;
      }
      @Audited later() {
        return Promise.resolve(1);
      }
    }
    @Interceptor(Audited)
    class Awaiting {
      async intercept(call) {
        return await call.proceed();
      }
    }
    const untyped = (await start([Untyped, Awaiting])).getBean(Untyped);
    await Promise.all([untyped.count(), untyped.count(), untyped.later()]);

    expect(logged).toEqual([expect.stringContaining('Untyped.count is sync, but returns a promise')]);
  });

  test('with the lowest order is outermost, whether the order is declared or computed', async () => {
    const wrapping = (mark: string) =>
      class {
        intercept(call) {
          return `${mark}(${call.proceed()})`;
        }
      };
    @Interceptor(Audited)
    class Unordered extends wrapping('none') {}
    @Interceptor(Audited)
    @Order(10)
    class Declared extends wrapping('ten') {}
    @Interceptor(Audited)
    class Computed extends wrapping('five') {
      [ORDER] = 5;
    }

    expect((await start([Orders, Unordered, Declared, Computed])).getBean(Orders).placeOne('a')).toBe(
      'five(ten(none(a 1)))',
    );
  });

  test('shows in the graph', async () => {
    const { beans } = await contextOf([Orders, Auditing]).plan();
    const [orders, auditing] = ['Orders', 'Auditing'].map((label) => beans.find((bean) => bean.label === label)!);

    expect(orders.dependencies).toEqual([{ id: auditing.id, point: 'interceptor', deferred: false }]);
    expect(orders.interceptedMethods).toEqual([
      { method: 'place', chain: [{ id: auditing.id, annotation: 'Audited' }] },
      { method: 'load', chain: [{ id: auditing.id, annotation: 'Audited' }] },
    ]);
  });
});

describe('an intercepted method', () => {
  const doubled = (_target, _name, descriptor) => {
    const method = descriptor.value;
    descriptor.value = function (...args) {
      return 2 * method.apply(this, args);
    };
  };
  const bound = (_target, name, { value }): PropertyDescriptor => ({
    configurable: true,
    get() {
      Object.defineProperty(this, name, { value: value.bind(this), configurable: true, writable: true });
      return this[name];
    },
  });
  const marked = (_target, _name, { value }) => {
    Reflect.defineMetadata('role', 'admin', value);
    value.schema = 'kept';
  };

  test('keeps its name, length and metadata', async () => {
    @Component()
    class Marked {
      @Audited @marked async find(_id, _options) {}
    }
    const { find } = (await start([Marked, Auditing])).getBean(Marked);

    expect([find.name, find.length, find.constructor.name]).toEqual(['find', 2, 'AsyncFunction']);
    expect([Reflect.getOwnMetadata('role', find), find['schema']]).toEqual(['admin', 'kept']);
  });

  test("works with other libraries' decorators above and below, and when the constructor binds it", async () => {
    @Component()
    class Mixed {
      one = 1;
      constructor() {
        this.rebound = this.rebound.bind(this);
      }
      @doubled @Audited above() {
        return this.one;
      }
      @Audited @doubled below() {
        return this.one;
      }
      @Audited @bound detached() {
        return this.one;
      }
      @Audited rebound() {
        return this.one;
      }
    }
    const context = await start([Mixed, Auditing]);
    const mixed = context.getBean(Mixed);
    const { detached, rebound } = mixed;

    expect([mixed.above(), mixed.below(), detached(), rebound()]).toEqual([2, 2, 1, 1]);
    expect(context.getBean(Auditing).calls).toEqual(['above', 'below', 'detached', 'rebound']);
  });

  test('is the first frame of what it throws', async () => {
    @Component()
    class Failing {
      @Audited explode() {
        throw new Error('boom');
      }
    }
    const failing = (await start([Failing, Auditing])).getBean(Failing);
    const error = await failureOf(Promise.resolve().then(() => failing.explode()));

    expect(error.stack!.split('\n')[1]).toMatch(/Failing\.explode .*interceptors\.test\.ts/);
  });
});

test('a method that is called through the proxy of a scoped bean runs on the instance', async () => {
  @Component({ scope: 'request' })
  class Basket {
    #items = 0;
    @Audited add() {
      return ++this.#items;
    }
  }
  @Component()
  class Shop {
    constructor(readonly basket: Basket) {}
  }
  const context = await start([Shop, Basket, Auditing]);
  const add = () => context.runInScope('request', () => context.getBean(Shop).basket.add());

  expect([await add(), await add(), context.getBean(Auditing).calls]).toEqual([1, 1, ['add', 'add']]);
});

describe('a method that is used while its bean is constructed', () => {
  it('gets a warning, since that use is not intercepted', async () => {
    class Consumer {
      readonly handlers = { order: this.handle.bind(this) };
      handle() {}
    }
    @Component()
    class Orders extends Consumer {
      @Audited override handle() {}
      @Audited connect() {}
      constructor() {
        super();
        if (this.handlers) {
          this.connect();
        }
      }
    }
    await contextOf([Orders, Auditing]).plan();

    expect(logged).toEqual([
      expect.stringMatching(/^Orders.connect is called while .* @Audited does not apply .*@PostConstruct/),
      expect.stringMatching(/^Orders.handle is bound or passed on .*=> this.handle\(/),
    ]);
  });

  it('gets none if it is bound in place, is called later, or is a helper that only the class covers', async () => {
    @Component()
    @Audited
    class Orders {
      readonly later = () => [this.handle(), this.#retry()];
      constructor() {
        this.handle = this.handle.bind(this);
        this.prepare();
      }
      prepare() {}
      @Audited handle() {}
      #retry() {
        this.handle();
      }
    }
    await start([Orders, Auditing]);

    expect(logged).toEqual([]);
  });
});
