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

/** What a condition can look at. No bean exists yet. */
export interface ConditionContext {
  readonly environment: Environment;
  readonly target: ConditionTarget;
  /**
   * The definitions of a token or name that are on, here and in parent contexts, without the target and all that it
   * declares or imports. The condition must list the token or name in `watches`.
   */
  findBeans(key: Token | string): readonly BeanDefinition[];
  /** The value that was given to `registerInstance` for a token, if any. */
  getInstance<T>(token: Token<T>): T | undefined;
}

/** A condition's verdict with the reason that reports quote, such as `the property mail.host is not set`. */
export interface ConditionOutcome {
  readonly matched: boolean;
  /** A fact that completes "it is on, or off, because". */
  readonly reason: string;
  /** What would turn the verdict, as a sentence: `Set mail.host`. */
  readonly remedy?: string;
}

/** Decides whether a class or `@Bean` method takes part. It may be asked more than once, so it has no side effects. */
export interface Condition {
  /** Gives the verdict. */
  matches(context: ConditionContext): boolean | ConditionOutcome;
  /** The tokens and names that `matches` passes to `findBeans`. It is settled after all that could provide them. */
  watches?(target: ConditionTarget): readonly (Token | string)[];
}

/** A {@link Condition}, a class that makes one, or just its `matches` function. */
export type ConditionLike = Condition | (new () => Condition) | Condition['matches'];

/** How the conditions of one class or `@Bean` method turned out. */
export interface ConditionEvaluation {
  readonly target: ConditionTarget;
  /** Whether the target is on. */
  readonly matched: boolean;
  /** In the order of evaluation, which stops at the first miss. */
  readonly outcomes: readonly ConditionOutcome[];
}

/** Brings each way of writing a condition to one. */
export function toCondition(condition: ConditionLike): Condition {
  if (typeof condition !== 'function' || 'matches' in condition) return condition as Condition;
  const isClass = (condition.prototype as Partial<Condition> | undefined)?.matches !== undefined;
  return isClass ? new (condition as new () => Condition)() : { matches: condition as Condition['matches'] };
}

/** Asks a condition, and supplies a reason where it gives none. */
export function outcomeOf(condition: Condition, context: ConditionContext): ConditionOutcome {
  const verdict: unknown = condition.matches(context);
  if (isPromise(verdict)) throw new TypeError('a condition must be synchronous, but it returned a promise');
  if (typeof verdict === 'object' && verdict !== null && 'matched' in verdict) return verdict as ConditionOutcome;
  const name = condition.constructor === Object ? condition.matches.name : condition.constructor.name;
  const subject = name && name !== 'matches' ? `the condition ${name}` : 'its condition';
  return { matched: Boolean(verdict), reason: `${subject} ${verdict ? 'matched' : 'did not match'}` };
}
