import { HIGHEST_PRECEDENCE, ORDER, type Environment } from '@vernal/core';
import type { EnvironmentPostProcessor } from '../api/environment-post-processor.js';
import { ApplicationEnvironmentPreparedEvent } from '../api/events/application-events.js';
import type { ApplicationRun } from '../api/application-run.js';
import type { Watchdog } from '../run/watchdog.js';
import type { BootstrapContext } from '../api/bootstrap-context.js';
import type { Logging } from '../logging/logging.js';

interface Inputs extends ApplicationRun {
  readonly environment: Environment;
  readonly bootstrapContext: BootstrapContext;
  readonly logging: Pick<Logging, 'configure'>;
  readonly watchdog: Watchdog;
}

/** Runs the environment post-processors, which load the config files. */
export class EnvironmentPostProcessorListener {
  readonly [ORDER] = HIGHEST_PRECEDENCE + 10;
  readonly isInfrastructure = true;

  constructor(private readonly run: Inputs) {}

  onApplicationEvent(event: object): Promise<void> | undefined {
    return event instanceof ApplicationEnvironmentPreparedEvent ? this.#postProcess() : undefined;
  }

  async #postProcess(): Promise<void> {
    const { run } = this;
    const processors = await run.factoriesLoader.load<EnvironmentPostProcessor>('EnvironmentPostProcessor', {
      args: [run.bootstrapContext],
      methods: ['postProcessEnvironment'],
    });
    for (const processor of processors) {
      await run.watchdog.call(processor, 'postProcessEnvironment', run.environment, run);
    }
  }
}

/** Configures logging, as soon as the config files are known. */
export class LoggingListener {
  readonly [ORDER] = HIGHEST_PRECEDENCE + 20;
  readonly isInfrastructure = true;

  constructor(private readonly run: Inputs) {}

  onApplicationEvent(event: object): Promise<void> | undefined {
    return event instanceof ApplicationEnvironmentPreparedEvent ? this.run.logging.configure() : undefined;
  }
}
