import type { Class, Environment } from '@vernal/core';
import { oneError } from '@vernal/core/internal';
import { boundClassOf } from './bound-classes.js';
import { BoundInstance } from './bound-instance.js';

/** Binds boot's own `@ConfigurationProperties` classes, which are needed before a context could do it. */
export class BootProperties {
  /** The final result for each class that `bind` has bound. */
  readonly bound = new Map<Class, BoundInstance>();

  constructor(private readonly environment: Environment) {}

  /** Binds these classes and stores the results. Throws one error with all problems. */
  bind(...types: Class[]): void {
    const results = types.map((type) => this.#read(type));
    const problems = results.flatMap((result) => result.problems);
    if (problems.length > 0) throw oneError(problems);
    for (const result of results) this.bound.set(result.bound.type, result);
  }

  /**
   * The stored instance of a class. Before `bind`, a new instance from the current sources, with defaults for invalid
   * values.
   */
  get<T>(type: Class<T>): T {
    return (this.bound.get(type) ?? this.#read(type)).instance as T;
  }

  #read(type: Class): BoundInstance {
    return new BoundInstance(this.environment, boundClassOf(type)!);
  }
}
