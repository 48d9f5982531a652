import {
  type Condition,
  type ConditionLike,
  outcomeOf,
  ProfileCondition,
  toCondition,
} from '../definitions/conditions/condition.js';
import { type AnyDecorator, defineDecorator } from '../definitions/declarations/decorator.js';
import { requireBean } from '../definitions/declarations/requires-bean.js';
import type { ClassOrMethodAnnotation } from './decorator-types.js';

/** A decorator for a class or `@Bean` method that is also its {@link Condition}, so that it can be combined with others. */
export type ConditionAnnotation = ClassOrMethodAnnotation & Condition;

/** Registers a class or `@Bean` method only if the condition matches. If there are several, all must match. */
export function Conditional(conditionLike: ConditionLike): ConditionAnnotation {
  const condition = toCondition(conditionLike);
  const name = condition instanceof ProfileCondition ? 'Profile' : 'Conditional';
  const annotation = defineDecorator('Conditional', ['class', 'method'], (site, decorator) => {
    (site.declaration.conditions ??= []).unshift(condition);
    requireBean(site, name, decorator, { needsRegistration: true });
  }) as AnyDecorator & Condition;
  annotation.matches = (context) => outcomeOf(condition, context);
  annotation.watches = (target) => condition.watches?.(target) ?? [];
  return annotation;
}

/** Registers a class or `@Bean` method only if one of the profile expressions, such as `prod & !eu`, matches. */
export function Profile(expression: string, ...others: string[]): ConditionAnnotation {
  return Conditional(new ProfileCondition([expression, ...others]));
}
