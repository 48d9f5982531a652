import { AsyncResource } from 'node:async_hooks';
import type { Observation, Observations } from '@vernal/autoconfigure';
import { type ApplicationContext, LOWEST_PRECEDENCE } from '@vernal/boot';
import { Pool, type PoolClient } from 'pg';
import { wrapConnect } from '../pool/checkouts.js';
import { observeQueries, QUERIES } from './queries.js';

/** The gauges of a pool. They have the names of Spring Boot's pool, as the settings do, so its dashboards carry over. */
const GAUGES: readonly (readonly [suffix: string, description: string, read: (pool: Pool) => number])[] = [
  ['', 'Connections in the pool.', (pool) => pool.totalCount],
  ['.active', 'Connections in use.', (pool) => pool.totalCount - pool.idleCount],
  ['.idle', 'Idle connections.', (pool) => pool.idleCount],
  ['.pending', 'Callers that wait for a connection.', (pool) => pool.waitingCount],
  ['.max', 'The most connections that the pool opens.', (pool) => pool.options.max],
  ['.min', 'The fewest connections that the pool keeps.', (pool) => pool.options.min ?? 0],
];

/** Reports the sizes, checkouts and queries of a context's pools. */
export class ObservedPools {
  readonly #removeGauges: (() => void)[] = [];

  constructor(
    context: ApplicationContext,
    private readonly observations: Observations,
  ) {
    for (const [name, pool] of namedPoolsOf(context)) {
      // A test may have replaced the pool with a double that has only `query`.
      if (typeof pool.on !== 'function') continue;
      this.#addGauges(pool, name);
      this.#observeUsage(pool, name);
      const queries = observations.operation(QUERIES);
      if (queries.isEnabled) pool.on('acquire', (client) => observeQueries(client, name, queries));
      this.#observeCheckouts(pool, name, queries.needsAttributes);
    }
  }

  [Symbol.dispose](): void {
    for (const remove of this.#removeGauges) remove();
  }

  #addGauges(pool: Pool, name: string): void {
    for (const [suffix, description, read] of GAUGES) {
      const meter = { name: `hikaricp.connections${suffix}`, description, labels: { pool: name } };
      this.#removeGauges.push(this.observations.gauge(meter, () => read(pool)));
    }
  }

  #observeUsage(pool: Pool, name: string): void {
    const usage = this.#timer('usage', 'The time from the checkout of a connection to its release.');
    if (!usage.isEnabled) return;
    const inUse = new WeakMap<PoolClient, Observation>();
    pool.on('acquire', (client) => inUse.set(client, usage.start({ labels: { pool: name } })));
    pool.on('release', (_error, client) => inUse.get(client)?.stop());
  }

  #observeCheckouts(pool: Pool, name: string, isTraced: boolean): void {
    const acquire = this.#timer('acquire', 'The time that callers wait for a connection.');
    if (!acquire.isEnabled && !isTraced) return;
    const timeouts = this.observations.counter({
      name: 'hikaricp.connections.timeout',
      description: 'Callers that got no connection in time.',
      labels: { pool: name },
    });
    wrapConnect(pool, (connect) => (callback) => {
      const observation = acquire.start({ labels: { pool: name } });
      const stop = (error?: Error): void => {
        if (error) observation.fail(error);
        if (error?.message.includes('timeout')) timeouts.increment();
        observation.stop();
      };
      if (!callback) {
        return connect()!.then(
          (client) => (stop(), client),
          (error: Error) => (stop(error), Promise.reject(error)),
        );
      }
      // `pool.query` sends its query from this callback, which the pool calls as another caller releases a connection.
      const inCallersContext = isTraced ? AsyncResource.bind(callback) : callback;
      return connect((error, client, release) => {
        stop(error);
        inCallersContext(error, client, release);
      });
    });
  }

  #timer(suffix: string, description: string) {
    const name = `hikaricp.connections.${suffix}`;
    return this.observations.operation({ name, description, labelNames: ['pool'], isTraced: false });
  }
}

/** The context's own pools by the names of their beans. Two that share a name are told apart by their labels. */
function namedPoolsOf(context: ApplicationContext): [string, Pool][] {
  // In the order of `getBeans`.
  const definitions = context.beanFactory
    .getBeanDefinitions(Pool)
    .toSorted((a, b) => (a.order ?? LOWEST_PRECEDENCE) - (b.order ?? LOWEST_PRECEDENCE));
  return context.getBeans(Pool).map((pool, index) => {
    const { name, label } = definitions[index]!;
    return [definitions.filter((other) => other.name === name).length > 1 ? label : name, pool];
  });
}
