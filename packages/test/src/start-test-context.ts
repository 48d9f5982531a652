import {
  type ApplicationContext,
  type BootstrapOptions,
  bootstrap,
  type Class,
  Environment,
  type FailureReport,
  MapPropertySource,
  renderFailureReport,
  type ApplicationSource,
  type Token,
  UsageError,
} from '@vernal/boot';

/** Some of a `T`'s members, or any value if the token is a name and so has no type. */
type Replacement<T> = NoInfer<unknown extends T ? unknown : Partial<T>>;

/** What replaces the beans of a token or name: a ready value, which may be partial, or a class to build. */
export type Override<T = unknown> = { readonly token: Token<T> | string } & (
  { readonly useValue: Replacement<T> } | { readonly useClass: Class<Replacement<T>> }
);

/** The options of {@link startTestContext}: those of `bootstrap()`, where `args` and `env` are empty by default, and more. */
export interface TestContextOptions<T extends readonly unknown[] = readonly unknown[]> extends BootstrapOptions {
  /** Each replaces a bean under every token that it provides, and the real one is never built. */
  overrides?: { readonly [K in keyof T]: Override<T[K]> };
  /** Settings, flat or nested, that win over config files and variables. */
  properties?: object;
}

const ISOLATION_PROPERTIES = {
  'vernal.dotenv.enabled': false,
  'vernal.main.register-shutdown-hook': false,
  'vernal.main.log-startup-info': false,
  'vernal.task.scheduling.enabled': false,
};

/**
 * Starts the real application for a test. It sees neither the machine's variables, its `.env` file nor the test
 * runner's arguments, and sets no signal handler. Close the context, or hold it with `await using`. A failed start
 * prints no report. The report is put at the top of the rejection's `stack`.
 */
export async function startTestContext<const T extends readonly unknown[] = []>(
  sources: ApplicationSource | readonly ApplicationSource[],
  options: TestContextOptions<T> = {},
): Promise<ApplicationContext> {
  const { args = [], env = {}, banner = false, environment = new Environment(), initializers = [], ...rest } = options;
  const { overrides = [], properties = {}, ...bootstrapOptions } = rest;
  const replacements = validateOverrides(overrides);
  environment.propertySources.addFirst(new MapPropertySource('test isolation', ISOLATION_PROPERTIES));
  environment.propertySources.addFirst(new MapPropertySource('test properties', properties));

  const applyOverrides = ({ beanFactory }: ApplicationContext): void => {
    for (const { token, ...replacement } of replacements) beanFactory.override(token, replacement);
  };
  let report: FailureReport | undefined;
  try {
    return await bootstrap(sources, {
      divertReport: (diverted) => (report = diverted),
      ...bootstrapOptions,
      args,
      env,
      banner,
      environment,
      initializers: [...initializers, applyOverrides],
    });
  } catch (error) {
    if (report) prependToStack(report, error);
    throw error;
  }
}

/** A test runner shows the stack of a rejection that the test did not expect, and nothing of one that it did. */
function prependToStack(report: FailureReport, error: unknown): void {
  const text = renderFailureReport(report);
  const { stack } = Object(error) as { stack?: unknown };
  if (typeof stack !== 'string' || !Reflect.set(error as object, 'stack', `${text}\n\n${stack}`)) console.error(text);
}

function validateOverrides(overrides: unknown): readonly Override[] {
  const isOverride = (each: object): boolean =>
    Boolean(Reflect.get(each, 'token')) &&
    ('useValue' in each ? !('useClass' in each) : typeof Reflect.get(each, 'useClass') === 'function');
  if (Array.isArray(overrides) && overrides.every((each) => isOverride(Object(each) as object)))
    return overrides as Override[];
  throw new UsageError(
    'overrides must be a list of { token, useValue } or { token, useClass }. If it is, look for an import cycle.',
  );
}
