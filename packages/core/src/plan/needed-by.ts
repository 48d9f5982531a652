import type { BeanDefinition } from '../definitions/bean-definition.js';
import { predecessors, reachable } from '../support/graph/paths.js';
import { declarationOf } from '../definitions/declarations/declaration.js';
import type { Class } from '../support/token.js';
import { type Plan, usesOf } from './planned-bean.js';

/**
 * Returns a function that gives the labels of one chain of beans that depend on a bean, outermost first and ending with
 * that bean. The chain prefers the application's own beans, and starts with one if it contains any.
 */
export function neededBy(plan: Plan): (definition: BeanDefinition) => string[] {
  const usersOf = predecessors(plan.keys(), (definition) => usesOf(plan.get(definition)!));
  const autoConfigured = autoConfiguredClasses(plan);
  const isOwn = (definition: BeanDefinition): boolean => !autoConfigured.has(declaringClassOf(definition)!);
  return (definition) => {
    const path = new Set([definition]);
    for (const each of path) {
      const users = usersOf(each).filter((other) => !path.has(other));
      const user = users.find(isOwn) ?? users[0];
      if (user) path.add(user);
    }
    const chain = [...path].reverse();
    return chain.slice(Math.max(chain.findIndex(isOwn), 0)).map(({ label }) => label);
  };
}

/** The classes that a deferred selector imports, such as auto-configurations, and all that they import. */
function autoConfiguredClasses(plan: Plan): Set<Class> {
  const classes = [...plan.keys()].flatMap((definition) => declaringClassOf(definition) ?? []);
  return reachable(
    classes.filter((type) => declarationOf(type)?.deferredImportSelector),
    (type) => (declarationOf(type)?.imports ?? []).filter((entry) => typeof entry === 'function'),
  );
}

function declaringClassOf({ recipe }: BeanDefinition): Class | undefined {
  return recipe.kind === 'class' ? recipe.type : recipe.kind === 'method' ? recipe.host : undefined;
}
