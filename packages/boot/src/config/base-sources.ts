import { MapPropertySource, Origin, type Environment, type PropertySource } from '@vernal/core';
import { VariablesPropertySource } from '@vernal/core/internal';
import type { ApplicationArguments } from './application-arguments.js';
import { SourceNames } from './source-names.js';

/** The inputs of the property sources that exist before any file is read. */
export interface BaseSources {
  /** `undefined` keeps the command line out of the environment. */
  readonly args: ApplicationArguments | undefined;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly envPrefix?: string | undefined;
  readonly defaultProperties?: object | undefined;
}

/** Adds the arguments above the sources that the environment has, and variables and default properties below them. */
export function addBaseSources({ propertySources }: Environment, base: BaseSources): void {
  if (base.args?.optionNames.length) propertySources.addFirst(argumentsSource(base.args));
  propertySources.addLast(new VariablesPropertySource(SourceNames.variables, base.env, base.envPrefix));
  if (base.defaultProperties)
    propertySources.addLast(new MapPropertySource(SourceNames.defaults, base.defaultProperties));
}

/** Moves the default properties below every other source. */
export function moveDefaultsLast({ propertySources }: Environment): void {
  const defaults = propertySources.get(SourceNames.defaults);
  if (defaults) propertySources.addLast(defaults);
}

function argumentsSource(args: ApplicationArguments): PropertySource {
  const source = SourceNames.arguments;
  return {
    name: source,
    keys: () => args.optionNames,
    getProperty: (key) => args.getOptionValues(key)?.join(','),
    getOrigin: (key) =>
      new Origin({ source, argument: `--${key}`, ...(args.getOptionValues(key)?.length === 0 && { bare: true }) }),
  };
}
