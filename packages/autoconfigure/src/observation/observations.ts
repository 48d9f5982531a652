import { type Logger, UsageError } from '@vernal/boot';
import { GuardedHandler } from './guarded-handler.js';
import type { Meter, ObservationHandler, OperationType } from './observation-handler.js';
import { Operation } from './operation.js';

/** A count that only goes up. */
export interface Counter {
  /** Adds to the count. The default is 1. */
  increment(amount?: number): void;
}

/** Where starters and applications report timed work, counts and gauges. Each context has its own. */
export class Observations {
  /** Reports to nobody. It is the default for an `optional(Observations)` dependency. */
  static readonly NONE = new Observations([]);

  readonly #handlers: readonly GuardedHandler[];
  readonly #counters = new Map<string, Counter>();

  /** The logger receives the errors of the handlers. */
  constructor(handlers: readonly ObservationHandler[], logger?: Logger) {
    this.#handlers = handlers.map((handler) => new GuardedHandler(handler, logger));
  }

  /** Declares a kind of timed work. Metrics time its runs, and a tracer makes a span of each. */
  operation(type: OperationType): Operation {
    checkNames(type.name, type.labelNames ?? []);
    const handlers = this.#handlers.filter((each) => each.attempt(type.name, () => each.handler.supports(type)));
    return new Operation(type, handlers);
  }

  /** Declares a counter, or gives the one that has this name and these labels. An increment only adds to a number. */
  counter(meter: Meter): Counter {
    const { name, labels = {} } = meter;
    checkNames(name, Object.keys(labels));
    const key = JSON.stringify([name, Object.entries(labels).sort()]);
    const existing = this.#counters.get(key);
    if (existing) return existing;

    let total = 0;
    const increment = (amount = 1): void => {
      if (!(amount >= 0 && amount < Infinity)) throw new UsageError(`The counter ${name} cannot go up by ${amount}.`);
      total += amount;
    };
    for (const each of this.#handlers) each.attempt(name, () => each.handler.addCounter?.(meter, () => total));
    if (this.#handlers.length > 0) this.#counters.set(key, { increment });
    return { increment };
  }

  /** Declares a value that is read when metrics are collected. Returns the function that removes it. */
  gauge(meter: Meter, read: () => number): () => void {
    const { name, labels = {} } = meter;
    checkNames(name, Object.keys(labels));
    const added = this.#handlers.map((each) => ({
      each,
      remove: each.attempt(name, () => each.handler.addGauge?.(meter, read)),
    }));
    return () => {
      for (const { each, remove } of added.splice(0)) if (remove) each.attempt(name, remove);
    };
  }
}

/** Says what is wrong with the name of a meter or of one of its labels. */
export function describeInvalidName(name: string, labelNames: readonly string[]): string | undefined {
  const index = [name, ...labelNames].findIndex((each) => typeof each !== 'string' || !/^[a-z][\w.-]*$/i.test(each));
  if (index < 0) return undefined;
  const subject = index === 0 ? `The name "${name}"` : `The label "${labelNames[index - 1]}" of ${name}`;
  return `${subject} must start with a letter, and hold only letters, digits, dots, dashes and underscores.`;
}

/** Checked also where nobody listens, so that installing a handler later uncovers no mistake. */
function checkNames(name: string, labelNames: readonly string[]): void {
  const problem = describeInvalidName(name, labelNames);
  if (problem) throw new UsageError(problem);
}
