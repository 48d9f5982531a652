import {
  type Condition,
  type ConditionContext,
  type ConditionEvaluation,
  type ConditionOutcome,
  outcomeOf,
  ProfileCondition,
} from '../definitions/conditions/condition.js';
import type { Registry } from '../definitions/registry.js';
import type { Environment } from '../environment/environment.js';
import { referTo } from '../definitions/errors/bean-reference.js';
import { messageOf } from '../support/errors/vernal-error.js';
import { InvalidDefinitionError } from '../definitions/errors/wiring-errors.js';
import { sortByOrder } from '../definitions/order.js';
import { describeToken, type Token } from '../support/token.js';
import type { Candidate } from './candidate.js';

/** Evaluates conditions, and records their outcomes for reports. */
export class ConditionEvaluator {
  readonly #reported = new Map<Candidate, readonly ConditionOutcome[]>();

  constructor(
    readonly environment: Environment,
    private readonly registry: Registry,
  ) {}

  get evaluations(): ConditionEvaluation[] {
    return [...this.#reported].map(([target, outcomes]) => ({ target, matched: target.isOn === true, outcomes }));
  }

  /** The value that was registered for a token, here or in a parent. */
  readonly getInstance = <T>(token: Token<T>): T | undefined => {
    for (let registry: Registry | undefined = this.registry; registry; registry = registry.parent) {
      for (const { recipe, type } of registry.definitions) {
        if (recipe.kind === 'instance' && type === token) return recipe.value as T;
      }
    }
    return undefined;
  };

  /**
   * Evaluates the conditions that need no beans, and switches the candidate off if one does not match. The others are
   * stored on the candidate for later.
   */
  evaluateEarly(candidate: Candidate, conditions: readonly Condition[]): void {
    const sorted = conditions.length > 1 ? sortByOrder(conditions) : conditions;
    const waiting = sorted.filter((condition) => this.watchesOf(candidate, condition).length > 0);
    const ready = waiting.length > 0 ? sorted.filter((condition) => !waiting.includes(condition)) : sorted;
    if (this.record(candidate, ready, this.evaluate(candidate, ready, rejectUnwatchedKey)))
      candidate.beanConditions = waiting;
    else candidate.isOn = false;
  }

  /** The tokens and names that a condition depends on. */
  watchesOf(candidate: Candidate, condition: Condition): readonly (Token | string)[] {
    return wrapConditionErrors(candidate, () => condition.watches?.(candidate) ?? []);
  }

  /** The outcomes up to the first condition that does not match. */
  evaluate(
    candidate: Candidate,
    conditions: readonly Condition[],
    findBeans: ConditionContext['findBeans'],
  ): ConditionOutcome[] {
    const context = { environment: this.environment, target: candidate, findBeans, getInstance: this.getInstance };
    const outcomes: ConditionOutcome[] = [];
    for (const condition of conditions) {
      outcomes.push(wrapConditionErrors(candidate, () => outcomeOf(condition, context)));
      if (!outcomes.at(-1)!.matched) break;
    }
    return outcomes;
  }

  /** Records the final outcomes of these conditions. Returns whether all matched. */
  record(candidate: Candidate, conditions: readonly Condition[], outcomes: readonly ConditionOutcome[]): boolean {
    candidate.outcomes = candidate.outcomes.concat(outcomes);
    const isReported = (_: ConditionOutcome, index: number): boolean =>
      !(conditions[index] instanceof ProfileCondition);
    const reported = outcomes.every(isReported) ? outcomes : outcomes.filter(isReported);
    if (reported.length > 0) this.#reported.set(candidate, this.#reported.get(candidate)?.concat(reported) ?? reported);
    return outcomes.every((outcome) => outcome.matched);
  }
}

/** Throws, because a condition passed `findBeans` a token or name that it does not watch. */
export function rejectUnwatchedKey(key: Token | string): never {
  throw new TypeError(`it looks for ${describeToken(key)}, which its watches() does not list`);
}

function wrapConditionErrors<T>(candidate: Candidate, evaluate: () => T): T {
  try {
    return evaluate();
  } catch (cause) {
    const problem = `has a condition that failed: ${messageOf(cause)}`;
    throw new InvalidDefinitionError(referTo(candidate.definition), problem, { cause });
  }
}
