import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { Registry } from '../definitions/registry.js';
import { referTo } from '../errors/bean-reference.js';
import { DuplicateBeanNameError } from '../errors/wiring-errors.js';
import { append } from '../graph/paths.js';
import { declarationOf } from '../metadata/declaration.js';
import type { Candidate } from './candidate.js';

/**
 * Drops the scanned classes that another definition stands for. A component yields to a `@Bean` of its name and class.
 * A class with only `@Lifecycle` or `@Listener` yields to any other bean of its type, such as a subclass.
 */
export function dropRedundantScans(candidates: readonly Candidate[], registry: Registry): void {
  const redundant = candidates.filter(({ isOn, isScanned, declaringClass, definition }) => {
    if (!isOn || !isScanned) return false;
    const others = registry.findLocal(declaringClass).filter((other) => other !== definition);
    if (!declarationOf(declaringClass)?.bean) return others.length > 0;
    return others.some(
      ({ recipe, name, type }) => recipe.kind === 'method' && name === definition.name && type === declaringClass,
    );
  });
  for (const { definition } of redundant) registry.remove(definition);
}

/** Reports each given name that is claimed twice or, where overriding is allowed, lets the last take the first's place. */
export function resolveNameClashes(registry: Registry, allowOverriding: boolean): Error[] {
  const claims = new Map<string, BeanDefinition[]>();
  for (const definition of registry.definitions) {
    if (!definition.isNameGiven) continue;
    for (const name of new Set([definition.name, ...definition.aliases])) append(claims, name, definition);
  }
  const clashes = [...claims].filter(([, claimants]) => claimants.length > 1);
  if (!allowOverriding)
    return clashes.map(([name, claimants]) => new DuplicateBeanNameError(name, claimants.map(referTo)));
  for (const [, claimants] of clashes) {
    for (const loser of claimants.slice(0, -1).reverse()) registry.replace(loser, claimants.at(-1)!);
  }
  return [];
}
