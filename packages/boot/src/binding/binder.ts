import type { Environment, Logger } from '@vernal/core';
import { bindClass } from './bind-class.js';

/** How a class is bound. */
export interface BindOptions {
  /** Makes a key in a file that matches no field an error, not a warning. */
  readonly strict?: boolean;
}

/** Binds classes to settings without making them beans. */
export class Binder {
  readonly #environment: Environment;
  readonly #logger: Logger | undefined;

  /** Keys that match no field are logged as warnings. Without a logger they are ignored. */
  constructor(environment: Environment, logger?: Logger) {
    this.#environment = environment;
    this.#logger = logger;
  }

  /** A new instance with its fields set from the settings below a prefix, validated. Throws all problems at once. */
  bind<T extends object>(prefix: string, type: new () => T, { strict = false }: BindOptions = {}): T {
    return bindClass(this.#environment, { type, prefix, strict }, { logger: this.#logger }) as T;
  }
}
