import { type ApplicationContext, type PendingWork, StalledStartError, UsageError } from '@vernal/core';
import {
  deferred,
  getBeansAsync,
  hasMethod,
  isCausedByAbort,
  referTo,
  trackWithGracePeriod,
} from '@vernal/core/internal';
import type { ApplicationRun } from '../api/application-run.js';
import { ApplicationRunner } from '../api/decorators/runner.js';
import type { Watchdog } from './watchdog.js';

/** What calling the runners needs from a run. */
export interface RunnerInputs extends Pick<ApplicationRun, 'args' | 'logger'> {
  readonly watchdog: Watchdog;
}

/** Calls the runners in order, for as long as the context is running. */
export async function callRunners(inputs: RunnerInputs, context: ApplicationContext): Promise<void> {
  const isRunning = (): boolean => context.state === 'running';
  if (!isRunning()) return;
  const runners = await inputs.watchdog.untimedStep({ step: 'the runners to be created' }, () =>
    getBeansAsync(context, ApplicationRunner),
  );
  for (const { definition, bean } of runners) {
    if (!isRunning()) return;
    if (!hasMethod(bean as unknown, 'run')) {
      throw new UsageError(`@Runner is on ${definition.label}, which has no run() method.`);
    }
    const description = { bean: referTo(definition), step: 'run()' };
    await runAsTrackedWork(inputs, context, description, async () => {
      try {
        await bean.run(inputs.args, context.closingSignal);
      } catch (error) {
        if (isCausedByAbort(error, context.closingSignal)) return;
        if (!inputs.watchdog.isInterrupted) throw error;
        // The launcher no longer waits for this runner, so it would not report the error.
        inputs.logger.error(`${definition.label} failed while the application was stopping`, { error });
      }
    });
  }
}

/** A signal ends the launcher's wait at once, while the context goes on waiting for the grace period. */
async function runAsTrackedWork(
  { watchdog }: RunnerInputs,
  context: ApplicationContext,
  description: PendingWork,
  work: () => Promise<void>,
): Promise<void> {
  const stalled = deferred();
  try {
    await watchdog.untimedStep(description, () =>
      trackWithGracePeriod(context, description, () => Promise.race([work(), stalled.promise])),
    );
  } catch (error) {
    // A runner that can never finish needs no grace period.
    if (error instanceof StalledStartError) stalled.resolve();
    throw error;
  }
}
