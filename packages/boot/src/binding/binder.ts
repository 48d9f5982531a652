import type { Environment, Logger, StartupWarnings } from '@vernal/core';
import { createStartupWarnings } from '@vernal/core/internal';
import { bindClass } from './bind-class.js';
import { checkSchema, type StandardSchema } from './schema/standard-schema.js';

/** How a class is bound. */
export interface BindOptions {
  /** Makes a key in a file that matches no field an error, not a warning. */
  readonly strict?: boolean;
  /** A Standard Schema for an object, such as zod's. It validates the settings, and its output sets the fields. */
  readonly schema?: StandardSchema;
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
  bind<T extends object>(prefix: string, type: new () => T, options: BindOptions = {}): T {
    return this.#bind(prefix, type, options);
  }

  /** Like `bind`, but also runs asynchronous rules and schemas. */
  async bindAsync<T extends object>(prefix: string, type: new () => T, options: BindOptions = {}): Promise<T> {
    let validation: Promise<void> | undefined;
    const instance = this.#bind(prefix, type, options, (pending) => void (validation = pending));
    await validation;
    return instance;
  }

  #bind<T>(prefix: string, type: new () => T, options: BindOptions, defer?: (validation: Promise<void>) => void): T {
    const { strict = false, schema } = options;
    checkSchema(schema, type.name);
    const warnings: StartupWarnings | undefined = this.#logger && createStartupWarnings(this.#logger);
    return bindClass(this.#environment, { type, prefix, strict, schema }, { warnings, defer }) as T;
  }
}
