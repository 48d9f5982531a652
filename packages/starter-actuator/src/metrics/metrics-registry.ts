import type { Logger } from '@vernal/boot';
import type { Metric, Registry } from 'prom-client';
import { type Collector, type MetricFamily, prometheusName } from './family.js';
import type { MetricsHandler } from './metrics-handler.js';

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-empty-object-type */
/** The prom-client `Registry` of one context. Pass it as `registers: [registry]` to prom-client's own metrics. */
export abstract class MetricsRegistry {}
/** The class is only a token, so that importing it does not load prom-client. */
export interface MetricsRegistry extends Registry {}

/** How long one metric may take to collect. Prometheus gives a whole scrape ten seconds. */
const COLLECT_TIMEOUT = 5000;

let processMetrics: Collector[] | undefined;

/** A registry with the handler's metrics and those of the process. */
export function createRegistry(
  handler: MetricsHandler,
  tags: Readonly<Record<string, string>>,
  logger: Logger,
): Registry {
  const client = require('prom-client') as typeof import('prom-client');
  const registry = new client.Registry();
  isolateFailures(registry, logger);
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

/** Leaves a metric whose `collect` throws or hangs out of a scrape. prom-client would fail or hold up all the others. */
function isolateFailures(registry: Registry, logger: Logger): void {
  const renderer = registry as Registry & { getMetricsAsString(metric: Collector): Promise<string> };
  const render = renderer.getMetricsAsString.bind(registry);
  const failing = new Set<string>();
  renderer.getMetricsAsString = async (metric) => {
    let timer: NodeJS.Timeout | undefined;
    const timeUp = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error(`It took over ${COLLECT_TIMEOUT} ms.`)), COLLECT_TIMEOUT).unref();
    });
    try {
      const text = await Promise.race([render(metric), timeUp]);
      failing.delete(metric.name);
      return text;
    } catch (error) {
      if (!failing.has(metric.name)) logger.error(`The metric ${metric.name} could not be collected`, { error });
      failing.add(metric.name);
      return `# HELP ${metric.name} It could not be collected.`;
    } finally {
      clearTimeout(timer);
    }
  };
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
