import {
  ApplicationContext,
  Bean,
  BeanAccessError,
  type BeanCreationError,
  CircularDependencyError,
  Component,
  Configuration,
  FactoryBean,
  Inject,
  Order,
  PostConstruct,
  Profile,
  token,
  Value,
} from '@vernal/core';
import { contextOf, failureOf, logged, problemOf, start, tick } from './support/context.js';

const log: string[] = [];
beforeEach(() => (log.length = 0));

class Pool {
  constructor(readonly id = 'pool') {
    log.push(`make ${id}`);
  }
  close() {
    log.push(`close ${this.id}`);
  }
}

class Client {
  constructor(readonly pool: Pool) {}
  close() {
    log.push('close client');
  }
}

describe('@Bean', () => {
  it('takes its type from the argument or the emitted return type, and has its parameters injected', async () => {
    @Configuration()
    class Database {
      @Bean
      client(pool: Pool): Client {
        return new Client(pool);
      }
      @Bean(Pool)
      async pool(@Value('${id:main}') id: string): Promise<Pool> {
        await tick();
        return new Pool(id);
      }
    }
    expect((await start([Database])).getBean(Client).pool.id).toBe('main');
  });

  it('needs no instance when static, and is inherited', async () => {
    class Base {
      @Bean()
      static pool(): Pool {
        return new Pool();
      }
      @Bean()
      client(): Client {
        throw new Error('overridden');
      }
    }
    @Configuration()
    class Database extends Base {
      constructor(readonly pool: Pool) {
        super();
      }
      override client() {
        return new Client(this.pool);
      }
    }
    const context = await start([Database]);

    expect(context.getBean(Client).pool).toBe(context.getBean(Pool));
  });

  it('is an error with no usable type, unless it provides a token or has a name', async () => {
    const POOL = token<Pool>('pool');
    @Configuration()
    class Untyped {
      @Bean()
      async pool(): Promise<Pool> {
        return new Pool();
      }
    }
    @Configuration()
    class Known {
      @Bean({ provides: [POOL] })
      async first() {
        return new Pool('first');
      }
      @Bean({ name: 'second' })
      async other() {
        return new Pool('second');
      }
    }

    expect((await problemOf([Untyped])).message).toMatch(/Untyped\.pool's result .* a promise.* @Bean\(TheType\)/);
    const context = await start([Known]);
    expect([context.getBean(POOL).id, context.getBean<Pool>('second').id]).toEqual(['first', 'second']);
  });

  it('may hand on a bean, which is still initialised and destroyed only by its owner', async () => {
    class Service {
      @PostConstruct()
      init() {
        log.push('init');
      }
      afterSingletonsInstantiated() {
        log.push('all there');
      }
      [Symbol.dispose]() {
        log.push('dispose');
      }
    }
    @Configuration()
    class Aliases {
      @Bean(token('service'))
      service(service: Service) {
        return service;
      }
      @Bean(token('registered'))
      registered(pool: Pool) {
        return pool;
      }
      @Bean(token('context'))
      context(context: ApplicationContext) {
        return context;
      }
    }
    const context = contextOf([Aliases, Service]).registerInstance(Pool, new Pool());
    await context.refresh();
    await context.close();

    expect(log).toEqual(['make pool', 'init', 'all there', 'dispose']);
    expect(logged).toEqual([]);
  });

  it('warns of injected fields that its declared type hides', async () => {
    class Hidden {
      @Inject() pool!: Pool;
    }
    @Configuration()
    class Setup {
      @Bean(token('hidden'))
      hidden() {
        return new Hidden();
      }
      @Bean()
      shown(): Hidden {
        return new Hidden();
      }
    }
    const context = await start([Setup, Pool]);

    expect(context.getBean(Hidden).pool).toBeInstanceOf(Pool);
    expect(logged).toEqual([expect.stringMatching(/^Setup\.hidden .* field pool was not injected/)]);
  });
});

describe('a call from one @Bean method to another', () => {
  it('gives the managed bean, ignores its arguments, and is recorded as a dependency', async () => {
    @Configuration()
    class Database {
      @Bean()
      client(): Client {
        return new Client(this.pool('ignored'));
      }
      @Bean({ lazy: true })
      pool(@Value('injected') id: string): Pool {
        return new Pool(id);
      }
    }
    const context = await start([Database]);
    expect(context.getBean(Client).pool).toBe(context.getBean(Pool));
    await context.close();

    expect(log).toEqual(['make injected', 'close client', 'close injected']);
  });

  it('can be awaited, after other awaits too', async () => {
    @Configuration()
    class Database {
      @Bean(Client)
      async client() {
        await tick();
        return new Client(await this.pool());
      }
      @Bean(Pool)
      async pool() {
        await tick();
        return new Pool();
      }
    }
    const context = await start([Database]);

    expect(context.getBean(Client).pool).toBe(context.getBean(Pool));
  });

  it('honours the scope', async () => {
    @Configuration()
    class Database {
      @Bean({ scope: 'prototype' })
      pool(): Pool {
        return new Pool();
      }
    }
    const database = (await start([Database])).getBean(Database);

    expect(database.pool()).not.toBe(database.pool());
  });

  it('gives the bean that stands for a method which is switched off', async () => {
    @Configuration()
    class Database {
      @Bean()
      client(): Client {
        return new Client(this.standard());
      }
      @Bean()
      @Profile('never')
      standard(): Pool {
        return new Pool('standard');
      }
    }
    expect((await start([Database, Pool])).getBean(Client).pool.id).toBe('pool');
  });

  it('says to take a parameter where it would have to wait', async () => {
    @Configuration()
    class Database {
      @Bean()
      client(): Client {
        return new Client(this.pool());
      }
      @Bean({ initMethod: 'connect' })
      pool(): Pool {
        return Object.assign(new Pool(), { connect: tick });
      }
    }
    const error = await failureOf<BeanCreationError>(start([Database]));

    expect(error.cause).toBeInstanceOf(BeanAccessError);
    expect(error.message).toContain('Take it as a parameter');
    expect(log).toEqual(['make pool', 'close pool']);
  });

  it('reports a cycle, sync or async, rather than overflowing or hanging', async () => {
    @Configuration()
    class Sync {
      @Bean({ name: 'a' })
      a(): object {
        return this.b();
      }
      @Bean({ name: 'b' })
      b(): object {
        return this.a();
      }
    }
    @Configuration()
    class Async {
      @Bean({ name: 'a' })
      async a(): Promise<object> {
        await tick();
        return this.b();
      }
      @Bean({ name: 'b' })
      async b(): Promise<object> {
        await tick();
        return this.a();
      }
    }

    for (const type of [Sync, Async]) {
      const error = await failureOf<BeanCreationError>(start([type]));
      expect(error.cause).toBeInstanceOf(CircularDependencyError);
      expect(error.message).toMatch(/\w+\.b -> \w+\.a -> \w+\.b\. Take it as a parameter/);
    }
  });
});

describe('FactoryBean', () => {
  @Component({ name: 'pool' })
  class PoolFactory extends FactoryBean<Pool> {
    getObjectType() {
      return Pool;
    }
    async getObject() {
      return new Pool();
    }
  }

  it('stands for what it makes, which it also owns, and &name gives the factory', async () => {
    const context = await start([PoolFactory]);
    expect(context.getBean('pool')).toBe(context.getBean(Pool));
    expect(context.getBean('&pool')).toBe(context.getBean(PoolFactory));
    await context.close();

    expect(log).toEqual(['make pool']);
  });

  it('makes its product at start-up', async () => {
    await start([PoolFactory]);
    expect(log).toEqual(['make pool']);
  });

  it('makes a new object each time where it says so', async () => {
    class Fresh extends PoolFactory {
      override isSingleton() {
        return false;
      }
    }
    const context = await start([Fresh]);

    expect(await context.getBeanAsync(Pool)).not.toBe(await context.getBeanAsync(Pool));
  });

  it('must know its object type before it exists', async () => {
    class ByField extends PoolFactory {
      #type = Pool;
      override getObjectType() {
        return this.#type;
      }
    }
    await expect(start([ByField])).rejects.toThrow('getObjectType() must give a class or a token');
  });

  it('is refused where its declared type hides it', async () => {
    @Configuration()
    class Setup {
      @Bean()
      pool(): FactoryBean<Pool> {
        return new PoolFactory();
      }
    }
    await expect(start([Setup])).rejects.toThrow(/Setup\.pool .* turned out to be a FactoryBean/);
  });
});

it('takes in registered configurations by their order, and other classes as they come', async () => {
  const Step = token<string>('Step');
  const configuration = (name: string) => {
    @Configuration()
    class Steps {
      @Bean(Step) step() {
        return name;
      }
    }
    return Steps;
  };
  const component = (name: string) =>
    class {
      constructor() {
        log.push(name);
      }
    };
  const [last, second, first] = ['last', 'second', 'first'].map(configuration);
  const [early, late] = ['early', 'late'].map(component);
  Order(2)(second!);
  Order(1)(first!);
  Order(1)(late!);

  const context = await start([last!, early!, second!, late!, first!]);

  expect(context.getBeans(Step)).toEqual(['first', 'second', 'last']);
  expect(log).toEqual(['early', 'late']);
});
