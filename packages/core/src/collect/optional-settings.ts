import { declarationOf } from '../definitions/declarations/declaration.js';
import type { Candidate } from './candidate.js';

/**
 * Scanning also finds the properties class of a configuration that is off. Its settings must not be required then. But
 * another bean may inject it, so it stays a bean: a lazy one, whose problems count only if it is used.
 */
export function markOptionalSettings(candidates: readonly Candidate[]): void {
  const importsOf = ({ declaringClass, method }: Candidate) =>
    method ? [] : (declarationOf(declaringClass)?.imports ?? []);
  const importedWhenOn = new Set(candidates.filter(({ isOn }) => !isOn).flatMap(importsOf));
  if (importedWhenOn.size === 0) return;

  for (const { definition, declaringClass, isOn, isScanned, isRoot, parents } of candidates) {
    if (!isOn || definition.recipe.kind !== 'settings' || !importedWhenOn.has(declaringClass)) continue;
    const isListed = isRoot || parents.some((parent) => parent.isOn && importsOf(parent).includes(declaringClass));
    if (!isScanned && isListed) continue;
    definition.lazy ??= true;
    definition.hasOptionalSettings = true;
  }
}
