import { VernalError } from '@vernal/core';
import type { ApplicationRunListener } from './run-listener.js';
import type { VernalApplication } from '../application/vernal-application.js';

/** Sees an application that is about to run. It may configure it, and may return a listener for that run. */
export type ApplicationHook = (application: VernalApplication) => ApplicationRunListener | undefined | void;

const hooks = new Set<ApplicationHook>();

/** Lets a tool watch every application that starts in this process, until it calls the function that is returned. */
export function addApplicationHook(hook: ApplicationHook): () => void {
  hooks.add(hook);
  return () => void hooks.delete(hook);
}

/** Calls the hooks, and gives the listeners that they return. */
export function consultHooks(application: VernalApplication): ApplicationRunListener[] {
  return [...hooks].flatMap((hook) => hook(application) ?? []);
}

/** Thrown by a listener, it ends a run quietly: no failure event, no report and no exit code. */
export class AbandonedRunError extends VernalError {
  override readonly name = 'AbandonedRunError';
  readonly code = 'ABANDONED_RUN';

  constructor() {
    super('The run was abandoned.');
  }
}
