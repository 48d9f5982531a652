import { finishesWithin } from '../support/async/promises.js';
import { ShutdownError, type ShutdownReport } from '../definitions/errors/runtime-errors.js';
import { ContextClosedEvent } from './events/application-event.js';
import { type ApplicationListener, OWN_DEADLINES } from '../definitions/contracts/application-listener.js';
import type { ContextInternals } from './context-internals.js';

/** Undoes a start, whole or partial, in reverse. What goes wrong is logged and added to `problems`. */
export async function shutDown(parts: ContextInternals, wasRunning: boolean, problems: ShutdownError[]): Promise<void> {
  const { creator, watch, scopes, settings } = parts;
  const report: ShutdownReport = (problem) => {
    problems.push(problem);
    settings.logger.error(
      problem.message,
      problem.timeout === undefined ? (Object(problem.cause) as object) : undefined,
    );
  };
  const drain = async (): Promise<void> => {
    creator.state = 'sealed';
    for (const work of await watch.drain()) report(new ShutdownError(work, { timeout: settings.shutdownTimeout }));
  };

  if (wasRunning) {
    // A listener of ContextRefreshedEvent may itself be awaiting this close.
    watch.abandonStep();
    await announce(parts, report);
  } else {
    await drain();
  }
  await parts.lifecycles.stop(report);
  // Work that lifecycle beans were finishing may have needed lazy beans up to here.
  if (wasRunning) await drain();
  creator.onStartFailure = undefined;
  await scopes.closeAll(report);
  await creator.close(report);
  scopes.release();
  parts.events.close();
}

/** Each listener is a hook like any other: one that throws or overruns does not keep the event from the rest. */
async function announce({ context, events, settings }: ContextInternals, report: ShutdownReport): Promise<void> {
  const event = new ContextClosedEvent(context);
  const work = { step: 'A listener of ContextClosedEvent' };
  const timeout = settings.shutdownTimeout;
  const guarded = (listener: ApplicationListener): ApplicationListener => ({
    async onApplicationEvent() {
      try {
        const result = Promise.resolve(listener.onApplicationEvent(event));
        if (!(await finishesWithin(result, OWN_DEADLINES in listener ? Infinity : timeout)))
          report(new ShutdownError(work, { timeout }));
      } catch (cause) {
        report(new ShutdownError(work, { cause }));
      }
    },
  });
  await events
    .deliverTo(events.listenersOf(event).map(guarded), event)
    .catch((cause) => report(new ShutdownError(work, { cause })));
}
