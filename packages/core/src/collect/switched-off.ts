import type { ConditionOutcome } from '../definitions/conditions/condition.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { defineClass, defineMethod, withProduct } from '../definitions/define.js';
import { reachable } from '../support/graph/paths.js';
import { declarationOf } from '../definitions/declarations/declaration.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import type { Class } from '../support/token.js';
import type { Candidate } from './candidate.js';

/** A definition that a condition switched off. */
export interface SkippedBeanDefinition {
  readonly definition: BeanDefinition;
  /** The label of the class or method whose condition did not match. */
  readonly conditionOn: string;
  readonly outcome: ConditionOutcome;
}

/**
 * The definitions that conditions switched off. They are computed on demand, so a normal start does not pay for them.
 */
export function switchedOffBeans(candidates: readonly Candidate[]): SkippedBeanDefinition[] {
  let known: Set<Class> | undefined;
  const classesOf = () => candidates.filter(({ method }) => method === undefined).map((each) => each.declaringClass);
  const isKnown = (type: Class): boolean => (known ??= new Set(classesOf())).has(type);
  const refused = candidates.filter(({ outcomes }) => outcomes.length > 0 && !outcomes.at(-1)!.matched);
  return refused.flatMap((candidate) => {
    const outcome = candidate.outcomes.at(-1)!;
    const skipped = reachable([candidate], ({ children }) => children.filter(({ isOn }) => !isOn));
    return [...skipped]
      .flatMap((each) => [...each.definitions, ...unvisitedDefinitionsOf(each, isKnown)])
      .map((definition) => ({ definition, conditionOn: candidate.label, outcome }));
  });
}

/** The parser skips the imports and `@Bean` methods of a class that is switched off. This returns their definitions. */
function unvisitedDefinitionsOf(
  { method, children, declaringClass, definition }: Candidate,
  isKnown: (type: Class) => boolean,
): BeanDefinition[] {
  if (method !== undefined || children.length > 0) return [];
  const importsOf = (type: Class): Class[] =>
    (declarationOf(type)?.imports ?? [])
      .filter((entry) => typeof entry === 'function')
      .filter((each) => !isKnown(each));
  return [...reachable([declaringClass], importsOf)].flatMap((type) => {
    const owner = type === declaringClass ? definition : defineClass(type);
    const methods = mergedMetadataOf(type).beanMethods.map((member) => defineMethod(owner, type, member));
    return (owner === definition ? methods : [owner, ...methods]).flatMap(withProduct);
  });
}
