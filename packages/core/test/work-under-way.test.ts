import {
  ApplicationContext,
  Component,
  ContextClosedEvent,
  ContextStateError,
  Inject,
  lazy,
  Lifecycle,
  Listener,
  PostConstruct,
  PreDestroy,
  StartAbortedError,
  UsageError,
} from '@vernal/core';
import fc from 'fast-check';
import { contextOf, failureOf, forever, Gate, logged, start, tick } from './support/context.js';

let log: string[] = [];
beforeEach(() => void (log = []));
afterEach(() => void jest.restoreAllMocks());

@Component()
class Db {
  isOpen = true;
  @PreDestroy()
  close() {
    this.isOpen = false;
    log.push('destroy db');
  }
}

class Ping {}

/** A context with a `Db`, and with a way to run a function as each kind of work. */
async function startWithWork(options = {}) {
  const context = await start([Db], options);
  let listener: () => unknown;
  context.addApplicationListener(async (event) => event instanceof Ping && (await listener()));
  const kinds = {
    track: (work: () => unknown) => context.track('the import', work),
    runInScope: (work: () => unknown) => context.runInScope('request', work),
    publishEvent(work: () => unknown) {
      listener = work;
      return context.publishEvent(new Ping());
    },
  };
  return { context, kinds, db: context.getBean(Db) };
}

const KINDS = ['track', 'runInScope', 'publishEvent'] as const;

describe('closing', () => {
  it('aborts the signal, publishes, closes children, stops, awaits work and destroys, in that order', async () => {
    const stopped = new Gate();
    @Lifecycle()
    @Component()
    class Server {
      start() {}
      stop() {
        log.push('stop');
        stopped.open();
      }
      @Listener(ContextClosedEvent)
      onClosed({ context }: ContextClosedEvent) {
        if (!context.parent) log.push('event');
      }
    }
    class Tenant {
      [Symbol.dispose] = () => log.push('destroy child');
    }
    const context = await start([Server, Db]);
    await start([Tenant], { parent: context });
    void context.track('job', async (signal) => {
      signal.addEventListener('abort', () => log.push('abort'));
      await stopped.wait();
      await tick();
      log.push('work');
    });
    await context.close();

    expect(log).toEqual(['abort', 'event', 'destroy child', 'stop', 'work', 'destroy db']);
  });

  it.each(KINDS)('waits for work in %s', async (kind) => {
    const { context, kinds } = await startWithWork();
    const gate = new Gate();
    void kinds[kind](() => gate.wait());
    const closing = context.close();
    await tick();
    expect(log).toEqual([]);
    gate.open();
    await closing;

    expect([log, logged]).toEqual([['destroy db'], []]);
  });

  it('never destroys a bean under work, however pieces of work start each other', async () => {
    const piece = fc.record({ kind: fc.constantFrom(...KINDS), ticks: fc.nat(2), fails: fc.boolean() });
    const property = fc.asyncProperty(fc.array(fc.array(piece, { maxLength: 4 }), { maxLength: 4 }), async (chains) => {
      const { context, kinds, db } = await startWithWork({ gracePeriod: 30_000 });
      const seen: boolean[] = [];
      const begin = ([first, ...rest]: (typeof chains)[number]) => {
        if (!first) return;
        const work = async () => {
          for (let count = 0; count < first.ticks; count++) await tick();
          begin(rest);
          seen.push(db.isOpen);
          if (first.fails) throw new Error('failed');
        };
        kinds[first.kind](work).catch(() => {});
      };
      chains.forEach(begin);
      await context.close();
      expect(seen).toEqual(chains.flat().map(() => true));
    });
    await fc.assert(property, { seed: 12, numRuns: 40 });
  });

  it('names tracked work that overruns, also that of a child', async () => {
    const parent = await start([Db]);
    const child = await start([], { parent, shutdownTimeout: 5 });
    void child.track('the import', forever);
    await parent.close();

    expect(parent.shutdownProblems.map(({ message }) => message)).toEqual(['the import did not finish within 5 ms.']);
    expect([log, logged.length]).toEqual([['destroy db'], 1]);
  });

  it.each([
    ['runInScope', "runInScope('request')"],
    ['publishEvent', 'a listener of Ping'],
  ] as const)('only warns of %s that outlasts the grace period', async (kind, name) => {
    const { context, kinds } = await startWithWork({ gracePeriod: 5 });
    void kinds[kind](forever);
    await context.close();

    expect(logged).toEqual([expect.stringContaining(`${name}: the grace period of 5 ms`)]);
    expect(context.shutdownProblems).toEqual([]);
  });

  it('lets overlapping loops run until a destroy hook ends them, and awaits their last work', async () => {
    const seen: boolean[] = [];
    @Component()
    class Poller {
      isStopped = false;
      constructor(
        readonly db: Db,
        readonly context: ApplicationContext,
      ) {}
      async poll() {
        while (!this.isStopped) await this.context.track('poll', () => tick().then(() => seen.push(this.db.isOpen)));
      }
      @PreDestroy()
      stop() {
        this.isStopped = true;
      }
    }
    const context = await start([Poller, Db], { gracePeriod: 5 });
    const loops = [1, 2, 3].map(() => context.getBean(Poller).poll());
    await context.close();
    await Promise.all(loops);

    expect([new Set(seen), logged]).toEqual([new Set([true]), []]);
  });

  it('gives the steps after an overrun a short time, and still runs each', async () => {
    let seconds = 0;
    jest.spyOn(process, 'uptime').mockImplementation(() => seconds);
    @Component()
    class Frozen {
      constructor(readonly db: Db) {}
      @PreDestroy()
      last() {
        return forever();
      }
      @PreDestroy()
      async second() {
        await tick();
        seconds += 10;
      }
      @PreDestroy()
      async first() {
        await tick();
        seconds += 3600;
      }
    }
    const context = await start([Frozen, Db], { shutdownTimeout: 3_600_000 });
    await context.close();

    expect([log, logged]).toEqual([['destroy db'], ["Frozen's last() did not finish within 100 ms."]]);
  });

  it('lets a destroy hook first use a lazy bean, which is destroyed before its own dependencies', async () => {
    @Component({ lazy: true })
    class Store {
      constructor(readonly db: Db) {}
      save = () => log.push(`save ${this.db.isOpen}`);
      [Symbol.dispose] = () => log.push('destroy store');
    }
    @Component()
    class Counter {
      @Inject(lazy(() => Store)) store!: Store;
      [Symbol.dispose] = () => this.store.save();
    }
    await (await start([Counter, Store, Db])).close();

    expect(log).toEqual(['save true', 'destroy store', 'destroy db']);
  });

  it('creates no bean from one that is already destroyed', async () => {
    @Component({ lazy: true })
    class Store {
      constructor(readonly db: Db) {}
    }
    class Late {
      [Symbol.dispose] = () => context.getBean(Store);
    }
    const context: ApplicationContext = await start([Late, Store, Db]);
    await context.close();

    expect(logged).toEqual([expect.stringContaining('Store cannot be created: its context is closing')]);
  });
});

describe('track', () => {
  it('calls the work at once, and settles as it does', async () => {
    const context = await start([]);
    const result = context.track('count', () => log.push('called'));

    expect(log).toEqual(['called']);
    expect(await result).toBe(1);
    await expect(context.track('fail', () => JSON.parse('{'))).rejects.toThrow('JSON');
    await expect(context.track((() => {}) as never, undefined as never)).rejects.toThrow(UsageError);
  });

  it('refuses work once the context is closed, and its signal is aborted by then', async () => {
    const context = await start([]);
    await context.close();

    await expect(context.track('late', () => log.push('ran'))).rejects.toThrow(ContextStateError);
    expect([log, context.closingSignal.aborted]).toEqual([[], true]);
  });
});

describe('close()', () => {
  it.each(KINDS)('does not wait for work in %s that awaits it', async (kind) => {
    const { context, kinds } = await startWithWork();
    await context.track('outer', () =>
      kinds[kind](async () => {
        await tick();
        await context.close().then(() => log.push('closed'));
      }),
    );

    expect([log, logged]).toEqual([['destroy db', 'closed'], []]);
  });

  it('still waits for work that only begins it', async () => {
    const { context } = await startWithWork();
    void context.track('job', async () => {
      void context.close().finally(() => {});
      await tick();
      log.push('saved');
    });
    await context.closed;

    expect(log).toEqual(['saved', 'destroy db']);
  });

  it.each(KINDS)(
    'still waits for work in %s that calls, but does not await, a function that awaits it',
    async (kind) => {
      const { context, kinds } = await startWithWork();
      const stop = async () => void (await context.close());
      void kinds[kind](async () => {
        void stop();
        await tick();
        log.push('saved');
      });
      await context.closed;

      expect([log, logged]).toEqual([['saved', 'destroy db'], []]);
    },
  );

  it('still waits for work that has only started the work that awaits it', async () => {
    const { context, kinds } = await startWithWork();
    void context.track('job', async () => {
      void kinds.publishEvent(() => context.close());
      await tick();
      log.push('saved');
    });
    await context.closed;

    expect([log, logged]).toEqual([['saved', 'destroy db'], []]);
  });

  it('notices work that awaits such a function only later', async () => {
    const { context } = await startWithWork({ gracePeriod: 30_000 });
    const stop = async () => void (await context.close());
    await context.track('job', async () => {
      const stopping = stop();
      await tick();
      log.push('saved');
      await stopping;
    });

    expect([log, logged]).toEqual([['saved', 'destroy db'], []]);
  });

  it('gives only the grace period to work that waits for it through a callback', async () => {
    const { context } = await startWithWork({ gracePeriod: 5 });
    const stop = async (done: () => void) => done(await context.close());
    await context.track('job', () => new Promise<void>((resolve) => void stop(resolve)));

    expect([log, context.shutdownProblems]).toEqual([['destroy db'], []]);
  });

  it('does not wait for a listener that is not async and returns a promise of it', async () => {
    @Component()
    class Stopper {
      constructor(readonly context: ApplicationContext) {}
      @Listener(Ping)
      onPing() {
        return tick().then(() => this.context.close());
      }
    }
    await (await start([Stopper, Db], { gracePeriod: 1000 })).publishEvent(new Ping());

    expect([log, logged]).toEqual([['destroy db'], []]);
  });

  it("does not wait for a child's work that awaits it, but does for a parent's work that closed a child", async () => {
    const parent = await start([Db]);
    const [first, second] = [await start([], { parent }), await start([], { parent })];
    const gate = new Gate();
    void parent.track('cleanup', async () => {
      await first.close();
      await gate.wait();
      log.push('saved');
    });
    await gate.reached;
    void second.closed.then(tick).then(gate.open);
    await second.track('stopper', () => parent.close());

    expect([log, logged]).toEqual([['saved', 'destroy db'], []]);
  });

  it('returns at once to the hooks that it calls', async () => {
    const closeAgain = async (name: string) => {
      await tick();
      await context.close();
      log.push(name);
    };
    @Lifecycle()
    @Component()
    class Eager {
      start() {}
      stop = () => closeAgain('stop');
      [Symbol.asyncDispose] = () => closeAgain('destroy');
      @Listener(ContextClosedEvent)
      onClosed() {
        return closeAgain('event');
      }
    }
    const context: ApplicationContext = await start([Eager]);
    await context.close();

    expect([log, logged]).toEqual([['event', 'stop', 'destroy'], []]);
  });

  it.each(['afterPropertiesSet', 'afterSingletonsInstantiated', 'start'])(
    'aborts a start from %s without waiting for that hook',
    async (hook) => {
      @Lifecycle()
      @Component()
      class Guard {
        constructor(readonly db: Db) {}
        start() {}
        stop() {}
      }
      Reflect.set(Guard.prototype, hook, () => tick().then(() => context.close()));
      @Component()
      class Dependent {
        constructor(readonly guard: Guard) {}
      }
      const context: ApplicationContext = contextOf([Dependent, Guard, Db]);

      expect(await failureOf(context.refresh())).toBeInstanceOf(StartAbortedError);
      expect([log, logged]).toEqual([['destroy db'], []]);
    },
  );
});

describe('getBeanAsync in an init hook', () => {
  beforeEach(() => void jest.useFakeTimers({ doNotFake: ['setImmediate', 'nextTick'] }));
  afterEach(() => void jest.useRealTimers());

  function henAndEgg(init: (context: ApplicationContext, egg: string) => Promise<unknown>) {
    @Component({ lazy: true })
    class Hen {
      constructor(readonly context: ApplicationContext) {}
      @PostConstruct()
      async init() {
        await Promise.resolve();
        await init(this.context, 'egg');
      }
    }
    @Component({ lazy: true })
    class Egg {
      constructor(readonly hen: Hen) {}
    }
    return start([Hen, Egg]);
  }

  it('rejects a cycle and shows it', async () => {
    const context = await henAndEgg((context, egg) => context.getBeanAsync(egg));
    const failure = failureOf(context.getBeanAsync('hen'));
    await tick();
    await jest.advanceTimersByTimeAsync(2000);

    expect((await failure).message).toContain('Egg -> Hen -> Egg');
  });

  it('rejects a cycle that passes through a callback, after a minute', async () => {
    const ask = async (context: ApplicationContext, egg: string) => void (await context.getBeanAsync(egg));
    const context = await henAndEgg(
      (context, egg) => new Promise((resolve, reject) => void ask(context, egg).then(() => resolve(1), reject)),
    );
    const failure = failureOf(context.getBeanAsync('hen'));
    await tick();
    await jest.advanceTimersByTimeAsync(60_000);

    expect((await failure).message).toContain('Egg -> Hen -> Egg');
  });

  it.each([
    ['a callback', (bean: Promise<unknown>) => bean.then(() => 'laid')],
    ['a background task', async (bean: Promise<unknown>) => (await bean) && 'laid'],
  ])('may ask for a dependent if only %s waits for the answer', async (_, wait) => {
    const gate = new Gate();
    let answer!: Promise<unknown>;
    const context = await henAndEgg((context, egg) => {
      answer = wait(context.getBeanAsync(egg));
      return gate.wait();
    });
    const hen = context.getBeanAsync('hen');
    await gate.reached;
    await jest.advanceTimersByTimeAsync(10_000);
    gate.open();
    await hen;

    expect(await answer).toBe('laid');
  });
});
