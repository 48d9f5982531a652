import { type ApplicationContext, type BeanDefinition, UsageError } from '@vernal/boot';
import { GlobalGuard, type GuardKey } from './route-options.js';

/** The definition of a guard, in this context or the nearest ancestor that has one. It throws if there is none. */
export function guardDefinitionOf(context: ApplicationContext, key: GuardKey): BeanDefinition {
  if (key === undefined)
    throw new UsageError('A guard is undefined, which usually means an import cycle between files.');
  for (let each: ApplicationContext | undefined = context; each; each = each.parent) {
    const candidates = each.beanFactory.getBeanDefinitions(key);
    // A guard that another one extends still means itself.
    const exact = candidates.filter(({ type }) => type === key);
    if (exact.length === 1) return exact[0]!;
    if (candidates.length > 0) return each.beanFactory.getBeanDefinition(key);
  }
  if (typeof key === 'string') throw new UsageError(`No bean is named "${key}", so that guard cannot be applied.`);
  const name =
    typeof key === 'function' ? key.name : typeof key === 'object' && 'canActivate' in key ? undefined : String(key);
  if (name === undefined) throw new UsageError('A guard is a bean: give its class, not an instance.');
  throw new UsageError(
    `The guard ${name} is not a bean. Put @Component() on it, and check that no condition switches it off.`,
  );
}

/** The definitions of the `GlobalGuard` beans of this context and its ancestors. */
export function globalGuardDefinitionsOf(context: ApplicationContext): BeanDefinition[] {
  const inherited = context.parent ? globalGuardDefinitionsOf(context.parent) : [];
  return [...inherited, ...context.beanFactory.getBeanDefinitions(GlobalGuard)];
}
