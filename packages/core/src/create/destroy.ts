import { finishesWithin, isPromise } from '../support/async/promises.js';
import { referTo } from '../definitions/errors/bean-reference.js';
import { ShutdownError, type ShutdownReport } from '../definitions/errors/runtime-errors.js';
import { stronglyConnected } from '../support/graph/strongly-connected.js';
import type { Hook } from './hooks.js';
import type { BeanHolder } from './bean-holder.js';

/** A bean that has destroy hooks. */
export interface Disposal {
  readonly slot: BeanHolder;
  readonly bean: unknown;
  readonly hooks: readonly Hook[];
}

/**
 * Destroys beans, given in the order in which they were finished, one at a time and dependents first. A hook that throws
 * or overruns is reported, and the rest still run.
 */
export async function destroyAll(finished: readonly Disposal[], report: ShutdownReport): Promise<void> {
  for (const { slot, bean, hooks } of dependenciesFirst(finished).reverse()) {
    const timeout = slot.creator.settings.shutdownTimeout;
    slot.isDestroyed = slot.definition.scope === 'singleton';
    for (const { step, method } of hooks) {
      const work = () => ({ bean: referTo(slot.definition), step });
      try {
        const result = method.call(bean);
        if (isPromise(result) && !(await finishesWithin(result, timeout)))
          report(new ShutdownError(work(), { timeout }));
      } catch (cause) {
        report(new ShutdownError(work(), { cause }));
      }
    }
  }
}

/** The order of finishing will not do alone: a bean behind a provider or a stand-in is finished after its user. */
function dependenciesFirst(finished: readonly Disposal[]): Disposal[] {
  if (finished.length < 2) return [...finished];
  const positions = new Map(finished.map(({ slot }, position) => [slot, position]));
  return stronglyConnected(positions.keys(), (slot) => slot.uses)
    .flatMap((group) => group.flatMap((slot) => positions.get(slot) ?? []).sort((a, b) => a - b))
    .map((position) => finished[position]!);
}
