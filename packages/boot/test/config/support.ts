import {
  bootstrap,
  Environment,
  MapPropertySource,
  ProblemsError,
  type ApplicationContext,
  type Class,
} from '@vernal/boot';
import { createFolder } from '../../../../test/support/project.js';

type Files = Parameters<typeof createFolder>[0];
type Options = NonNullable<Parameters<typeof bootstrap>[1]> & { beans?: Class[] };

class Empty {}

const contexts: ApplicationContext[] = [];
afterEach(() => Promise.all(contexts.splice(0).map((context) => context.close())));

/** Starts a silent application in a folder of these files. It sees no real variable or argument. */
export async function start(files: Files = {}, { beans = [], defaultProperties, ...options }: Options = {}) {
  const context = await bootstrap([Empty, ...beans], {
    cwd: options.cwd ?? createFolder(files),
    env: {},
    args: [],
    banner: false,
    divertReport: () => {},
    defaultProperties: { 'logging.level.root': 'off', ...defaultProperties },
    ...options,
  });
  contexts.push(context);
  return context;
}

/** The environment of such an application. */
export async function load(files?: Files, options?: Options) {
  return (await start(files, options)).environment;
}

/** An environment of these values alone. */
export function environmentOf(values: object) {
  const environment = new Environment();
  environment.propertySources.addLast(new MapPropertySource('test', values));
  return environment;
}

/** The messages of the problems that something fails with. */
export async function problemsOf(action: () => unknown): Promise<string[]> {
  try {
    await action();
  } catch (error) {
    return (error instanceof ProblemsError ? error.problems : [error as Error]).map(({ message }) => message);
  }
  throw new Error('It did not fail.');
}

/** The start-up warnings of such an application, as they are logged. */
export async function warningsOf(files?: Files, options?: Options) {
  const { warnings } = await start(files, options);
  return warnings.all.map((warning) => warnings.format(warning));
}
