import {
  ApplicationContext,
  type ContextOptions,
  Environment,
  type Importable,
  Logger,
  MapPropertySource,
  ProblemsError,
} from '@vernal/core';

/** Every warning and error that the current test's contexts have logged. */
export const logged: string[] = [];

const contexts: ApplicationContext[] = [];

afterEach(async () => {
  for (const context of contexts.splice(0).reverse()) await context.close();
  logged.length = 0;
});

/** A logger that keeps warnings and errors in {@link logged}. */
export class RecordingLogger extends Logger {
  constructor(readonly name: string) {
    super();
  }
  isEnabled = () => true;
  trace() {}
  debug() {}
  info() {}
  warn = (message: string) => void logged.push(message);
  error = (message: string) => void logged.push(message);
}

interface Options extends ContextOptions {
  settings?: Record<string, unknown>;
}

/** A new context with these classes. It is closed when the test ends. */
export function contextOf(classes: Importable[] = [], { settings, ...options }: Options = {}) {
  const environment = new Environment();
  if (settings) environment.propertySources.addLast(new MapPropertySource('test', settings));
  const context = new ApplicationContext({ environment, getLogger: (name) => new RecordingLogger(name), ...options });
  contexts.push(context);
  return context.register(...classes);
}

/** Like {@link contextOf}, refreshed. */
export async function start(classes: Importable[], options?: Options) {
  const context = contextOf(classes, options);
  await context.refresh();
  return context;
}

/** What a promise rejects with. */
export function failureOf<E = Error>(promise: Promise<unknown>): Promise<E> {
  return promise.then(
    () => Promise.reject(new Error('Expected a failure.')),
    (error: E) => error,
  );
}

/** The wiring problems that keep these classes from starting. */
export async function problemsOf(classes: Importable[], options?: Options) {
  const error = await failureOf(start(classes, options));
  if (!(error instanceof ProblemsError)) throw error;
  return error.problems;
}

/** The one wiring problem that keeps these classes from starting. */
export async function problemOf(classes: Importable[], options?: Options) {
  const problems = await problemsOf(classes, options);
  expect(problems).toHaveLength(1);
  return problems[0]!;
}

/** A point at which a bean waits until the test lets it go on. */
export class Gate {
  open!: () => void;
  fail!: (error: unknown) => void;
  #arrive!: () => void;
  readonly #opened = new Promise<void>((resolve, reject) => ([this.open, this.fail] = [resolve, reject]));
  /** Resolves once something waits here. */
  readonly reached = new Promise<void>((resolve) => (this.#arrive = resolve));

  wait(): Promise<void> {
    this.#arrive();
    return this.#opened;
  }
}

/** Lets everything run that is not waiting for a timer or a gate. */
export function tick(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** A promise that never settles. */
export function forever(): Promise<never> {
  return new Promise(() => {});
}
