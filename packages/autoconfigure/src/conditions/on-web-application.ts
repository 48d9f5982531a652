import {
  Conditional,
  type ConditionAnnotation,
  type ConditionContext,
  type ConditionOutcome,
  ORDER,
} from '@vernal/boot';
import { isClassDecoratorCall, withOptionalParentheses } from '@vernal/boot/internal';
import type { ClassOrMethodAnnotation } from '@vernal/boot';
import { WEB_APPLICATION_TYPE, WebApplicationType } from '../stack/web-application-type.js';
import { negate } from './outcomes.js';
import { ConditionOrder } from './condition-order.js';

/** Matches where the application runs on the `WebStack` of this name, or with none given on any. */
export const ConditionalOnWebApplication = webDecorator((context, stack) => check(context, stack)) as ((
  stack?: string,
) => ConditionAnnotation) &
  ClassOrMethodAnnotation;

/** Matches where the application runs on no `WebStack`. */
export const ConditionalOnNotWebApplication = webDecorator((context) =>
  negate(check(context)),
) as (() => ConditionAnnotation) & ClassOrMethodAnnotation;

function webDecorator(evaluate: typeof check): unknown {
  return withOptionalParentheses((stack?: string) => {
    const condition = { [ORDER]: ConditionOrder.web, matches: (context: ConditionContext) => evaluate(context, stack) };
    return Conditional(condition) as never;
  }, isClassDecoratorCall);
}

function check(context: ConditionContext, wanted?: string): ConditionOutcome {
  const { stack, reason, installed } =
    context.getInstance(WebApplicationType) ?? WebApplicationType.stated(context.environment);
  if (stack !== undefined && (wanted === undefined || wanted.toLowerCase() === stack)) return { matched: true, reason };
  const choice = wanted?.toLowerCase() ?? installed[0];
  const remedy =
    choice !== undefined && installed.includes(choice)
      ? `Set ${WEB_APPLICATION_TYPE} to ${choice}`
      : `Install ${wanted === undefined ? 'a web starter' : `a starter for ${wanted}`}`;
  return { matched: false, reason, remedy };
}
