export { SchedulerClock } from './clock.js';
export { type LockClaim, type LockState, SchedulerLock } from './locks/scheduler-lock.js';
export { Scheduled } from './scheduled.js';
export { ScheduledTasks } from './scheduled-tasks.js';
export type { ScheduledOptions } from './schedules/schedule.js';
export { SchedulingAutoConfiguration } from './scheduling-auto-configuration.js';
export { SchedulingProperties } from './scheduling-properties.js';
