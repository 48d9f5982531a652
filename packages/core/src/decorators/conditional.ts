import { type Condition, type ConditionLike, outcomeOf, toCondition } from '../definitions/conditions/condition.js';
import { ProfileCondition } from '../definitions/conditions/profile-condition.js';
import { type AnyDecorator, defineDecorator } from '../definitions/declarations/decorator.js';
import type { ClassOrMethodAnnotation } from './decorator-types.js';

/** A decorator for a class or `@Bean` method that is also its {@link Condition}, so that it can be combined with others. */
export type ConditionAnnotation = ClassOrMethodAnnotation & Condition;

/** Lets a class or `@Bean` method take part only where the condition matches. Several must all match. */
export function Conditional(conditionLike: ConditionLike): ConditionAnnotation {
  const condition = toCondition(conditionLike);
  const annotation = defineDecorator('Conditional', ['class', 'method'], ({ declaration }) => {
    (declaration.conditions ??= []).unshift(condition);
  }) as AnyDecorator & Condition;
  annotation.matches = (context) => outcomeOf(condition, context);
  annotation.watches = (target) => condition.watches?.(target) ?? [];
  return annotation;
}

/** Lets a class or `@Bean` method take part only where one of the expressions, such as `prod & !eu`, matches. */
export function Profile(expression: string, ...others: string[]): ConditionAnnotation {
  return Conditional(new ProfileCondition([expression, ...others]));
}
