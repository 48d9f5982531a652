import {
  all,
  Autowired,
  Bean,
  Component,
  Configuration,
  Duration,
  Inject,
  lazy,
  MapPropertySource,
  named,
  optional,
  Order,
  ORDER,
  PostConstruct,
  provider,
  token,
  Value,
  value,
  type ComponentOptions,
  type Dependency,
  type Importable,
} from '@vernal/core';
import { EventEmitter } from 'node:events';
import { contextOf, problemOf, start } from './support/context.js';

abstract class Store {}
class Absent {}

function store(options: ComponentOptions = {}) {
  @Component(options)
  class SomeStore extends Store {}
  return SomeStore;
}

function consumerOf<T>(dependency: Dependency<T>) {
  @Component()
  class Consumer {
    constructor(@Inject(dependency) readonly received: T) {}
  }
  return Consumer;
}

/** What a bean receives for a dependency, among these classes. */
async function receive<T>(dependency: Dependency<T>, classes: Importable[] = [], settings = {}) {
  const Consumer = consumerOf(dependency);
  const context = await start([Consumer, ...classes], { settings });
  return { context, received: context.getBean(Consumer).received };
}

describe('choosing one of several', () => {
  const [Plain, Other, Primary, Fallback] = [store(), store(), store({ primary: true }), store({ fallback: true })];

  it.each([
    ['the primary', [Plain, Primary, Fallback], Primary],
    ['the only one that is no fallback', [Fallback, Plain], Plain],
    ['a lone fallback', [Fallback], Fallback],
  ])('takes %s, for injection and lookup alike', async (_, classes, Expected) => {
    const { context, received } = await receive(Store, classes);
    expect(received).toBeInstanceOf(Expected);
    expect(context.getBean(Store)).toBe(received);
  });

  it.each([
    ['two plain beans', [Plain, Other, Fallback], false],
    ['two primary beans', [Primary, Plain, store({ primary: true })], true],
  ])('refuses %s', async (_, classes, arePrimary) => {
    const problem = await problemOf([consumerOf(Store), ...classes]);
    expect(problem).toMatchObject({ code: 'AMBIGUOUS_BEAN', arePrimary, candidates: { length: 2 } });
  });

  it("never goes by a parameter's name, a field's name or the order", async () => {
    @Order(1)
    @Component()
    class Disk extends Store {}
    @Component()
    class ByParameter {
      constructor(readonly disk: Store) {}
    }
    @Component()
    class ByField {
      @Inject() disk!: Store;
    }

    expect(await problemOf([ByParameter, Disk, Plain])).toMatchObject({ code: 'AMBIGUOUS_BEAN' });
    expect(await problemOf([ByField, Disk, Plain])).toMatchObject({ code: 'AMBIGUOUS_BEAN' });
  });

  it('passes over the bean that asks, so that one store can wrap another', async () => {
    @Component({ primary: true })
    class Caching extends Store {
      constructor(readonly inner: Store) {
        super();
      }
    }
    expect((await start([Caching, Plain])).getBean(Caching).inner).toBeInstanceOf(Plain);
  });
});

describe('named', () => {
  it('beats primary, and knows aliases', async () => {
    const Archive = store({ name: ['archive', 'old'] });
    expect((await receive(named(Store, 'old'), [store({ primary: true }), Archive])).received).toBeInstanceOf(Archive);
  });

  it('prefers a given name to a default one', async () => {
    const Given = store({ name: 'someStore' });
    expect((await receive(named(Store, 'someStore'), [store(), Given])).received).toBeInstanceOf(Given);
  });

  it('still requires the type', async () => {
    const problem = await problemOf([consumerOf(named(Absent, 'archive')), store({ name: 'archive' })]);
    expect(problem.message).toContain('needs an Absent named "archive"');
  });
});

describe('all', () => {
  it('sorts low first, puts the unordered last, and keeps ties in registration order', async () => {
    @Order(5)
    class Five extends Store {}
    class Inherited extends Five {}
    @Order(9)
    class Computed extends Store {
      [ORDER] = () => -1;
    }
    class Misleading extends Store {
      getOrder = () => -100;
    }
    @Configuration()
    class Stores {
      @Bean()
      @Order(7)
      reordered(): Store {
        return new Computed();
      }
    }
    const Fallback = store({ fallback: true });
    const { context, received } = await receive(all(Store), [Misleading, Fallback, Stores, Inherited, Five, Computed]);

    expect(received.map((each) => each.constructor)).toEqual([
      Computed,
      Inherited,
      Five,
      Computed,
      Misleading,
      Fallback,
    ]);
    expect(received[3]).toBe(context.getBean('reordered'));
    expect(context.getBeans(Store)).toEqual(received);
  });

  it('may be empty, and never holds the bean that asks', async () => {
    @Component()
    class Composite extends Store {
      constructor(@Inject(all(Store)) readonly parts: Store[]) {
        super();
      }
    }
    expect((await start([Composite])).getBean(Composite).parts).toEqual([]);
  });

  it("leaves out what a configuration's own methods make, unless it asks through a provider", async () => {
    @Configuration({ inject: [all(Store), provider(all(Store))] })
    class Stores {
      constructor(
        readonly now: Store[],
        readonly later: () => Store[],
      ) {}
      @Bean(Store)
      own() {
        return {};
      }
    }
    const { now, later } = (await start([Stores, store()])).getBean(Stores);

    expect([now.length, later().length]).toEqual([1, 2]);
  });
});

describe('optional', () => {
  it('gives the bean or undefined', async () => {
    expect((await receive(optional(Store), [store()])).received).toBeInstanceOf(Store);
    expect((await receive(optional(Store))).received).toBeUndefined();
  });

  it('does not cover ambiguity', async () => {
    expect(await problemOf([consumerOf(optional(Store)), store(), store()])).toMatchObject({ code: 'AMBIGUOUS_BEAN' });
  });

  it('covers a setting that is not set, but not one that is broken', async () => {
    const port = optional(value('${port}', Number));
    expect((await receive(port)).received).toBeUndefined();
    expect((await receive(provider(port))).received()).toBeUndefined();
    expect((await receive(port, [], { port: '80' })).received).toBe(80);
    for (const broken of ['eighty', '${other}']) {
      expect(await problemOf([consumerOf(port)], { settings: { port: broken } })).toMatchObject({
        code: 'SETTING_INJECTION',
      });
    }
  });
});

describe('provider and lazy', () => {
  let built = 0;
  beforeEach(() => (built = 0));

  @Component({ scope: 'prototype' })
  class Counter {
    readonly id = ++built;
    #count = 0;
    next() {
      return ++this.#count;
    }
  }

  it('a provider looks up on each call', async () => {
    const { received } = await receive(provider(Counter), [Counter]);
    expect([built, received().id, received().id]).toEqual([0, 1, 2]);
  });

  it('a proxy resolves once, on first use, and works with private fields', async () => {
    const { received } = await receive(
      lazy(() => Counter),
      [Counter],
    );
    expect(received).toBeInstanceOf(Counter);
    expect(await Promise.resolve(received).then(() => built)).toBe(0);
    expect([received.next(), received.next(), { ...received }, built]).toEqual([1, 2, { id: 1 }, 1]);
  });

  it('a proxy for a function can be called', async () => {
    const DOUBLE = token<(n: number) => number>('double');
    const Consumer = consumerOf(lazy(() => DOUBLE));
    const context = contextOf([Consumer]).registerInstance(DOUBLE, (n) => 2 * n);
    await context.refresh();

    expect(context.getBean(Consumer).received(4)).toBe(8);
  });

  it('both are checked at start-up', async () => {
    expect(await problemOf([consumerOf(provider(Absent))])).toMatchObject({ code: 'NO_SUCH_BEAN' });
    expect(await problemOf([consumerOf(lazy(() => Absent))])).toMatchObject({ code: 'NO_SUCH_BEAN' });
  });

  it('a provider reads a setting that appears after the start', async () => {
    const { context, received } = await receive(provider(value('${local.port}', Number)));
    context.environment.propertySources.addFirst(new MapPropertySource('server', { 'local.port': 8080 }));
    expect(received()).toBe(8080);
  });
});

describe('settings', () => {
  it('take the given type, else the emitted one, with defaults', async () => {
    @Component()
    class Server {
      @Value('${tls:false}') tls!: boolean;
      constructor(
        @Value('${port}') readonly port: number,
        @Value('http://${host:localhost}:${port}') readonly url: string,
        @Value('${timeout:2s}', Duration) readonly timeout: number,
      ) {}
    }
    const context = await start([Server], { settings: { port: '80' } });

    expect({ ...context.getBean(Server) }).toEqual({ port: 80, url: 'http://localhost:80', timeout: 2000, tls: false });
  });

  it('name the bean, the place and the key when one is missing', async () => {
    const { message } = await problemOf([consumerOf(value('${mail.host}'))]);
    expect(message).toMatch(/^Consumer .* for its constructor parameter 1: mail\.host is not set/);
  });
});

describe('fields', () => {
  it('are set after construction and before init hooks, inherited ones too', async () => {
    const seen: unknown[] = [];
    class Base {
      @Autowired store!: Store;
    }
    @Component()
    class Shop extends Base {
      @Inject(optional(Absent)) extra: unknown = 'initial';
      constructor() {
        super();
        seen.push(this.store);
      }
      @Inject('archive')
      set archive(store: Store) {
        seen.push(store);
      }
      @PostConstruct
      init() {
        seen.push(this.store, this.extra);
      }
    }
    const archive = (await start([Shop, store({ name: 'archive' })])).getBean(Store);

    expect(seen).toEqual([undefined, archive, archive, 'initial']);
  });
});

describe('constructors', () => {
  @Component()
  class Base {
    constructor(readonly store: Store) {}
  }

  it('are inherited, through any depth, by a subclass that has none', async () => {
    class Middle extends Base {}
    @Component()
    class Leaf extends Middle {
      field = 1;
    }
    expect((await start([Leaf, store()])).getBean(Leaf).store).toBeInstanceOf(Store);
  });

  it('are not inherited past one that takes nothing, nor from a built-in', async () => {
    class Fixed extends Base {
      constructor() {
        super('fixed');
      }
    }
    @Component()
    class Emitter extends EventEmitter {}
    const context = await start([Fixed, Emitter]);

    expect(context.getBean(Fixed).store).toBe('fixed');
  });

  it('use a default value where a bean, a type or a setting is missing, and only there', async () => {
    @Component()
    class Tolerant {
      constructor(
        readonly absent: Absent = 'no bean',
        readonly options: object = { a: [1, 2], text: ',)' },
        readonly store: Store = 'unused',
        @Value('${retries}') readonly retries: number = 3,
      ) {}
    }
    const bean = (await start([Tolerant, store()])).getBean(Tolerant);

    expect({ ...bean }).toEqual({
      absent: 'no bean',
      options: { a: [1, 2], text: ',)' },
      store: expect.any(Store),
      retries: 3,
    });
  });

  it('do not mistake anything else for a default value', async () => {
    @Component()
    class AfterDefault {
      constructor(_first: object = {}, _absent: Absent) {}
    }
    @Component({ inject: [Store] })
    class Heir extends Base {}
    @Component({ inject: [Absent] })
    class Rest {
      constructor(..._all: Absent[]) {}
    }

    for (const type of [AfterDefault, Heir, Rest]) {
      expect(await problemOf([type])).toMatchObject({ code: 'NO_SUCH_BEAN' });
    }
  });

  it('take an inject list as complete', async () => {
    @Component({ inject: [value('first')] })
    class Listed {
      constructor(
        readonly first: string,
        readonly store?: Store,
      ) {}
    }
    expect({ ...(await start([Listed, store()])).getBean(Listed) }).toEqual({ first: 'first', store: undefined });
  });
});
