import type { Labels, OperationType } from '@vernal/autoconfigure';
import { type Collector, type MetricFamily, prometheusName, type Sample } from './family.js';

/** Beyond this many combinations of labels, the further ones are counted together. */
export const MAX_SERIES = 2000;
/** `_max` covers the current window and the one before it. */
const WINDOW = 60_000;

/** The runs that have one combination of labels. */
class Series {
  count = 0;
  sum = 0;
  /** How many runs each bucket holds that the one before it does not. */
  readonly buckets: number[];
  #windowStart = Date.now();
  #max = 0;
  #previousMax = 0;

  constructor(
    readonly labels: Labels,
    private readonly bounds: readonly number[],
  ) {
    this.buckets = bounds.map(() => 0);
  }

  /** A window ends as it is read, so that a run needs no look at the clock and no maximum goes unread. */
  readMax(): number {
    const max = Math.max(this.#max, this.#previousMax);
    if (Math.abs(Date.now() - this.#windowStart) >= WINDOW) {
      [this.#previousMax, this.#max, this.#windowStart] = [this.#max, 0, Date.now()];
    }
    return max;
  }

  record(seconds: number): void {
    this.count++;
    this.sum += seconds;
    if (seconds > this.#max) this.#max = seconds;
    const { bounds } = this;
    let index = 0;
    while (index < bounds.length && seconds > bounds[index]!) index++;
    if (index < bounds.length) this.buckets[index]!++;
  }
}

/** Has one level for each label, and a series for each value of the last. */
type Index = Map<string, Index | Series>;

/**
 * The durations of one operation, as a histogram and a recent maximum. It takes the place of prom-client's `Histogram`,
 * which builds a text from the labels at each use, because it is on the path of every request.
 */
export class Timer {
  readonly labelNames: readonly string[];
  readonly #index: Index = new Map();
  readonly #series: Series[] = [];
  #overflow: Series | undefined;

  /** With no `bounds` it has only a count and a sum. `onOverflow` is called once, as it reaches {@link MAX_SERIES}. */
  constructor(
    private readonly type: OperationType,
    private readonly bounds: readonly number[],
    private readonly onOverflow: () => void,
  ) {
    this.labelNames = (type.labelNames ?? []).filter((name) => name !== 'error');
  }

  /** What to add to a registry. */
  get collectors(): Collector[] {
    const name = prometheusName(this.type.name, 'seconds');
    const meter = { name: this.type.name, unit: 'seconds' };
    const help = this.type.description || name;
    const durations = (): MetricFamily => {
      const values = this.#series.flatMap((series) => this.#samplesOf(name, series));
      return { name, help, type: this.bounds.length > 0 ? 'histogram' : 'summary', values, meter };
    };
    const maxima = (): MetricFamily => ({
      name: `${name}_max`,
      help: `The recent maximum of ${name}.`,
      type: 'gauge',
      values: this.#series.map((series) => ({ labels: series.labels, value: series.readMax() })),
      meter: { ...meter, isMaximum: true },
    });
    const reset = (): void => this.#reset();
    return [
      { name, get: durations, reset },
      { name: `${name}_max`, get: maxima, reset },
    ];
  }

  record(labels: Readonly<Labels>, error: string, seconds: number): void {
    let level: Index | undefined = this.#index;
    for (const name of this.labelNames) level = level?.get(labels[name] ?? 'none') as Index | undefined;
    ((level?.get(error) as Series | undefined) ?? this.#add(labels, error)).record(seconds);
  }

  #add(labels: Readonly<Labels>, error: string): Series {
    if (this.#series.length >= MAX_SERIES) {
      if (!this.#overflow) this.onOverflow();
      return (this.#overflow ??= this.#newSeries(() => 'OTHER', 'OTHER'));
    }
    const valueOf = (name: string): string => labels[name] ?? 'none';
    let level = this.#index;
    for (const value of this.labelNames.map(valueOf)) {
      if (!level.has(value)) level.set(value, new Map());
      level = level.get(value) as Index;
    }
    const series = this.#newSeries(valueOf, error);
    level.set(error, series);
    return series;
  }

  #newSeries(valueOf: (name: string) => string, error: string): Series {
    const labels = Object.fromEntries(this.labelNames.map((name) => [prometheusName(name), valueOf(name)]));
    const series = new Series({ ...labels, error }, this.bounds);
    this.#series.push(series);
    return series;
  }

  #samplesOf(name: string, { labels, count, sum, buckets }: Series): Sample[] {
    let total = 0;
    const bucket = (le: string | number, value: number): Sample => ({
      metricName: `${name}_bucket`,
      labels: { ...labels, le },
      value,
    });
    return [
      ...this.bounds.map((bound, index) => bucket(bound, (total += buckets[index]!))),
      ...(this.bounds.length > 0 ? [bucket('+Inf', count)] : []),
      { metricName: `${name}_count`, labels, value: count },
      { metricName: `${name}_sum`, labels, value: sum },
    ];
  }

  #reset(): void {
    this.#index.clear();
    this.#series.length = 0;
    this.#overflow = undefined;
  }
}
