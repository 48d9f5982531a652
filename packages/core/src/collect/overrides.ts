import { BeanDefinition, type Recipe } from '../definitions/bean-definition.js';
import type { BeanReplacement } from '../definitions/bean-factory.js';
import { declaredClassOf, defineClass, tokensOf } from '../definitions/define.js';
import type { Registry } from '../definitions/registry.js';
import { UsageError } from '../support/errors/vernal-error.js';
import { describeToken, type Token } from '../support/token.js';
import type { Candidate } from './candidate.js';
import { switchedOffBeans } from './switched-off.js';

/** A request to replace the beans of a token or name. */
export interface Override {
  readonly key: Token | string;
  readonly replacement: BeanReplacement;
}

/** Registers a replacement, so that conditions see it, and removes the beans that it replaces. */
export function applyOverride(
  { key, replacement }: Override,
  candidates: readonly Candidate[],
  registry: Registry,
): Error[] {
  const matches = (definition: BeanDefinition): boolean =>
    typeof key === 'string'
      ? [definition.name, ...definition.aliases].includes(key)
      : tokensOf(definition).includes(key);
  const registered = registry.findLocal(key);
  const replaced = candidates.filter(({ isOn, definitions }) => isOn !== false && definitions.some(matches));
  const enabled = [...registered, ...replaced.flatMap(({ definitions }) => definitions.filter(matches))];
  // A bean that is switched off can be overridden too: a test need not configure what it replaces.
  const originals =
    enabled.length > 0
      ? enabled
      : switchedOffBeans(candidates)
          .map(({ definition }) => definition)
          .filter(matches);
  if (originals.length === 0) return [new UsageError(`The override of ${describeToken(key)} matches no bean.`)];

  const substitute = defineReplacement(originals, replacement);
  for (const definition of registered) registry.remove(definition);
  registry.add(substitute);
  for (const candidate of replaced) {
    candidate.isOn = false;
    // The imports of a replaced class stay. Its `@Bean` methods are removed with it.
    for (const child of candidate.children) if (child.method === undefined) child.isRoot = true;
  }
  return [];
}

function defineReplacement(originals: readonly BeanDefinition[], replacement: BeanReplacement): BeanDefinition {
  const [{ type, label, name, scope, lazy, order }] = originals as [BeanDefinition];
  const own = 'useValue' in replacement ? undefined : defineClass(replacement.useClass);
  const recipe: Recipe = own?.recipe ?? { kind: 'instance', value: Reflect.get(replacement, 'useValue') };
  const names = [...new Set(originals.flatMap((original) => [original.name, ...original.aliases]))];
  const substitute = new BeanDefinition(recipe, own?.type ?? type, `${label} (overridden)`, name, {
    name: originals.some(({ isNameGiven }) => isNameGiven) || names.length > 1 ? names : undefined,
    ...(own && { scope, lazy: own.lazy ?? lazy, inject: own.inject, dependsOn: own.dependsOn }),
    primary: originals.some(({ primary }) => primary),
    fallback: originals.every(({ fallback }) => fallback),
    provides: [...originals.flatMap(tokensOf), ...(own?.provides ?? [])],
  });
  substitute.order = order;
  substitute.overriddenClass = originals[0]!.overriddenClass ?? declaredClassOf(originals[0]!);
  substitute.origin = own?.origin;
  return substitute;
}
