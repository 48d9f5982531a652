import type { ApplicationRunListener } from './run-listener.js';
import type { VernalApplication } from '../application/vernal-application.js';

/** Is called with each application that is about to run. It may configure it, and may return a listener for that run. */
export type ApplicationHook = (application: VernalApplication) => ApplicationRunListener | undefined | void;

const hooks = new Set<ApplicationHook>();

/** Lets a tool observe every application that starts in this process. Returns the function that removes the hook. */
export function addApplicationHook(hook: ApplicationHook): () => void {
  hooks.add(hook);
  return () => void hooks.delete(hook);
}

/** Calls the hooks, and returns the listeners that they provide. */
export function callApplicationHooks(application: VernalApplication): ApplicationRunListener[] {
  return [...hooks].flatMap((hook) => hook(application) ?? []);
}
