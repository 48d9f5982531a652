import type { BeanDefinition } from '../definitions/bean-definition.js';
import { predecessors, reachable } from '../support/graph/paths.js';
import { declarationOf } from '../definitions/declarations/declaration.js';
import type { Class } from '../support/token.js';
import { type Plan, usesOf } from './planned-bean.js';

/**
 * Gives, for a bean, the labels along one chain of beans that need it: outermost first, ending with its own. The chain
 * keeps to the application's own beans where it can, and starts with one if it has any.
 */
export function neededBy(plan: Plan): (definition: BeanDefinition) => string[] {
  const usersOf = predecessors(plan.keys(), (definition) => usesOf(plan.get(definition)!));
  const supplied = suppliedClasses(plan);
  const isOwn = (definition: BeanDefinition): boolean => !supplied.has(declaringClassOf(definition)!);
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

/** The classes that a selector has admitted, as auto-configurations are, and all that they import. */
function suppliedClasses(plan: Plan): Set<Class> {
  const classes = [...plan.keys()].flatMap((definition) => declaringClassOf(definition) ?? []);
  return reachable(
    classes.filter((type) => declarationOf(type)?.deferredImportSelector),
    (type) => (declarationOf(type)?.imports ?? []).filter((entry) => typeof entry === 'function'),
  );
}

function declaringClassOf({ recipe }: BeanDefinition): Class | undefined {
  return recipe.kind === 'class' ? recipe.type : recipe.kind === 'method' ? recipe.host : undefined;
}
