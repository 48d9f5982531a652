import { types } from 'node:util';
import { annotation, type AnnotationCheckContext, type AnnotationUse, type Environment } from '@vernal/boot';
import { selectLock } from './locks/select-lock.js';
import { Schedule, type ScheduledOptions, textOption } from './schedules/schedule.js';
import { LockStore, SchedulingProperties } from './scheduling-properties.js';

/** One `@Scheduled` on a bean's method. */
export type ScheduledUse = AnnotationUse<ScheduledOptions>;

/**
 * Calls a bean's method on a schedule, once the application is ready. The method gets an `AbortSignal`, and never
 * overlaps itself. It takes a cron expression or options, and can be written more than once.
 */
export const Scheduled = annotation<ScheduledOptions, [cronOrOptions: string | ScheduledOptions]>('Scheduled', {
  on: 'method',
  repeatable: true,
  toOptions: (given) => (typeof given === 'string' ? { cron: given } : { ...given }),
  check,
});

/** The name of a use's task. Where two beans would share a default name, each is named after its bean. */
export function taskNameOf(use: ScheduledUse, all: readonly ScheduledUse[], environment: Environment): string {
  const given = textOption(use.options, 'name', environment);
  if (given !== undefined) return given;
  const isShared = all.some(
    (other) =>
      other.definition !== use.definition &&
      other.options.name === undefined &&
      other.method === use.method &&
      classNameOf(other) === classNameOf(use),
  );
  return `${isShared ? use.definition.name : classNameOf(use)}.${String(use.method)}`;
}

/** The bean's own class, which may inherit the method. */
export function classNameOf({ definition: { type }, declaringClass }: ScheduledUse): string {
  return (typeof type === 'function' && type.prototype instanceof declaringClass ? type : declaringClass).name;
}

function check(
  use: ScheduledUse,
  { environment, findBeans, findAnnotated }: AnnotationCheckContext,
): string | undefined {
  const schedule = new Schedule(use.options, environment);
  if (findBeans(SchedulingProperties).length === 0) {
    return 'No scheduler would run it. List @vernal/starter-scheduling in the dependencies, and do not exclude SchedulingAutoConfiguration.';
  }
  if (types.isGeneratorFunction(Reflect.get(use.declaringClass.prototype as object, use.method!))) {
    return 'It is on a generator, whose body would never run. Make it a plain or async method.';
  }
  if (schedule.isLocked && !schedule.isOff) {
    selectLock(findBeans, environment.getProperty('vernal.task.scheduling.lock.store', LockStore));
  }

  const all = findAnnotated(Scheduled);
  const name = taskNameOf(use, all, environment);
  if (name.trim() === '') return 'Its name is empty.';
  const first = all.find((other) => isNamed(name, () => taskNameOf(other, all, environment))) ?? use;
  if (first.definition === use.definition && first.method === use.method) return undefined;
  return `The task name "${name}" is also that of ${first.definition.label}.${String(first.method)}. Give one of them another name.`;
}

/** Another use's wrong name is reported with that use. */
function isNamed(name: string, nameOfOther: () => string): boolean {
  try {
    return nameOfOther() === name;
  } catch {
    return false;
  }
}
