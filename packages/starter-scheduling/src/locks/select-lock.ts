import type { RedisConnection, SqlDatabase } from '@vernal/autoconfigure/data';
import { type AnnotationCheckContext, type BeanDefinition, UsageError } from '@vernal/boot';
import { PostgresLock } from './postgres-lock.js';
import { RedisLock } from './redis-lock.js';
import { SchedulerLock } from './scheduler-lock.js';

/** The bean that holds the locks. */
export interface LockSource {
  readonly definition: BeanDefinition;
  readonly toLock: (bean: unknown) => SchedulerLock;
}

/** Chooses the application's own lock, else PostgreSQL, else Redis, without building a bean. It throws if there is none. */
export function selectLock(
  findBeans: AnnotationCheckContext['findBeans'],
  store: 'postgres' | 'redis' | undefined,
): LockSource {
  const own = findBeans(SchedulerLock);
  if (own.length > 0) {
    const [definition, rival] = own.some(({ primary }) => primary) ? own.filter(({ primary }) => primary) : own;
    if (rival)
      throw new UsageError(`${definition!.label} and ${rival.label} are both a SchedulerLock. Make one primary.`);
    return { definition: definition!, toLock: (bean) => bean as SchedulerLock };
  }

  const data = require('@vernal/autoconfigure/data') as typeof import('@vernal/autoconfigure/data');
  const postgres = findBeans(data.SqlDatabase).find((each) => data.databaseKindOf(each) === 'postgres');
  if (postgres && store !== 'redis') {
    return { definition: postgres, toLock: (bean) => new PostgresLock(bean as SqlDatabase) };
  }
  const [redis] = findBeans(data.RedisConnection);
  if (redis && store !== 'postgres') {
    return { definition: redis, toLock: (bean) => new RedisLock(bean as RedisConnection) };
  }
  throw new UsageError(
    store
      ? `Its lock has no server: vernal.task.scheduling.lock.store is ${store}, and the application has none.`
      : 'Its lock has no server to hold it. Add @vernal/starter-postgres and set DATABASE_URL, add ' +
          '@vernal/starter-redis, or declare a SchedulerLock bean.',
  );
}
