import { referTo } from '../definitions/errors/bean-reference.js';
import { type PendingWork, ShutdownError } from '../definitions/errors/runtime-errors.js';
import { finishesWithin, isPromise } from '../support/async/promises.js';
import { stronglyConnected } from '../support/graph/strongly-connected.js';
import type { BeanDefinition } from '../definitions/bean-definition.js';
import { type AwaitingInputs, promiseOfHook } from './awaiting.js';
import type { CreationSettings } from './creation-settings.js';
import type { Hook } from './hooks.js';

/** What destruction needs from a bean's holder. */
interface Destroyable {
  readonly definition: BeanDefinition;
  readonly uses: readonly Destroyable[];
  readonly creator: AwaitingInputs;
  isDestroyed: boolean;
}

/** A bean that has destroy hooks. */
export interface Disposal {
  readonly holder: Destroyable;
  readonly bean: unknown;
  readonly hooks: readonly Hook[];
}

/** Decides how long destroy hooks may take, and where their failures are reported. */
export interface Destroyer {
  /** Gives a promise if something has to finish before the next bean is destroyed. */
  beforeBean?(): Promise<unknown> | undefined;
  /** Calls a hook, and gives a promise if it has to be awaited. It never throws or rejects. */
  callHook(describe: () => PendingWork, hook: () => unknown): Promise<void> | undefined;
}

/** The destroyer for beans that are destroyed outside a shutdown, as at the end of a request. It logs failures. */
export function loggingDestroyer(settings: CreationSettings): Destroyer {
  const { logger, shutdownTimeout: timeout } = settings;
  const log = (problem: ShutdownError): void => logger.error(problem.message, problem);
  return {
    callHook(describe, hook) {
      const fail = (cause: unknown): void => log(new ShutdownError(describe(), { cause }));
      try {
        const result = hook();
        if (!isPromise(result)) return undefined;
        return finishesWithin(result, timeout).then((hasFinished) => {
          if (!hasFinished) log(new ShutdownError(describe(), { timeout }));
        }, fail);
      } catch (cause) {
        fail(cause);
        return undefined;
      }
    },
  };
}

/**
 * Destroys beans one at a time, dependents first, and empties the list. The list is in the order of creation. A bean
 * that is added meanwhile, because a destroy hook first uses it, is destroyed before its own dependencies.
 */
export async function destroyAll(disposals: Disposal[], destroyer: Destroyer): Promise<void> {
  let remaining: Disposal[] = [];
  while (remaining.length + disposals.length > 0) {
    const lateWork = destroyer.beforeBean?.();
    if (lateWork) await lateWork;
    if (disposals.length > 0) remaining = dependenciesFirst([...remaining, ...disposals.splice(0)]);
    const { holder, bean, hooks } = remaining.pop()!;
    holder.isDestroyed = holder.definition.scope === 'singleton';
    for (const { step, method } of hooks) {
      const result = destroyer.callHook(
        () => ({ bean: referTo(holder.definition), step }),
        () => promiseOfHook(method.call(bean), bean, holder.creator),
      );
      if (result) await result;
    }
  }
}

/** The order of creation is not enough: a bean behind a provider or a proxy is created after the bean that uses it. */
function dependenciesFirst(disposals: Disposal[]): Disposal[] {
  if (disposals.length < 2) return disposals;
  const positions = new Map(disposals.map(({ holder }, position) => [holder, position]));
  return stronglyConnected(positions.keys(), (holder) => holder.uses)
    .flatMap((group) => group.flatMap((holder) => positions.get(holder) ?? []).sort((a, b) => a - b))
    .map((position) => disposals[position]!);
}
