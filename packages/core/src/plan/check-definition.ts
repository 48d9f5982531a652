import type { BeanDefinition } from '../definitions/bean-definition.js';
import { hasMethod } from '../definitions/callbacks.js';
import { declaredClassOf } from '../definitions/define.js';
import { erasureOf } from '../definitions/erasure.js';
import { referTo } from '../definitions/errors/bean-reference.js';
import { ErasedTypeError, InvalidDefinitionError } from '../definitions/errors/wiring-errors.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import { isToken } from '../support/token.js';
import { beanTypeOf, type Unwired } from '../definitions/compiled-wiring.js';

/** The scopes that are registered. */
export interface ScopeNames {
  has(name: string): boolean;
}

/** The error in a definition that does not depend on other beans, if there is one. */
export function checkDefinition(definition: BeanDefinition, scopes: ScopeNames): Error | undefined {
  const { recipe, type, provides, scope } = definition;
  if (recipe.kind === 'method' && !type && provides.length === 0 && !definition.isNameGiven) {
    const { member } = recipe;
    const erasure = member.hasEmittedTypes ? erasureOf(member.emitted('design:returntype'))! : 'no-metadata';
    const site = { bean: referTo(definition), point: 'result', path: [definition.label] };
    const unwired = member.compiled && (beanTypeOf(member.compiled.type) as Unwired);
    return new ErasedTypeError(site, unwired?.erasure ?? erasure, unwired?.reason);
  }
  const problem = problemOf(definition, scope === 'singleton' || scope === 'prototype' || scopes.has(scope));
  return problem === undefined ? undefined : new InvalidDefinitionError(referTo(definition), problem);
}

function problemOf(definition: BeanDefinition, isScopeKnown: boolean): string | undefined {
  const { scope, provides, recipe } = definition;
  if (!isScopeKnown) return `has the scope "${scope}", which is not registered.`;
  if (!provides.every(isToken)) return 'provides something that is no class or token. Look for an import cycle.';
  const type = declaredClassOf(definition);
  const metadata = mergedMetadataOf(type);
  if ((definition.phase ?? metadata.phase) !== undefined && scope !== 'singleton') {
    return `is a lifecycle bean, so it must be a singleton, but its scope is "${scope}".`;
  }
  if (metadata.events && recipe.kind === 'class' && !hasMethod(type?.prototype, 'onApplicationEvent')) {
    return 'has @Listener on its class, so it needs a method onApplicationEvent(event).';
  }
  const misplaced = metadata.misplacedDecorators[0];
  if (!misplaced) return undefined;
  const what = misplaced.conditions ? 'a condition' : misplaced.parameters ? 'an injected parameter' : '@Lifecycle';
  return `has ${what} on ${String(misplaced.name)}(), where it would do nothing, because that is no @Bean method.`;
}
