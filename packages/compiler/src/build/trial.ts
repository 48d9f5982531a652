import type * as Vernal from '@vernal/boot';

/** The copy of `@vernal/boot` that is in the bundle. */
export type Boot = typeof Vernal;

type Listener = Vernal.ApplicationRunListener & Vernal.Ordered;

/** What a package lists under the factories key `CodeCacheWarmUp`. It opens no port and no connection. */
interface WarmUp {
  warmUp(): unknown;
}

/**
 * Stops the application before it builds a bean, runs the warm-ups, calls `finish` and ends the process. A failure
 * that comes after scanning is left to start-up, since the sources have been checked and settings may be missing.
 */
export function runTrial(boot: Boot, finish: () => void): void {
  let run: Vernal.ApplicationRun | undefined;

  async function end(): Promise<never> {
    try {
      await startSample(boot);
      const warmUps = await run!.factoriesLoader.load<WarmUp>('CodeCacheWarmUp', { methods: ['warmUp'] });
      for (const each of warmUps) await each.warmUp();
      finish();
    } catch (error) {
      console.error(error);
      process.exit(1);
    }
    process.exit(0);
  }

  const removeFirstHook = boot.addApplicationHook(() => {
    removeFirstHook();
    const settings = new boot.MapPropertySource('vernal build', { 'vernal.config.on-not-found': 'ignore' });
    return {
      [boot.ORDER]: -Number.MAX_VALUE,
      starting: (bootstrapContext) => void (run = bootstrapContext.get(boot.ApplicationRun)),
      environmentPrepared: (_, { propertySources }) => propertySources.addFirst(settings),
    } satisfies Listener;
  });
  const removeHook = boot.addApplicationHook((application) => {
    removeHook();
    application.configure({
      banner: false,
      divertLog: () => {},
      divertReport: (report) => console.error(boot.renderFailureReport(report)),
    });
    return {
      [boot.ORDER]: Number.MAX_VALUE,
      contextLoaded: (context) =>
        context
          .plan()
          .finally(() => compileConstructors(context))
          .then(end, end),
      failed: () => (run ? end() : undefined),
    } satisfies Listener;
  });
}

/**
 * V8 compiles a constructor to learn the size of its instances. So naming a class as the `new.target` of a plain object
 * puts its constructor and field initializers in the cache, and runs neither.
 */
function compileConstructors({ beanFactory }: Vernal.ApplicationContext): void {
  for (const { type } of beanFactory.getBeanDefinitions()) {
    if (typeof type === 'function' && type.prototype) Reflect.construct(Object, [], type);
  }
}

/** Starts, uses and closes beans of the usual kinds, none of which is the application's. */
async function startSample(boot: Boot): Promise<void> {
  const { ApplicationContext, all, Environment, Lifecycle, Logger, optional, token } = boot;
  class Store {
    close(): void {}
  }
  class Service {
    start(): void {}
    stop(): void {}
    onApplicationEvent(): void {}
  }
  Lifecycle(Service);
  const client = token<object>('Client');
  const context = new ApplicationContext();
  const { beanFactory } = context;
  beanFactory.registerBeanDefinition(Store);
  beanFactory.registerFactory(client, () => Promise.resolve({}), { inject: [Environment] });
  beanFactory.registerBeanDefinition(Service, { inject: [Store, all(client), optional(token('Absent')), Logger] });
  await context.refresh();
  await context.publishEvent(context.getBean(Store));
  await context.close();
}
