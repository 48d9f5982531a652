import type { Meter } from '@vernal/autoconfigure';
import { type Collector, type MetricFamily, prometheusName } from './family.js';

/** The counters or the gauges of one name. Their values are read as they are collected. */
export class Readings implements Collector {
  readonly name: string;
  /** By their labels as text. Several readers of the same labels are added up, since Prometheus refuses duplicates. */
  readonly #series = new Map<string, { labels: Record<string, string>; readers: Set<() => number> }>();

  constructor(
    readonly type: 'counter' | 'gauge',
    private readonly meter: Meter,
  ) {
    this.name = prometheusName(meter.name, meter.unit, type === 'counter' ? 'total' : undefined);
  }

  /** Returns the function that removes the reader. */
  add(meter: Meter, read: () => number): () => void {
    const entries = Object.entries(meter.labels ?? {}).map(([name, value]) => [prometheusName(name), value] as const);
    const key = JSON.stringify(entries.sort());
    const series = this.#series.get(key) ?? { labels: Object.fromEntries(entries), readers: new Set() };
    this.#series.set(key, series);
    series.readers.add(read);
    return () => {
      series.readers.delete(read);
      if (series.readers.size === 0) this.#series.delete(key);
    };
  }

  get(): MetricFamily {
    const { name, type, meter } = this;
    const values = Array.from(this.#series.values(), ({ labels, readers }) => ({
      labels,
      value: [...readers].reduce((sum, read) => sum + read(), 0),
    }));
    return { name, help: meter.description || name, type, values, meter: { name: meter.name, unit: meter.unit } };
  }

  /** The values belong to those who report them. */
  reset(): void {}
}
