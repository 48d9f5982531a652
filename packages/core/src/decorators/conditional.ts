import { type ConditionLike, toCondition } from '../conditions/condition.js';
import { ProfileCondition } from '../conditions/profile-condition.js';
import { defineDecorator } from '../metadata/decorator.js';
import type { ClassOrMethodAnnotation } from './decorator-types.js';

/** Lets a class or `@Bean` method take part only where the condition matches. Several must all match. */
export function Conditional(condition: ConditionLike): ClassOrMethodAnnotation {
  return defineDecorator('Conditional', ['class', 'method'], ({ declaration }) => {
    (declaration.conditions ??= []).unshift(toCondition(condition));
  });
}

/** Lets a class or `@Bean` method take part only where one of the expressions, such as `prod & !eu`, matches. */
export function Profile(expression: string, ...others: string[]): ClassOrMethodAnnotation {
  return Conditional(new ProfileCondition([expression, ...others]));
}
