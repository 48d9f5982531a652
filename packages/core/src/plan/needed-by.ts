import type { BeanDefinition } from '../definitions/bean-definition.js';
import { predecessors } from '../graph/paths.js';
import { type Plan, usesOf } from './planned-bean.js';

/** Gives, for a bean, the labels along one chain of beans that need it: outermost first, ending with its own. */
export function neededBy(plan: Plan): (definition: BeanDefinition) => string[] {
  const usersOf = predecessors(plan.keys(), (definition) => usesOf(plan.get(definition)!));
  return (definition) => {
    const path = new Set([definition]);
    for (const each of path) {
      const user = usersOf(each).find((other) => !path.has(other));
      if (user) path.add(user);
    }
    return [...path].reverse().map(({ label }) => label);
  };
}
