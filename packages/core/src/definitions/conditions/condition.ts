import { isPromise } from '../../support/async/promises.js';
import type { BeanDefinition } from '../bean-definition.js';
import type { Environment } from '../../environment/environment.js';
import type { Class, Token } from '../../support/token.js';

/** The class or `@Bean` method that a condition is on. */
export interface ConditionTarget {
  /** `MailConfiguration` for a class, `MailConfiguration.mailer` for a method. */
  readonly label: string;
  /** The class itself, or the one that has the method. */
  readonly declaringClass: Class;
  /** The method's name, where the condition is on a method. */
  readonly method: string | undefined;
  /** The bean's own class or token, then those that it `provides`. */
  readonly tokens: readonly Token[];
  /** The file that declares it, where that is known. */
  readonly file: string | undefined;
}

/** What is available to a condition. No bean exists yet. */
export interface ConditionContext {
  readonly environment: Environment;
  readonly target: ConditionTarget;
  /**
   * The enabled definitions of a token or name, in this context and its parents, without the target and all that it
   * declares or imports. The condition must list the token or name in `watches`.
   */
  findBeans(key: Token | string): readonly BeanDefinition[];
  /** The value that was given to `registerInstance` for a token, if any. */
  getInstance<T>(token: Token<T>): T | undefined;
}

/** The result of a condition, with the reason that reports show, such as `the property mail.host is not set`. */
export interface ConditionOutcome {
  readonly matched: boolean;
  /** A fact that completes "it is on, or off, because". */
  readonly reason: string;
  /** How to change the result, as a sentence: `Set mail.host`. */
  readonly remedy?: string;
}

/**
 * Decides whether a class or `@Bean` method is registered. It may be called more than once, so it must have no side
 * effects.
 */
export interface Condition {
  /** Evaluates the condition. */
  matches(context: ConditionContext): boolean | ConditionOutcome;
  /** The tokens and names that `matches` passes to `findBeans`. Their providers are evaluated before this condition. */
  watches?(target: ConditionTarget): readonly (Token | string)[];
}

/** A {@link Condition}, a class that makes one, or just its `matches` function. */
export type ConditionLike = Condition | (new () => Condition) | Condition['matches'];

/** The outcomes of the conditions of one class or `@Bean` method. */
export interface ConditionEvaluation {
  readonly target: ConditionTarget;
  /** Whether the target is on. */
  readonly matched: boolean;
  /** In the order of evaluation, which stops at the first condition that does not match. */
  readonly outcomes: readonly ConditionOutcome[];
}

/** Converts a {@link ConditionLike} to a {@link Condition}. */
export function toCondition(condition: ConditionLike): Condition {
  if (typeof condition !== 'function' || 'matches' in condition) return condition as Condition;
  const isClass = (condition.prototype as Partial<Condition> | undefined)?.matches !== undefined;
  return isClass ? new (condition as new () => Condition)() : { matches: condition as Condition['matches'] };
}

/** Evaluates a condition, and adds a reason if it gives none. */
export function outcomeOf(condition: Condition, context: ConditionContext): ConditionOutcome {
  const result: unknown = condition.matches(context);
  if (isPromise(result)) throw new TypeError('a condition must be synchronous, but it returned a promise');
  if (typeof result === 'object' && result !== null && 'matched' in result) return result as ConditionOutcome;
  const name = condition.constructor === Object ? condition.matches.name : condition.constructor.name;
  const subject = name && name !== 'matches' ? `the condition ${name}` : 'its condition';
  return { matched: Boolean(result), reason: `${subject} ${result ? 'matched' : 'did not match'}` };
}

/** The condition behind `@Profile`. */
export class ProfileCondition implements Condition {
  constructor(private readonly expressions: readonly string[]) {}

  matches({ environment }: ConditionContext): ConditionOutcome {
    const matched = this.expressions.some((expression) => environment.matchesProfiles(expression));
    const wanted = this.expressions.map((expression) => `"${expression}"`).join(' or ');
    if (matched) return { matched, reason: `the profiles match ${wanted}` };
    const active = environment.activeProfiles.join(', ') || 'none';
    return {
      matched,
      reason: `it is for the profile ${wanted} (active: ${active})`,
      remedy: 'Change vernal.profiles.active',
    };
  }
}
