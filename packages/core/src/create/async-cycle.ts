import { referTo } from '../definitions/errors/bean-reference.js';
import { CircularDependencyError } from '../definitions/errors/wiring-errors.js';
import { deferred } from '../support/async/promises.js';
import { shortestPath } from '../support/graph/paths.js';
import type { Creation } from './creation.js';

/** The time between two checks. It lets a bean finish that asked from a background task and does not wait for that. */
const CHECK_INTERVAL = 2000;

const ADVICE = 'A getBeanAsync() in it can never finish. Ask for that bean once the bean that asks has been created.';

/** Settles as `wanted` does, but rejects if `wanted` in turn keeps waiting for `caller`. */
export async function waitUnlessCyclic(caller: Creation, wanted: Creation): Promise<void> {
  const findCycle = (): Creation[] | undefined =>
    caller.isUnfinished && wanted.isUnfinished ? pathBetween(wanted, caller) : undefined;
  const failure = deferred<never>();
  const lookups = (caller.awaitedLookups ??= []);
  lookups.push(wanted);

  let previous = findCycle();
  const timer = setInterval(() => {
    const cycle = findCycle();
    if (cycle && previous) {
      const links = cycle.map(({ holder, step }) => ({ bean: referTo(holder.definition), point: step }));
      failure.reject(new CircularDependencyError(links, ADVICE));
    }
    previous = cycle;
  }, CHECK_INTERVAL);
  // A cycle keeps the process alive until it is reported, except during the start, which reports its own stall.
  if (!previous || caller.holder.creator.isStarting) timer.unref();

  try {
    await Promise.race([wanted.settled, failure.promise]);
  } finally {
    clearInterval(timer);
    lookups.splice(lookups.indexOf(wanted), 1);
  }
}

function pathBetween(from: Creation, to: Creation): Creation[] | undefined {
  if (from === to) return [from];
  return shortestPath(
    from,
    ({ blockers }) => blockers,
    (each) => each === to,
  );
}
