import {
  ApplicationContext,
  type BeanCreationError,
  Component,
  ContextClosedEvent,
  ContextRefreshedEvent,
  Lifecycle,
  Listener,
  PostConstruct,
  type StalledStartError,
  StartAbortedError,
} from '@vernal/core';
import { createProject } from '../../../test/support/project.js';
import { contextOf, failureOf, forever, Gate, logged, RecordingLogger, start, tick } from './support/context.js';

const log: string[] = [];
let gate: Gate;
beforeEach(() => {
  log.length = 0;
  gate = new Gate();
});

class Resource {
  constructor() {
    log.push(`make ${this.constructor.name}`);
  }
  [Symbol.dispose]() {
    log.push(`destroy ${this.constructor.name}`);
  }
}
class Config extends Resource {}
@Component({ dependsOn: Config })
class Pool extends Resource {
  @PostConstruct()
  connect() {
    return gate.wait();
  }
}
@Component({ dependsOn: Pool })
class Repository extends Resource {}

describe('a bean that fails', () => {
  it('is named with its step, its cause and who needed it, and is not destroyed itself', async () => {
    const cause = new Error('refused');
    const failure = failureOf<BeanCreationError>(start([Config, Pool, Repository]));
    await gate.reached;
    gate.fail(cause);
    const error = await failure;

    expect(error.message).toBe('Pool (needed by Repository -> Pool) failed in connect(): refused');
    expect(error).toMatchObject({ code: 'BEAN_CREATION', bean: { name: 'pool' }, step: 'connect()' });
    expect(error.cause).toBe(cause);
    expect(log).toEqual(['make Config', 'make Pool', 'destroy Config']);
  });

  it('lets creations under way settle, begins no more, and destroys in reverse', async () => {
    class Broken {
      afterPropertiesSet = () => Promise.reject(new Error('first'));
    }
    const context = contextOf([Config, Pool, Repository, Broken]);
    const failure = failureOf(context.refresh());
    await gate.reached;
    await tick();
    expect(log).toEqual(['make Config', 'make Pool']);
    gate.open();

    expect((await failure).message).toContain('first');
    expect(log.slice(2)).toEqual(['destroy Pool', 'destroy Config']);
    expect(context.state).toBe('closed');
  });

  it('is reported ahead of later failures, a destroy hook among them', async () => {
    class Broken {
      constructor() {
        throw new Error('first');
      }
    }
    class Sore {
      [Symbol.dispose]() {
        throw new Error('third');
      }
    }
    const failure = failureOf(start([Sore, Config, Pool, Broken]));
    await gate.reached;
    gate.fail(new Error('second'));

    expect((await failure).message).toBe('Broken failed in its constructor: first');
    expect(logged).toEqual(["Sore's [Symbol.dispose]() failed: third"]);
  });

  it('brings no ContextClosedEvent', async () => {
    class Watcher {
      @Listener(ContextRefreshedEvent)
      refuse() {
        throw new Error('not today');
      }
      @Listener(ContextClosedEvent)
      closed() {
        log.push('closed');
      }
    }
    await expect(start([Config, Watcher])).rejects.toThrow('not today');

    expect(log).toEqual(['make Config', 'destroy Config']);
  });
});

describe('close() during refresh()', () => {
  it('waits for the bean at work, destroys it, and rejects the start', async () => {
    const context = contextOf([Config, Pool, Repository]);
    const failure = failureOf(context.refresh());
    await gate.reached;
    const closing = Promise.all([context.close(), context.close()]);
    await tick();
    expect(context.state).toBe('closing');
    gate.open();
    await closing;

    expect(log).toEqual(['make Config', 'make Pool', 'destroy Pool', 'destroy Config']);
    expect(await failure).toBeInstanceOf(StartAbortedError);
  });

  it('builds nothing when it comes at once', async () => {
    const context = contextOf([Config]);
    const [failure] = await Promise.all([failureOf(context.refresh()), context.close()]);

    expect(failure).toBeInstanceOf(StartAbortedError);
    expect(log).toEqual([]);
  });

  it('gives up on a bean at the deadline, and still destroys it should it finish', async () => {
    const context = contextOf([Config, Pool], { shutdownTimeout: 5 });
    const failure = failureOf(context.refresh());
    await gate.reached;
    await Promise.all([context.close(), failure]);
    expect(logged).toEqual(["Pool's connect() did not finish within 5 ms."]);
    gate.open();
    await tick();

    expect(log.slice(2)).toEqual(['destroy Config', 'destroy Pool']);
  });

  it('stops a lifecycle bean that was starting, and starts no other', async () => {
    @Lifecycle()
    class Server {
      start = () => gate.wait().then(() => log.push(`start ${this.constructor.name}`));
      stop = () => log.push(`stop ${this.constructor.name}`);
    }
    class Next extends Server {}
    const context = contextOf([Server, Next]);
    const failure = failureOf(context.refresh());
    await gate.reached;
    void context.close();
    gate.open();

    expect(await failure).toBeInstanceOf(StartAbortedError);
    expect(log).toEqual(['start Server', 'stop Server']);
  });

  it("may come from a bean's own constructor", async () => {
    @Component()
    class Quitter extends Resource {
      constructor(context: ApplicationContext) {
        super();
        void context.close();
      }
    }
    await expect(start([Quitter, Config])).rejects.toThrow(StartAbortedError);

    expect(log).toEqual(['make Quitter', 'destroy Quitter']);
  });

  it('may be awaited by a listener of ContextRefreshedEvent, after which no bean receives that event', async () => {
    class OneShot {
      @Listener(ContextRefreshedEvent)
      async first({ context }: ContextRefreshedEvent) {
        await context.close();
      }
      @Listener(ContextRefreshedEvent)
      second() {
        log.push('too late');
      }
    }
    const context = await start([OneShot], { shutdownTimeout: 1000 });

    expect([context.state, log, logged]).toEqual(['closed', [], []]);
  });
});

describe('a start that stalls', () => {
  it('logs which beans it waits for, without those that only wait for them', async () => {
    const logger = new RecordingLogger('');
    const warning = new Promise((resolve) => (logger.warn = (message) => void resolve(message)));
    const started = start([Config, Pool, Repository], { slowStartInterval: 1, getLogger: () => logger });

    expect(await warning).toBe('The start is still waiting for Pool in connect().');
    gate.open();
    await started;
  });

  it('fails at its time-out, naming them', async () => {
    @Lifecycle()
    class Server extends Resource {
      start = forever;
      stop() {}
    }
    const error = await failureOf<StalledStartError>(start([Server], { startupTimeout: 5 }));

    expect(error.message).toBe('The start took over 5 ms. It is waiting for Server in start().');
    expect(log).toEqual(['make Server', 'destroy Server']);
  });

  it.each([
    ['a promise that nothing settles', 'new Promise(() => {})'],
    ['a bean that waits for it in turn', 'context.getBeanAsync(Shop)'],
  ])('never ends as a silent exit: %s', async (_, wait) => {
    const { code, stdout, stderr } = await createProject({
      'src/main.ts': `
        import { ApplicationContext, Component, PostConstruct, PreDestroy } from '@vernal/core';
        @Component() class Config { @PreDestroy() async end() { console.log('destroyed'); } }
        @Component() class Pool { @PostConstruct() async connect() { await null; await ${wait}; } }
        @Component() class Shop { constructor(pool: Pool) {} }
        const context = new ApplicationContext().register(Config, Pool, Shop);
        await context.refresh();`,
    }).run();

    expect(stderr).toContain('The start has stalled, as nothing is left that could wake it. It is waiting for Pool in');
    expect({ code, stdout }).toEqual({ code: 1, stdout: 'destroyed\n' });
  });
});
