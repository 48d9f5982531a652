import {
  type ApplicationContext,
  type BootstrapOptions,
  bootstrap,
  type FactoriesManifest,
  LoggingSystem,
  type LogRecord,
  type ApplicationSource,
} from '@vernal/boot';
import { createFolder } from '../../../../test/support/project.js';

/** Classes by factories key. */
export type Factories = Record<string, (new (...args: never[]) => object)[]>;

/** What the applications of the current test have logged. */
export const records: LogRecord[] = [];
/** The errors that they have reported. */
export const reported: unknown[] = [];
const contexts: ApplicationContext[] = [];
const emptyFolder = createFolder();

afterEach(async () => {
  for (const context of contexts.splice(0).reverse()) await context.close();
  records.length = reported.length = 0;
  jest.restoreAllMocks();
});

class MemoryLogging extends LoggingSystem {
  initialize() {}
  write(record: LogRecord) {
    records.push(record);
  }
  flush() {}
}

class MemoryReporter {
  reportException(error: unknown) {
    return reported.push(error) > 0;
  }
}

/** The messages that were logged at a level. */
export const logged = (level: string) => records.filter((each) => each.level === level).map(({ message }) => message);

/** The manifest of a package that lists these classes. */
export function manifestOf(factories: Factories): FactoriesManifest {
  const classes = Object.values(factories).flat();
  const entries = Object.entries(factories).map(([key, list]) => [key, list.map(({ name }) => `./index.js#${name}`)]);
  const module = Object.fromEntries(classes.map((type) => [type.name, type]));
  return { name: 'starter', factories: Object.fromEntries(entries), modules: { './index.js': module } };
}

interface TestOptions extends BootstrapOptions {
  /** What a dependency's manifest lists. */
  factories?: Factories;
  /** What scanning finds. */
  scanned?: object[];
}

/** Options that keep a run from the machine's arguments, variables and files, and its output in memory. */
export function isolated({ factories = {}, scanned = [], ...options }: TestOptions = {}): BootstrapOptions {
  const manifests = [factories, { LoggingSystem: [MemoryLogging], ExceptionReporter: [MemoryReporter] }].map(
    manifestOf,
  );
  const modules = { vernalIndex: 1, modules: [{ ...scanned }], manifests } as const;
  return { args: [], env: {}, cwd: emptyFolder, banner: false, modules, ...options };
}

/** Closes a context when the test ends. */
export async function closedAfterwards(starting: Promise<ApplicationContext>) {
  contexts.push(await starting);
  return starting;
}

/** Starts an isolated application. */
export const start = (sources: ApplicationSource | ApplicationSource[], options?: TestOptions) =>
  closedAfterwards(bootstrap(sources, isolated(options)));

/** A promise that never settles. */
export const never = () => new Promise<never>(() => {});

/** An event's class, or the state that it announces. */
export const nameOf = (event: object) => ('state' in event ? String(event.state) : event.constructor.name);
