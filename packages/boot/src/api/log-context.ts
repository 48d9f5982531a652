import type { AsyncLocalStorage } from 'node:async_hooks';
import { UsageError } from '@vernal/core';

/** Fields to add to log lines. One whose value is `undefined` is left out. */
export type LogFields = Readonly<Record<string, unknown>>;

/** Adds fields to every line that is logged inside a function, by any logger. It can be injected. */
export class LogContext {
  #storage: AsyncLocalStorage<LogFields> | undefined;
  #providers: readonly (() => LogFields | undefined)[] = [];

  /** The fields that a line logged now would get, or `undefined` if there are none. */
  get fields(): LogFields | undefined {
    const fields = this.#storage?.getStore();
    if (this.#providers.length === 0) return fields;
    const provided = this.#providers.map(callProvider).filter((each) => each !== undefined);
    return provided.length === 0 ? fields : (Object.assign({}, ...provided, fields) as LogFields);
  }

  /**
   * Calls `work` and returns its result. Its lines get these fields besides those of an enclosing `run`, and so do the
   * lines of the async work that it starts.
   */
  run<T>(fields: LogFields, work: () => T): T {
    if (typeof fields !== 'object' || fields === null || typeof work !== 'function') {
      throw new UsageError('LogContext.run() takes an object of fields and a function: run({ userId }, () => ...).');
    }
    // An AsyncLocalStorage slows every promise on Node.js 20, so it is created only when it is first used.
    this.#storage ??= new (require('node:async_hooks') as typeof import('node:async_hooks')).AsyncLocalStorage();
    return this.#storage.run({ ...this.#storage.getStore(), ...fields }, work);
  }

  /**
   * Adds a function that is asked for fields at each line, for values that another library keeps, such as a trace id.
   * Returns the function that removes it.
   */
  addProvider(provider: () => LogFields | undefined): () => void {
    this.#providers = [...this.#providers, provider];
    return () => {
      this.#providers = this.#providers.filter((each) => each !== provider);
    };
  }
}

/** A provider that throws must not make logging throw, so its error becomes a field. */
function callProvider(provider: () => LogFields | undefined): LogFields | undefined {
  try {
    return provider();
  } catch (error) {
    return { logContextError: String(error) };
  }
}
