import { MapPropertySource, Origin, type Environment, type PropertySource } from '@vernal/core';
import { VariablesPropertySource } from '@vernal/core/internal';
import type { ApplicationArguments } from './application-arguments.js';
import { SourceNames } from './source-names.js';
import { systemProperties } from './sources/system-properties.js';

/** The inputs of the property sources that exist before any file is read. */
export interface BaseSources {
  /** `undefined` keeps the command line out of the environment. */
  readonly args: ApplicationArguments | undefined;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly envPrefix?: string | undefined;
  readonly defaultProperties?: object | undefined;
  readonly cwd: string;
}

/** Appended to the name of the application's own source if boot needs that name. */
const OWN_SUFFIX = ' (given)';

/** The names of the sources that stay below all others, highest first. */
export const DEFAULT_SOURCE_NAMES: readonly string[] = [SourceNames.defaults, SourceNames.defaults + OWN_SUFFIX];

/** Adds the arguments above the sources that the environment has, and variables and default properties below them. */
export function addBaseSources(environment: Environment, base: BaseSources): void {
  const { propertySources } = environment;
  const { args, env, envPrefix, defaultProperties, cwd } = base;

  /** Adding a source removes any other of its name. Only a source from an earlier run may be lost that way. */
  const keepOwnSource = (name: string, bootClass: abstract new (...args: never[]) => object): void => {
    const own = propertySources.get(name);
    if (own && !(own instanceof bootClass)) propertySources.replace(name, renamed(own));
  };

  if (args?.optionNames.length) {
    keepOwnSource(SourceNames.arguments, ArgumentsSource);
    propertySources.addFirst(new ArgumentsSource(args));
  }
  keepOwnSource(SourceNames.variables, VariablesPropertySource);
  propertySources.addLast(new VariablesPropertySource(SourceNames.variables, env, envPrefix, systemProperties(cwd)));
  if (defaultProperties) {
    keepOwnSource(SourceNames.defaults, DefaultsSource);
    propertySources.addLast(new DefaultsSource(SourceNames.defaults, defaultProperties));
    moveDefaultsLast(environment);
  }
}

/** Moves the default properties below every other source. */
export function moveDefaultsLast({ propertySources }: Environment): void {
  for (const name of DEFAULT_SOURCE_NAMES) {
    const defaults = propertySources.get(name);
    if (defaults) propertySources.addLast(defaults);
  }
}

class DefaultsSource extends MapPropertySource {}

class ArgumentsSource implements PropertySource {
  readonly name = SourceNames.arguments;

  constructor(private readonly args: ApplicationArguments) {}

  getProperty(key: string): string | undefined {
    return this.args.getOptionValues(key)?.join(',');
  }

  keys(): Iterable<string> {
    return this.args.optionNames;
  }

  getOrigin(key: string): Origin {
    const isBare = this.args.getOptionValues(key)?.length === 0;
    return new Origin({ source: this.name, argument: `--${key}`, ...(isBare && { bare: true }) });
  }
}

function renamed(source: PropertySource): PropertySource {
  return {
    name: source.name + OWN_SUFFIX,
    secret: source.secret,
    getProperty: (key) => source.getProperty(key),
    keys: source.keys?.bind(source),
    getOrigin: source.getOrigin?.bind(source),
  };
}
