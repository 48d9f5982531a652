import {
  AbandonedRunError,
  addApplicationHook,
  Application,
  ApplicationArguments,
  ApplicationContext,
  ApplicationFailedEvent,
  ApplicationReadyEvent,
  ApplicationRun,
  ApplicationStartingEvent,
  Bean,
  type BootstrapContext,
  Component,
  Environment,
  ExitCodeEvent,
  ExitCodeExceptionMapper,
  FactoriesLoader,
  Listener,
  MapPropertySource,
  Order,
  PostConstruct,
  PreDestroy,
  ResourceLoader,
  Runner,
  token,
  VernalApplication,
} from '@vernal/boot';
import { closedAfterwards, isolated, logged, nameOf, reported, start } from './support.js';

@Application()
class Shop {}

const EVENTS = [
  'ApplicationStartingEvent',
  'ApplicationEnvironmentPreparedEvent',
  'ApplicationContextInitializedEvent',
  'ApplicationPreparedEvent',
  'ContextRefreshedEvent',
  'ApplicationStartedEvent',
  'CORRECT',
  'ApplicationReadyEvent',
  'ACCEPTING_TRAFFIC',
];
const boom = new Error('boom');
let seen: string[];
beforeEach(() => void (seen = []));
const hear = (event: object) => void seen.push(nameOf(event));
const throwOn = (name: string) => (event: object) => {
  if (nameOf(event) === name) throw boom;
};

describe('a run', () => {
  it('takes every step in order, awaiting each', async () => {
    const note = (text: string) => new Promise(setImmediate).then(() => void seen.push(text));
    class Registry {
      initialize(registry: BootstrapContext) {
        registry.addCloseListener(() => note('bootstrap context closed'));
        return note('registry');
      }
    }
    @Runner()
    class Job {
      run = () => note('runner');
    }
    const context = await start([Shop, Job, () => note('source')], {
      factories: { BootstrapRegistryInitializer: [Registry] },
      initializers: [() => note('initializer')],
      listeners: [(event) => note(nameOf(event))],
    });
    await context.close();
    expect(seen).toEqual([
      'registry',
      ...EVENTS.slice(0, 2),
      'initializer',
      EVENTS[2],
      'bootstrap context closed',
      'source',
      ...EVENTS.slice(3, 7),
      'runner',
      ...EVENTS.slice(7),
      'ContextClosedEvent',
    ]);
  });

  it('gives beans only the events that come once they exist', async () => {
    @Component()
    class Audit {
      @Listener()
      on(event: object) {
        hear(event);
      }
    }
    await start([Shop, Audit]);
    expect(seen).toEqual(EVENTS.slice(4));
  });

  it('gives events their source, arguments and times', async () => {
    const events: object[] = [];
    const application = new VernalApplication(Shop, isolated({ listeners: [(event) => events.push(event)] }));
    const before = Date.now();
    const context = await closedAfterwards(application.run(['a']));
    const ready = events.find((event) => event instanceof ApplicationReadyEvent)!;
    expect([ready.source === application, ready.context === context, ready.args]).toEqual([true, true, ['a']]);
    expect(ready.timestamp).toBeGreaterThanOrEqual(before);
    expect(ready.timeTaken).toBeGreaterThan(0);
    expect(events[0]).toBeInstanceOf(ApplicationStartingEvent);
  });

  it('offers what it knows for injection, and is named after the source with @Application', async () => {
    @Component()
    class First {}
    const context = await start([First, Shop], { args: ['--size=1', '--size=2', 'file'], profiles: 'eu' });
    const args = context.getBean(ApplicationArguments);
    expect([args.nonOptionArgs, args.getOptionValues('size')]).toEqual([['file'], ['1', '2']]);
    expect(context.getBean(ApplicationRun)).toMatchObject({ name: 'Shop', mainClass: Shop });
    expect(context.getBean(ResourceLoader)).toBeInstanceOf(ResourceLoader);
    expect(context.getBean(FactoriesLoader)).toBeInstanceOf(FactoriesLoader);
    expect(logged('info')).toEqual([
      expect.stringMatching(/^Starting Shop .*with PID \d+/),
      'Active profiles: eu',
      expect.stringMatching(/^Started Shop in /),
    ]);
  });

  it('honours the options that shape the environment', async () => {
    const environment = new Environment();
    const context = await start(Shop, {
      environment,
      args: ['--a=argument'],
      addCommandLineProperties: false,
      env: { SHOP_B: 'variable', A: 'unprefixed' },
      envPrefix: 'SHOP',
      defaultProperties: { a: 'default', b: 'default' },
    });
    expect(context.environment).toBe(environment);
    expect(['a', 'b'].map((key) => environment.getProperty(key))).toEqual(['default', 'variable']);
  });

  it('keeps the default properties below what an initializer or a source adds last', async () => {
    const add =
      (key: string) =>
      ({ environment }: ApplicationContext) =>
        environment.propertySources.addLast(new MapPropertySource(key, { [key]: 'added' }));
    const read = ({ environment }: ApplicationContext) => seen.push(environment.getProperty('a')!);
    const defaultProperties = { a: 'default', b: 'default' };
    const { environment } = await start([Shop, add('b')], { defaultProperties, initializers: [add('a'), read] });
    expect([seen, environment.getProperty('b')]).toEqual([['added'], 'added']);
  });

  it('logs a profile that an initializer activates, and that its files were not read', async () => {
    await start(Shop, { initializers: [({ environment }) => environment.setActiveProfiles('late')] });
    expect(logged('info').slice(1, 3)).toEqual([
      'Active profiles: late',
      expect.stringContaining('No config file is loaded for late'),
    ]);
  });

  it('makes a context of its own each time', async () => {
    const application = new VernalApplication(Shop, isolated());
    const [one, two] = await Promise.all([['--n=1'], ['--n=2']].map((args) => closedAfterwards(application.run(args))));
    expect([one, two].map(({ environment }) => environment.getProperty('n'))).toEqual(['1', '2']);
    expect(one.getBean(Shop)).not.toBe(two.getBean(Shop));
  });

  it('hands an object from the bootstrap context on to the beans', async () => {
    const Vault = token<object>('Vault');
    let early: object | undefined;
    class Registry {
      initialize(registry: BootstrapContext) {
        registry.register(Vault, () => ({}));
        registry.addCloseListener(({ context }) => context.registerInstance(Vault, registry.get(Vault)));
      }
    }
    class Secrets {
      constructor(private readonly registry: BootstrapContext) {}
      postProcessEnvironment() {
        early = this.registry.get(Vault);
        expect(() => this.registry.register(Vault, () => ({}))).toThrow('Vault is already in use');
      }
    }
    const factories = { BootstrapRegistryInitializer: [Registry], EnvironmentPostProcessor: [Secrets] };
    expect((await start(Shop, { factories })).getBean(Vault)).toBe(early);
  });

  it('builds run listeners with the application and its arguments, and sorts them around the events', async () => {
    class Late {
      starting() {
        seen.push('late');
      }
    }
    @Order(-1)
    class Early {
      constructor(application: VernalApplication, args: string[]) {
        seen.push(`${application.sources.length} ${args}`);
      }
      starting() {
        seen.push('early');
      }
    }
    await start(Shop, { args: ['x'], factories: { ApplicationRunListener: [Late, Early] }, listeners: [hear] });
    expect(seen.slice(0, 4)).toEqual(['1 x', 'early', 'ApplicationStartingEvent', 'late']);
  });

  it.each([[[]], [[undefined]]])('refuses %j as its sources', async (sources) => {
    await expect(start(sources as never)).rejects.toThrow('An application needs its main class');
  });
});

describe('runners', () => {
  it('are one sorted list of classes and @Bean methods, under lazy initialization too', async () => {
    const Job = token<object>('Job');
    @Runner()
    @Order(2)
    class Second {
      run() {
        seen.push('second');
      }
    }
    @Application()
    @Runner()
    class Main {
      run() {
        seen.push('last');
      }
      @Bean(Job)
      @Runner()
      @Order(1)
      async first() {
        return { run: (args: ApplicationArguments) => seen.push(...args.nonOptionArgs) };
      }
    }
    await start([Main, Second], { args: ['first', '--vernal.main.lazy-initialization'] });
    expect(seen).toEqual(['first', 'second', 'last']);
  });

  it('end, with no ready event, once one of them closes the context', async () => {
    @Runner()
    @Order(1)
    class Quit {
      constructor(private readonly context: ApplicationContext) {}
      run() {
        return this.context.close();
      }
    }
    @Runner()
    class Skipped {
      run() {
        seen.push('skipped');
      }
    }
    expect((await start([Shop, Skipped, Quit], { listeners: [hear] })).state).toBe('closed');
    expect(seen).toEqual([...EVENTS.slice(0, 7), 'ContextClosedEvent']);
  });

  it('may be lazy and have an async init', async () => {
    @Component({ lazy: true })
    @Runner()
    class Job {
      @PostConstruct()
      async open() {}
      run() {
        seen.push('ran');
      }
    }
    await start([Shop, Job]);
    expect(seen).toEqual(['ran']);
  });

  it('may end with the abort of their signal when other code closes the context', async () => {
    @Runner()
    class Worker {
      constructor(private readonly context: ApplicationContext) {}
      run(_args: ApplicationArguments, signal: AbortSignal) {
        void this.context.close();
        signal.throwIfAborted();
      }
    }
    await (
      await start([Shop, Worker])
    ).closed;
    expect([reported, logged('error')]).toEqual([[], []]);
  });

  it('must have a run method', async () => {
    class Idle {}
    Runner()(Idle as never);
    await expect(start([Shop, Idle])).rejects.toThrow('@Runner is on Idle, which has no run() method.');
  });
});

describe('a failure', () => {
  const [FAILED, CLOSED] = ['ApplicationFailedEvent', 'ContextClosedEvent'];

  it.each([
    ['ApplicationStartingEvent', []],
    ['ApplicationEnvironmentPreparedEvent', [FAILED]],
    ['ApplicationContextInitializedEvent', [FAILED]],
    ['ApplicationPreparedEvent', [FAILED]],
    ['ContextRefreshedEvent', [FAILED]],
    ['ApplicationStartedEvent', [FAILED, CLOSED]],
    ['ApplicationReadyEvent', [CLOSED]],
  ])('in a listener of %s is followed by %j', async (name, after) => {
    await expect(start(Shop, { listeners: [hear, throwOn(name)] })).rejects.toBe(boom);
    expect(seen).toEqual([...EVENTS.slice(0, EVENTS.indexOf(name) + 1), ...after]);
    expect(reported).toEqual([boom]);
  });

  it('in a runner reaches the beans, after the mapped exit code and before they are destroyed', async () => {
    @Runner()
    class Job {
      run() {
        throw boom;
      }
      getExitCode(error: unknown) {
        return error === boom ? 9 : 0;
      }
      @Listener(ExitCodeEvent, ApplicationFailedEvent)
      on(event: ExitCodeEvent | ApplicationFailedEvent) {
        seen.push(event instanceof ExitCodeEvent ? `code ${event.exitCode}` : `failed ${event.error}`);
      }
      @PreDestroy()
      stop() {
        seen.push('destroyed');
      }
    }
    await expect(start([Shop, Job])).rejects.toBe(boom);
    expect(seen).toEqual(['code 9', 'failed Error: boom', 'destroyed']);
  });

  it('gets a warning if a bean chose its exit code without being declared as a mapper', async () => {
    @Component()
    class Job {
      getExitCode(_id: unknown) {
        return 42;
      }
    }
    @Component()
    class Mapper extends ExitCodeExceptionMapper {
      getExitCode() {
        return 9;
      }
    }
    for (const type of [Mapper, Job]) {
      await expect(start([Shop, type], { listeners: [throwOn('ApplicationStartedEvent')] })).rejects.toBe(boom);
    }
    expect(logged('warn')).toEqual([expect.stringMatching(/^Job chose the exit code 42 .*deprecated/)]);
  });

  it('in refresh() destroys the beans first, and reaches listeners that were added to the context', async () => {
    @Component()
    class Pool {
      @PreDestroy()
      stop() {
        seen.push('destroyed');
      }
    }
    @Component({ dependsOn: [Pool] })
    class Broken {
      constructor() {
        throw boom;
      }
    }
    const initializers = [(context: ApplicationContext) => context.addApplicationListener(hear)];
    await expect(start([Shop, Pool, Broken], { initializers })).rejects.toMatchObject({ cause: boom });
    expect(seen).toEqual(['destroyed', FAILED]);
  });

  it('in the manifests is announced and reported like any other', async () => {
    class Faulty {
      constructor() {
        throw boom;
      }
    }
    const starting = start(Shop, { factories: { ApplicationRunListener: [Faulty] }, listeners: [hear] });
    await expect(starting).rejects.toMatchObject({ code: 'FACTORY_ENTRY' });
    expect([seen, reported.length]).toEqual([[FAILED], 1]);
  });

  it('outlasts a failure listener and a reporter that throw', async () => {
    class Clumsy {
      reportException() {
        throw new Error('no network');
      }
    }
    const error = new Error('first');
    const options = { factories: { ExceptionReporter: [Clumsy] }, listeners: [throwOn(FAILED), hear] };
    await expect(start([Shop, () => Promise.reject(error)], options)).rejects.toBe(error);
    expect([seen.at(-1), reported]).toEqual([FAILED, [error]]);
    expect(logged('warn')).toEqual([expect.stringContaining('boom'), expect.stringContaining('no network')]);
  });

  it('leaves nothing on the process of a test', async () => {
    const count = () =>
      ['uncaughtExceptionMonitor', 'SIGTERM', 'beforeExit'].map((name) => process.listenerCount(name));
    const before = count();
    await expect(start([Shop, () => Promise.reject(boom)])).rejects.toBe(boom);
    expect(count()).toEqual(before);
    expect(process.listenerCount('uncaughtExceptionMonitor')).toBe(0);
  });
});

describe('a hook', () => {
  it('configures and watches each run until it is removed', async () => {
    const remove = addApplicationHook((application) => {
      application.configure({ profiles: 'tool' });
      return { ready: (context) => seen.push(...context.environment.activeProfiles) };
    });
    await start(Shop).finally(remove);
    await start(Shop);
    expect(seen).toEqual(['tool']);
  });

  it('abandons a run quietly, after looking at its plan', async () => {
    let context: ApplicationContext | undefined;
    const remove = addApplicationHook(() => ({
      async contextLoaded(loaded) {
        await (context = loaded).plan();
        throw new AbandonedRunError();
      },
    }));
    await expect(start(Shop, { listeners: [hear] }).finally(remove)).rejects.toBeInstanceOf(AbandonedRunError);
    expect([seen, reported, context?.state]).toEqual([EVENTS.slice(0, 4), [], 'closed']);
  });
});
