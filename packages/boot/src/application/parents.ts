import type { ApplicationRun } from '../api/application-run.js';
import { Run } from '../run/run.js';
import type { VernalApplication } from './vernal-application.js';

const parents = new WeakSet<VernalApplication>();

/** Notes that a builder has given this application a child. */
export function markAsParent(application: VernalApplication): void {
  parents.add(application);
}

/** Whether a builder will start a child of the application that this run belongs to. */
export function expectsChildren(run: ApplicationRun): boolean {
  return run instanceof Run && parents.has(run.application);
}
