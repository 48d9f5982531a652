import {
  Application,
  ApplicationContext,
  ApplicationRun,
  Component,
  exit,
  ExitCodeEvent,
  Order,
  PostConstruct,
  PreDestroy,
  VernalApplicationBuilder,
} from '@vernal/boot';
import { isolated, logged, start } from './support.js';

let seen: string[];
beforeEach(() => void (seen = []));

class Noted {
  @PostConstruct()
  open() {
    seen.push(`+${this.constructor.name}`);
  }
  @PreDestroy()
  close() {
    seen.push(`-${this.constructor.name}`);
  }
}
@Application()
class Core extends Noted {}
@Application()
class Api extends Noted {
  constructor(
    readonly core: Core,
    readonly run: ApplicationRun,
  ) {
    super();
  }
}
@Application()
class Admin extends Noted {}

describe('a family', () => {
  it('starts parents first, shares their beans and settings, and closes children first', async () => {
    const core = new VernalApplicationBuilder(
      Core,
      isolated({ defaultProperties: { 'vernal.application.name': 'shop' } }),
    );
    const api = core.child(Api, isolated());
    const admin = await api.sibling(Admin, isolated()).run();
    const [parent, child] = [await core.run(), await api.run()];
    expect([parent.id, child.id, admin.id]).toEqual(['shop', 'shop-1', 'shop-2']);
    expect(child.getBean(Api).core).toBe(parent.getBean(Core));
    expect(child.getBean(Api).run.name).toBe('Api');
    expect(admin.containsBean(Api)).toBe(false);
    await parent.close();
    expect(seen).toEqual(['+Core', '+Api', '+Admin', '-Admin', '-Api', '-Core']);
  });

  it("waits for a child that takes longer to close than one of the parent's own hooks may", async () => {
    @Component()
    class Slow extends Noted {
      @PreDestroy()
      drain() {
        return new Promise((resolve) => setTimeout(resolve, 50));
      }
    }
    const limit = (time: string) => [`--vernal.lifecycle.timeout-per-shutdown-phase=${time}`];
    const parent = await start(Core, { args: limit('1ms') });
    await start(Slow, { parent, args: limit('1m') });
    await parent.close();
    expect([seen.slice(2), parent.shutdownProblems]).toEqual([['-Slow', '-Core'], []]);
  });

  it('lets a child close alone', async () => {
    const parent = await start(Core);
    await (await start(Api, { parent })).close();
    expect([parent.state, seen]).toEqual(['running', ['+Core', '+Api', '-Api']]);
  });

  it('closes what the builder had started when a child fails', async () => {
    const api = new VernalApplicationBuilder(Core, isolated()).child(Api, isolated());
    await expect(api.sibling(() => Promise.reject(new Error('boom')), isolated()).run()).rejects.toThrow('boom');
    expect(seen).toEqual(['+Core', '+Api', '-Api', '-Core']);
  });

  it('closes the child of a parent whose own start then fails', async () => {
    let child: ApplicationContext | undefined;
    @Component()
    class Launcher {
      constructor(private readonly context: ApplicationContext) {}
      async afterSingletonsInstantiated() {
        child = await start(Admin, { parent: this.context });
        throw new Error('boom');
      }
    }
    await expect(start([Core, Launcher])).rejects.toThrow('boom');
    expect(child?.state).toMatch(/^clos/);
  });

  it('refuses a closed parent, and a sibling with no parent', async () => {
    const parent = await start(Core);
    await parent.close();
    await expect(start(Admin, { parent })).rejects.toThrow('A parent context must be running');
    expect(() => new VernalApplicationBuilder(Core).sibling(Api)).toThrow('Only a child can have a sibling');
  });
});

describe('exit()', () => {
  const fail = () => {
    throw new Error('boom');
  };

  it('takes the first code other than 0 by order, announces it and closes', async () => {
    @Component()
    @Order(1)
    class Outcome {
      getExitCode() {
        return 3;
      }
    }
    const listeners = [(event: object) => event instanceof ExitCodeEvent && seen.push(`code ${event.exitCode}`)];
    expect(
      await exit(
        await start([Core, Outcome], { listeners }),
        () => 0,
        () => 4,
      ),
    ).toBe(3);
    expect(seen).toEqual(['+Core', 'code 3', '-Core']);
  });

  it('is 0 with no generator, and works on a closed or a plain context', async () => {
    const context = await start(Core);
    expect([await exit(context), await exit(context, () => 2), await exit(new ApplicationContext())]).toEqual([
      0, 2, 0,
    ]);
  });

  it('goes on past a generator that throws, and is then at least 1', async () => {
    expect([await exit(await start(Core), fail, () => 5), await exit(await start(Core), fail)]).toEqual([5, 1]);
    expect(logged('error')).toHaveLength(2);
  });

  it('asks an async generator under lazy initialization too', async () => {
    @Component()
    class Tally {
      @PostConstruct()
      async open() {}
      getExitCode() {
        return 3;
      }
    }
    expect(await exit(await start(Tally, { args: ['--vernal.main.lazy-initialization'] }))).toBe(3);
  });

  it('is 1 if a destroy hook throws', async () => {
    @Component()
    class Leaky {
      @PreDestroy()
      close() {
        fail();
      }
    }
    expect(await exit(await start([Core, Leaky]))).toBe(1);
  });
});
