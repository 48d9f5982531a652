import type { Metric, Registry } from 'prom-client';
import { type Collector, type MetricFamily, prometheusName } from './family.js';
import type { MetricsHandler } from './metrics-handler.js';

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-empty-object-type */
/** The prom-client `Registry` of one context. Pass it as `registers: [registry]` to prom-client's own metrics. */
export abstract class MetricsRegistry {}
/** The class is only a token, so that importing it does not load prom-client. */
export interface MetricsRegistry extends Registry {}

let processMetrics: Collector[] | undefined;

/** A registry with the handler's metrics and those of the process. */
export function createRegistry(handler: MetricsHandler, tags: Readonly<Record<string, string>>): Registry {
  const client = require('prom-client') as typeof import('prom-client');
  const registry = new client.Registry();
  const register = (collector: Collector): void => registry.registerMetric(collector as unknown as Metric);
  registry.setDefaultLabels(
    Object.fromEntries(Object.entries(tags).map(([key, value]) => [prometheusName(key), value])),
  );
  handler.publishTo(register);
  if (handler.isEnabled('process') || handler.isEnabled('nodejs')) {
    processMetrics ??= collectProcessMetrics(client);
    processMetrics.filter(({ name }) => handler.isEnabled(name)).forEach(register);
  }
  return registry;
}

/** Is called once for the process, because prom-client's monitors of the event loop and the collector never stop. */
function collectProcessMetrics(client: typeof import('prom-client')): Collector[] {
  const register = new client.Registry();
  client.collectDefaultMetrics({ register });
  const metrics = register.getMetricsAsArray() as unknown as (Collector & Pick<MetricFamily, 'type'>)[];
  return (
    metrics
      // Prometheus keeps `_total` for counters. Each such gauge is the sum of another metric.
      .filter(({ name, type }) => type !== 'gauge' || !name.endsWith('_total'))
      .map((metric) => ({ name: metric.name, get: () => copyOf(metric), reset() {} }))
  );
}

/** A registry writes its default labels into the samples that it is given. */
async function copyOf(metric: Collector): Promise<MetricFamily> {
  const family = await metric.get();
  return { ...family, values: family.values.map((sample) => ({ ...sample })) };
}
