/** One value of a metric. */
export interface Sample {
  /** In place of the family's name, as for the `_sum` of a histogram. */
  readonly metricName?: string;
  readonly labels: Readonly<Record<string, string | number>>;
  readonly value: number;
}

/** The values of one metric, in the shape that prom-client's own metrics give them to a registry. */
export interface MetricFamily {
  readonly name: string;
  readonly help: string;
  readonly type: 'counter' | 'gauge' | 'histogram' | 'summary';
  readonly values: readonly Sample[];
  /** What it was reported to `Observations` as. */
  readonly meter?: { readonly name: string; readonly unit: string | undefined; readonly isMaximum?: boolean };
}

/** What a prom-client registry asks of a metric. */
export interface Collector {
  readonly name: string;
  get(): MetricFamily | Promise<MetricFamily>;
  reset(): void;
}

/** A name as Micrometer gives it to Prometheus: in snake case, with each suffix that it does not end in already. */
export function prometheusName(name: string, ...suffixes: (string | undefined)[]): string {
  const snakeCase = name.replace(/\W/g, '_');
  return suffixes.reduce<string>(
    (it, suffix) => (!suffix || it.endsWith(`_${suffix}`) ? it : `${it}_${suffix}`),
    snakeCase,
  );
}
