import type { BeanDefinition } from '../definitions/bean-definition.js';
import type { Registry } from '../definitions/registry.js';
import { referTo } from '../definitions/errors/bean-reference.js';
import { DuplicateBeanNameError } from '../definitions/errors/wiring-errors.js';
import { append } from '../support/graph/paths.js';
import { declarationOf } from '../definitions/declarations/declaration.js';
import type { StartupWarnings } from '../support/diagnostics/startup-warnings.js';
import { warnIfNameMayBeMinified } from './checks/minified-names.js';
import type { Candidate } from './candidate.js';

/**
 * Removes scanned classes that another definition replaces. A `@Bean` of the same name and class replaces a component.
 * Any other bean of its type, such as a subclass, replaces a class that has only `@Lifecycle` or `@Listener`.
 */
export function dropRedundantScans(
  candidates: readonly Candidate[],
  registry: Registry,
  warnings: StartupWarnings,
): void {
  const methods = new Map<unknown, BeanDefinition[]>();
  registry.definitions.forEach((each) => each.recipe.kind === 'method' && append(methods, each.type, each));
  const redundant = candidates.filter(({ isOn, isScanned, declaringClass: type, definition }) => {
    if (!isOn || !isScanned) return false;
    if (!declarationOf(type)?.bean) return registry.findLocal(type).some((other) => other !== definition);
    const ofSameClass = methods.get(type) ?? [];
    if (ofSameClass.some(({ name }) => name === definition.name)) return true;
    for (const method of ofSameClass) warnIfNameMayBeMinified(method, method.name, [definition], warnings);
    return false;
  });
  for (const { definition } of redundant) registry.remove(definition);
}

/** Reports each explicit name that is used twice. If overriding is allowed, the last definition replaces the first. */
export function resolveNameClashes(registry: Registry, allowOverriding: boolean): Error[] {
  const claims = new Map<string, BeanDefinition[]>();
  for (const definition of [...registry.definitions].filter(({ isNameGiven }) => isNameGiven)) {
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
