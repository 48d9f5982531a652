import {
  Application,
  type ApplicationContext,
  Bean,
  bootstrap,
  type Class,
  Configuration,
  ProblemsError,
} from '@vernal/boot';
import { createProject } from './project.js';

const running: ApplicationContext[] = [];
afterEach(async () => {
  for (const context of running.splice(0)) await context.close();
});

/** Starts, in this process, an application made of these classes. Keys in capitals become variables. */
export async function startWith(
  imports: Class[],
  settings: Record<string, string | number | boolean> = {},
  cwd?: string,
) {
  @Application({ scan: false, imports })
  class App {}

  const entries = Object.entries(settings).map(([key, value]) => [key, String(value)] as const);
  const isVariable = (key: string) => key === key.toUpperCase();
  // A start that is meant to fail would print its report.
  const stderr = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
  const context = await bootstrap(App, {
    args: entries.filter(([key]) => !isVariable(key)).map(([key, value]) => `--${key}=${value}`),
    env: Object.fromEntries(entries.filter(([key]) => isVariable(key))),
    defaultProperties: { 'logging.level.root': 'off', 'vernal.main.banner-mode': 'off' },
    cwd,
  }).finally(() => stderr.mockRestore());
  running.push(context);
  return context;
}

/** A configuration that declares one bean. */
export function beanOf<T>(type: Class<T>, create: () => T | Promise<T>, destroyMethod?: string): Class {
  @Configuration()
  class OwnBean {
    @Bean(type, { destroyMethod })
    own() {
      return create();
    }
  }
  return OwnBean;
}

/** The error of this class that a start fails with, however it is wrapped. */
export async function failureOf<T>(start: Promise<unknown>, type: Class<T>): Promise<T> {
  const thrown = await start.then(
    () => new Error('The application started.'),
    (error: Error) => error,
  );
  for (const problem of thrown instanceof ProblemsError ? thrown.problems : [thrown]) {
    for (let error: unknown = problem; error; error = (error as Error).cause) if (error instanceof type) return error;
  }
  throw thrown;
}

/** An application on disk that declares nothing, and so has only what these starters give it. */
export function projectWith(starters: string[], files: Record<string, string> = {}) {
  const names = ['boot', 'autoconfigure', ...starters.map((name) => `starter-${name}`)];
  const main = `
    import { Application, bootstrap } from '@vernal/boot';
    @Application() class Shop {}
    await bootstrap(Shop);`;
  const dependencies = Object.fromEntries(names.map((name) => [`@vernal/${name}`, '*']));
  return createProject({ 'src/main.ts': main, ...files }, { manifest: { dependencies } });
}

/** Asks again until the expectation holds, for what no event announces. */
export async function eventually(expectation: () => unknown): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      await expectation();
      return;
    } catch (error) {
      if (attempt === 800) throw error;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
}
