import { all, Component, Configuration, Inject, optional, PostConstruct, token } from '@vernal/core';
import { container, delay, inject, injectable, injectAll, injectWithTransform, singleton } from 'tsyringe';
import { createProject } from '../../../test/support/project.js';
import { contextOf, problemOf, start, tick } from './support/context.js';

afterEach(() => container.reset());

@Component()
class Pool {
  isConnected = false;
  @PostConstruct()
  async connect() {
    await tick();
    this.isConnected = true;
  }
}

describe("tsyringe's decorators on a bean", () => {
  it('ask for beans by class or name, for all of them, optionally, or with a delay', async () => {
    @Component()
    class Shop {
      constructor(
        @inject(Pool) readonly byClass: unknown,
        @inject('pool') readonly byName: unknown,
        @injectAll(Pool) readonly all: Pool[],
        @inject('absent', { isOptional: true }) readonly absent: unknown,
        @inject(delay(() => Pool)) readonly delayed: Pool,
      ) {}
    }
    const context = await start([Shop, Pool]);
    const { byClass, byName, all, absent, delayed } = context.getBean(Shop);

    for (const each of [byClass, byName, ...all]) expect(each).toBe(context.getBean(Pool));
    expect([all.length, absent, delayed.isConnected]).toEqual([1, undefined, true]);
  });

  it('let an @injectable() class, or its heir, be registered or imported as it is', async () => {
    container.register('region', { useValue: 'eu' });
    @injectable()
    class Legacy {
      constructor(
        readonly pool: Pool,
        @inject('region') readonly region: string,
      ) {}
    }
    class Heir extends Legacy {}
    @Configuration({ imports: [Legacy] })
    class Setup {}

    for (const root of [Legacy, Heir, Setup]) {
      expect((await start([root, Pool])).getBean(Legacy)).toMatchObject({ pool: { isConnected: true }, region: 'eu' });
    }
  });

  it('do not include injectWithTransform', async () => {
    @Component()
    class Shop {
      constructor(@injectWithTransform(Pool, 'transformer') _value: string) {}
    }
    expect((await problemOf([Shop, Pool])).message).toContain("Shop uses tsyringe's injectWithTransform");
  });
});

describe('a dependency that no bean meets', () => {
  it('is taken from the root container, which keeps owning it', async () => {
    const dispose = jest.fn();
    const PLUGIN = Symbol('plugin');
    @singleton()
    class Legacy {
      dispose = dispose;
      [Symbol.dispose] = dispose;
    }
    container.register(PLUGIN, { useValue: 1 }).register(PLUGIN, { useValue: 2 });
    @Component()
    class Shop {
      constructor(
        readonly legacy: Legacy,
        @injectAll(PLUGIN) readonly plugins: number[],
      ) {}
    }
    const context = await start([Shop]);
    const { legacy, plugins } = context.getBean(Shop);
    await context.container.dispose();
    await context.close();

    expect(legacy).toBe(container.resolve(Legacy));
    expect(plugins).toEqual([1, 2]);
    expect(dispose).not.toHaveBeenCalled();
  });

  it('gets the beans that it needs in turn, once they are ready', async () => {
    @injectable()
    class Base {
      readonly wasConnected: boolean;
      constructor(@inject(Pool) readonly pool: Pool) {
        this.wasConnected = pool.isConnected;
      }
    }
    @injectable()
    class Helper extends Base {}
    @singleton()
    class Legacy {
      constructor(readonly helper: Helper) {}
    }
    @Component()
    class Shop {
      constructor(readonly legacy: Legacy) {}
    }
    const context = await start([Shop, Pool]);
    const { helper } = context.getBean(Shop).legacy;

    expect(helper.pool).toBe(context.getBean(Pool));
    expect(helper.wasConnected).toBe(true);
  });

  it("from a root factory waits for the asker's dependsOn, since nothing else tells what it needs", async () => {
    container.register('status', { useFactory: (scope) => scope.resolve(Pool).isConnected });
    @Component({ dependsOn: Pool })
    class Shop {
      constructor(@inject('status') readonly status: boolean) {}
    }

    expect((await start([Shop, Pool])).getBean(Shop).status).toBe(true);
  });

  it('is missing where the root has no registration, although tsyringe would build it', async () => {
    @injectable()
    class Unregistered {}
    @Component()
    class Tolerant {
      @Inject(optional(Unregistered)) one?: Unregistered;
      @Inject(all(Unregistered)) all!: Unregistered[];
    }
    @Component()
    class Shop {
      constructor(_unregistered: Unregistered) {}
    }

    expect({ ...(await start([Tolerant])).getBean(Tolerant) }).toEqual({ all: [] });
    expect(await problemOf([Shop])).toMatchObject({ code: 'NO_SUCH_BEAN' });
  });

  it("is met by a bean before the root, except by a bean's default name", async () => {
    @Component({ name: 'given' })
    class Given {}
    for (const key of [Pool, 'given', 'pool', 'environment']) container.register<unknown>(key, { useValue: 'root' });
    @injectable()
    class Shop {
      readonly received: unknown[];
      constructor(a: Pool, @inject('given') b: unknown, @inject('pool') c: unknown, @inject('environment') d: unknown) {
        this.received = [a, b, c, d];
      }
    }
    const expected = [expect.any(Pool), expect.any(Given), 'root', 'root'];

    expect((await start([Shop, Pool, Given])).getBean(Shop).received).toEqual(expected);
    expect((await start([Pool, Given])).container.resolve(Shop).received).toEqual(expected);
  });
});

describe('context.container', () => {
  abstract class Store {}
  @Component({ primary: true })
  class Disk extends Store {}
  class Memory extends Store {}

  it('resolves every bean by class, token and name, choosing as the context does, and leaves the root alone', async () => {
    const PORT = token<number>('port');
    const context = contextOf([Disk, Memory], { parent: await start([Pool]) }).registerInstance(PORT, 0);
    expect(() => context.container).toThrow('before refresh()');
    await context.refresh();
    const child = context.container;

    expect(child.resolve(Store as never)).toBe(context.getBean(Disk));
    expect(child.resolveAll(Store as never)).toEqual([expect.any(Disk), expect.any(Memory)]);
    expect(child.resolve('memory')).toBe(context.getBean(Memory));
    expect(child.resolve(Pool)).toBe(context.getBean(Pool));
    expect(child.resolve(PORT as never)).toBe(0);
    expect(container.isRegistered(Disk)).toBe(false);
  });

  it('honours scopes', async () => {
    @Component({ scope: 'request' })
    class Basket {}
    const context = await start([Basket]);

    await context.runInScope('request', () => expect(context.container.resolve(Basket)).toBe(context.getBean(Basket)));
    expect(() => context.container.resolve(Basket)).toThrow('request scope');
  });
});

describe.each(['module', 'commonjs'] as const)('in a %s process', (format) => {
  const run = async (source: string) => {
    const { stdout, stderr } = await createProject(
      { 'src/main.ts': source },
      { format, libraries: ['tsyringe'] },
    ).run();
    return stdout + stderr;
  };

  it("uses the application's own root container, which disposes what it owns", async () => {
    const output = await run(`
      import { ApplicationContext, Component } from '@vernal/core';
      import { container, singleton } from 'tsyringe';
      @singleton() class Legacy { dispose() { console.log('disposed'); } }
      @Component() class Shop { constructor(readonly legacy: Legacy) {} }
      const context = new ApplicationContext().register(Shop);
      context.refresh().then(async () => {
        console.log(context.getBean(Shop).legacy === container.resolve(Legacy));
        await context.close();
        console.log('closed');
        await container.dispose();
      });`);

    expect(output).toBe('true\nclosed\ndisposed\n');
  });

  it('loads tsyringe only once context.container is used', async () => {
    const output = await run(`
      import { ApplicationContext, Component, optional } from '@vernal/core';
      import { createRequire } from 'node:module';
      const isLoaded = () => Object.keys(createRequire(process.argv[1]).cache).some((path) => path.includes('tsyringe'));
      @Component({ inject: [optional(Date)] }) class Shop {}
      const context = new ApplicationContext().register(Shop);
      context.refresh().then(() => console.log(isLoaded(), context.container.resolve(Shop) === context.getBean(Shop), isLoaded()));`);

    expect(output).toBe('false true true\n');
  });
});
