import { Endpoint, type EndpointRequest, EndpointResponse, ReadOperation, refusal } from '../endpoint/endpoint.js';
import { ConditionalOnAvailableEndpoint } from '../endpoint/exposure.js';
import { type MetricFamily, prometheusName, type Sample } from '../metrics/family.js';
import { MetricsRegistry } from '../metrics/metrics-registry.js';

/** Every metric in Prometheus's text format. */
@Endpoint('prometheus', { inject: [MetricsRegistry] })
@ConditionalOnAvailableEndpoint('prometheus')
export class PrometheusEndpoint {
  constructor(private readonly registry: MetricsRegistry) {}

  @ReadOperation()
  async read(): Promise<EndpointResponse> {
    return new EndpointResponse(200, await this.registry.metrics(), this.registry.contentType);
  }
}

/** The metrics as JSON, for a person to look at. Those that were reported to `Observations` have their dotted names. */
@Endpoint('metrics', { inject: [MetricsRegistry] })
@ConditionalOnAvailableEndpoint('metrics')
export class MetricsEndpoint {
  constructor(private readonly registry: MetricsRegistry) {}

  @ReadOperation()
  async read(): Promise<object> {
    return { names: [...new Set((await this.#families()).map(nameOf))].sort() };
  }

  @ReadOperation('/:name')
  async readOne({ params: { name }, query }: EndpointRequest): Promise<object | undefined> {
    const tags = [query.tag ?? []].flat().map((tag) => /^([^:]+):(.*)$/s.exec(tag));
    if (tags.includes(null)) return refusal(400, 'Each tag must have the form key:value.');
    const wanted = new Map(tags.map((tag) => [prometheusName(tag![1]!), tag![2]!]));
    const isWanted = ({ labels }: Sample): boolean =>
      [...wanted].every(([key, value]) => String(labels[key]) === value);

    const families = (await this.#families()).filter((family) => nameOf(family) === name);
    const totals = new Map<string, number>();
    const available = new Map<string, Set<string>>();
    for (const family of families) {
      for (const sample of family.values.filter(isWanted)) {
        const statistic = statisticOf(family, sample);
        if (!statistic) continue;
        const total = totals.get(statistic) ?? 0;
        totals.set(statistic, statistic === 'MAX' ? Math.max(total, sample.value) : total + sample.value);
        for (const [tag, value] of Object.entries(sample.labels)) {
          if (!wanted.has(tag)) available.set(tag, (available.get(tag) ?? new Set<string>()).add(String(value)));
        }
      }
    }
    if (totals.size === 0) return undefined;
    return {
      name,
      description: families[0]!.help,
      baseUnit: families[0]!.meter?.unit,
      measurements: Array.from(totals, ([statistic, value]) => ({ statistic, value })),
      availableTags: Array.from(available, ([tag, values]) => ({ tag, values: [...values] })),
    };
  }

  async #families(): Promise<MetricFamily[]> {
    const families = (await this.registry.getMetricsAsJSON()) as unknown as MetricFamily[];
    return families.filter(({ values }) => values.length > 0);
  }
}

function nameOf({ meter, name }: MetricFamily): string {
  return meter?.name ?? name;
}

/** Buckets and quantiles have no statistic. */
function statisticOf({ type, name, meter }: MetricFamily, { metricName }: Sample): string | undefined {
  if (type === 'counter') return 'COUNT';
  if (type === 'gauge') return meter?.isMaximum ? 'MAX' : 'VALUE';
  if (metricName === `${name}_count`) return 'COUNT';
  if (metricName !== `${name}_sum`) return undefined;
  return name.endsWith('_seconds') ? 'TOTAL_TIME' : 'TOTAL';
}
