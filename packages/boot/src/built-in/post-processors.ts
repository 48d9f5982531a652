import { HIGHEST_PRECEDENCE, ORDER, Timeout, type Environment, type PropertySource } from '@vernal/core';
import type { EnvironmentPostProcessor } from '../api/environment-post-processor.js';
import type { ApplicationRun } from '../api/application-run.js';
import { loadConfigFiles } from '../config/files/load-config-files.js';
import type { PropertySourceLoader } from '../config/formats/property-source-loader.js';
import { SourceNames } from '../config/source-names.js';
import type { ConfigDataLocationResolver } from '../config/config-data.js';
import { readDotenv } from '../config/sources/dotenv-source.js';
import { cloudFoundrySource, inlineJsonSource } from '../config/sources/json-sources.js';
import { randomSource } from '../config/sources/random-source.js';

/** Adds `random.*` just below the variables. */
export class RandomPostProcessor implements EnvironmentPostProcessor {
  readonly [ORDER] = HIGHEST_PRECEDENCE + 1;

  postProcessEnvironment(environment: Environment): void {
    addBelow(environment, SourceNames.variables, randomSource);
  }
}

/** Adds the `.env` file between the variables and `random.*`, unless `vernal.dotenv.enabled` is false. */
export class DotenvPostProcessor implements EnvironmentPostProcessor {
  readonly [ORDER] = HIGHEST_PRECEDENCE + 4;

  async postProcessEnvironment(environment: Environment, run: ApplicationRun): Promise<void> {
    if (environment.getProperty('vernal.dotenv.enabled', Boolean) === false) return;
    const pipeTimeout = (): number => environment.getProperty('vernal.dotenv.timeout', Timeout) ?? 10_000;
    addBelow(environment, SourceNames.variables, await readDotenv(run, pipeTimeout));
  }
}

/** Adds the settings in `VERNAL_APPLICATION_JSON` just above the variables. */
export class InlineJsonPostProcessor implements EnvironmentPostProcessor {
  readonly [ORDER] = HIGHEST_PRECEDENCE + 5;

  postProcessEnvironment({ propertySources }: Environment): void {
    const source = inlineJsonSource([...propertySources]);
    if (!source) return;
    if (propertySources.get(SourceNames.variables)) propertySources.addBefore(SourceNames.variables, source);
    else propertySources.addFirst(source);
  }
}

/** Adds Cloud Foundry's `vcap.*` just below the arguments. */
export class CloudFoundryPostProcessor implements EnvironmentPostProcessor {
  readonly [ORDER] = HIGHEST_PRECEDENCE + 9;

  postProcessEnvironment({ propertySources }: Environment): void {
    const source = cloudFoundrySource([...propertySources]);
    if (!source) return;
    if (propertySources.get(SourceNames.arguments)) propertySources.addAfter(SourceNames.arguments, source);
    else propertySources.addFirst(source);
  }
}

/** Adds the config files just above the default properties, and sets the profiles. */
export class ConfigFilesPostProcessor implements EnvironmentPostProcessor {
  readonly [ORDER] = HIGHEST_PRECEDENCE + 10;

  async postProcessEnvironment(environment: Environment, run: ApplicationRun): Promise<void> {
    const { cwd, packageRoot, env, profiles, logger, warnings, factoriesLoader } = run;
    const loaders = await factoriesLoader.load<PropertySourceLoader>('PropertySourceLoader', { methods: ['load'] });
    const loadResolvers = () =>
      factoriesLoader.load<ConfigDataLocationResolver>('ConfigDataLocationResolver', {
        args: [run],
        methods: ['load'],
      });
    await loadConfigFiles(environment, { cwd, packageRoot, env, profiles, logger, warnings, loaders, loadResolvers });
  }
}

function addBelow({ propertySources }: Environment, name: string, source: PropertySource | undefined): void {
  if (!source) return;
  if (propertySources.get(name)) propertySources.addAfter(name, source);
  else propertySources.addLast(source);
}
