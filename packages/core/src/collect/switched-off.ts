import type { ConditionOutcome } from '../definitions/conditions/condition.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { defineClass, defineMethod, withProduct } from '../definitions/define.js';
import { reachable } from '../support/graph/paths.js';
import { declarationOf } from '../definitions/declarations/declaration.js';
import { mergedMetadataOf } from '../definitions/declarations/merged-metadata.js';
import type { Class } from '../support/token.js';
import type { Candidate } from './candidate.js';

/** A definition that a condition kept out of the context. */
export interface SkippedBeanDefinition {
  readonly definition: BeanDefinition;
  /** The label of the class or method whose condition missed. */
  readonly conditionOn: string;
  readonly outcome: ConditionOutcome;
}

/** What each missed condition kept out. This is worked out only on demand, so what is off costs next to nothing. */
export function switchedOffBeans(candidates: readonly Candidate[]): SkippedBeanDefinition[] {
  const known = new Set(
    candidates.filter(({ method }) => method === undefined).map(({ declaringClass }) => declaringClass),
  );
  return candidates.flatMap((candidate) => {
    const outcome = candidate.outcomes.at(-1);
    if (!outcome || outcome.matched) return [];
    const lost = reachable([candidate], ({ children }) => children.filter(({ isOn }) => !isOn));
    return [...lost]
      .flatMap((each) => [...each.definitions, ...unexplored(each, known)])
      .map((definition) => ({ definition, conditionOn: candidate.label, outcome }));
  });
}

/** Discovery stops at a class that is plainly off. This gives what it would have gone on to find. */
function unexplored({ method, children, declaringClass, definition }: Candidate, known: Set<Class>): BeanDefinition[] {
  if (method !== undefined || children.length > 0) return [];
  const importsOf = (type: Class): Class[] =>
    (declarationOf(type)?.imports ?? [])
      .filter((entry) => typeof entry === 'function')
      .filter((each) => !known.has(each));
  return [...reachable([declaringClass], importsOf)].flatMap((type) => {
    const owner = type === declaringClass ? definition : defineClass(type);
    const methods = mergedMetadataOf(type).beanMethods.map((member) => defineMethod(owner, type, member));
    return (owner === definition ? methods : [owner, ...methods]).flatMap(withProduct);
  });
}
