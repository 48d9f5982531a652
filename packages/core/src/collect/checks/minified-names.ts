import type { BeanDefinition } from '../../definitions/bean-definition.js';
import { hasMinifiedName } from '../../metadata/bundled.js';
import type { StartupWarnings } from '../../support/diagnostics/startup-warnings.js';
import type { Candidate } from '../candidate.js';
import type { ConditionEvaluator } from '../condition-evaluator.js';

/**
 * Call it when `dependent` found no bean named `name` and the start goes on without one. It warns if one of
 * `candidates` may have had that name before its class was minified.
 */
export function warnIfNameMayBeMinified(
  dependent: BeanDefinition,
  name: string,
  candidates: Iterable<BeanDefinition>,
  warnings: StartupWarnings,
): void {
  const isMinified = ({ isNameGiven, recipe }: BeanDefinition): boolean =>
    !isNameGiven && recipe.kind === 'class' && hasMinifiedName(recipe.type);
  if (![...candidates].some(isMinified)) return;
  warnings.add({
    code: 'MINIFIED_NAME',
    message: `${dependent.label} depends on whether a component is named "${name}", but class names have been minified.`,
    fix: `Give that component the option { name: '${name}' }, or tell the minifier to keep class names.`,
    position: dependent.position,
  });
}

/** Applies {@link warnIfNameMayBeMinified} to the bean names that the application's own conditions look for. */
export function checkNamesInConditions(
  candidates: readonly Candidate[],
  evaluator: ConditionEvaluator,
  warnings: StartupWarnings,
): void {
  for (const candidate of candidates) {
    if (candidate.importRank > 0 || candidate.beanConditions.length === 0) continue;
    const keys = candidate.beanConditions.flatMap((condition) => evaluator.watchesOf(candidate, condition));
    for (const name of keys.filter((key) => typeof key === 'string')) {
      const others = candidates
        .filter((other) => other !== candidate && other.importRank === 0)
        .map((other) => other.definition);
      const isKnown = candidates.some(
        ({ definition }) => definition.name === name || definition.aliases.includes(name),
      );
      if (!isKnown) warnIfNameMayBeMinified(candidate.definition, name, others, warnings);
    }
  }
}
