import { referTo } from '../definitions/errors/bean-reference.js';
import { CircularDependencyError } from '../definitions/errors/wiring-errors.js';
import { countMarkedWaits, type Waiter } from '../support/async/await-chain.js';
import { deferred } from '../support/async/promises.js';
import { shortestPath } from '../support/graph/paths.js';
import type { Creation } from './creation.js';

const CHECK_INTERVAL = 2000;
/** A bean that asked from a background task, and is not known to wait for that task, gets this many checks to finish. */
const CHECKS_WHEN_IN_DOUBT = 30;

const ADVICE = 'A getBeanAsync() in it can never finish. Ask for that bean once the bean that asks has been created.';

/** Settles as `wanted` does, but rejects if `wanted` keeps waiting for `caller`, and `caller` for the `waiter`. */
export async function waitUnlessCyclic(caller: Creation, wanted: Creation, waiter: Waiter): Promise<void> {
  const findCycle = (): Creation[] | undefined =>
    caller.isUnfinished && wanted.isUnfinished ? pathBetween(wanted, caller) : undefined;
  const failure = deferred<never>();
  const lookups = (caller.awaitedLookups ??= []);
  lookups.push(wanted);

  let timesFound = findCycle() ? 1 : 0;
  const check = async (): Promise<void> => {
    const cycle = findCycle();
    timesFound = cycle ? timesFound + 1 : 0;
    if (!cycle || timesFound < 2) return;
    if (timesFound <= CHECKS_WHEN_IN_DOUBT && (await countMarkedWaits(waiter)) === 0) return;
    const links = cycle.map(({ holder, step }) => ({ bean: referTo(holder.definition), point: step }));
    failure.reject(new CircularDependencyError(links, ADVICE));
  };
  const timer = setInterval(() => void check(), CHECK_INTERVAL);
  // A cycle keeps the process alive until it is reported, except during the start, which reports its own stall.
  if (timesFound === 0 || caller.holder.creator.isStarting) timer.unref();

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
