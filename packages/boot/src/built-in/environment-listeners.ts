import { HIGHEST_PRECEDENCE, ORDER } from '@vernal/core';
import type { EnvironmentPostProcessor } from '../api/environment-post-processor.js';
import { ApplicationEnvironmentPreparedEvent } from '../api/events/application-events.js';
import type { Run } from '../run/run.js';

/** Runs the environment post-processors, which load the config files. */
export class EnvironmentPostProcessing {
  readonly [ORDER] = HIGHEST_PRECEDENCE + 10;

  constructor(private readonly run: Run) {}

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
      await run.watch.call(processor, 'postProcessEnvironment', run.environment, run);
    }
  }
}

/** Configures logging, as soon as the config files are known. */
export class LoggingSetUp {
  readonly [ORDER] = HIGHEST_PRECEDENCE + 20;

  constructor(private readonly run: Run) {}

  onApplicationEvent(event: object): Promise<void> | undefined {
    return event instanceof ApplicationEnvironmentPreparedEvent ? this.run.logging.configure() : undefined;
  }
}
