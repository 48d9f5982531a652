import { type ApplicationContext, UsageError } from '@vernal/boot';

/**
 * Runs a test, and then rolls back all that the application wrote to its databases meanwhile, from any caller. The
 * application's own transactions become savepoints, and their listeners run as usual. One test at a time can use a
 * context.
 */
export async function runAndRollBack<T>(context: ApplicationContext, test: () => T | PromiseLike<T>): Promise<T> {
  const { TransactionManager } = require('@vernal/autoconfigure/data') as typeof import('@vernal/autoconfigure/data');
  const managers = new Set<InstanceType<typeof TransactionManager>>();
  for (let each: ApplicationContext | undefined = context; each; each = each.parent) {
    for (const definition of each.beanFactory.getBeanDefinitions(TransactionManager)) {
      managers.add(await each.getBeanAsync(definition));
    }
  }
  if (managers.size === 0) {
    throw new UsageError(
      'runAndRollBack() needs an application with a PostgreSQL or SQLite database, and this has none.',
    );
  }
  return [...managers].reduce<typeof test>((inner, manager) => () => manager.runAndRollBack(inner), test)();
}
