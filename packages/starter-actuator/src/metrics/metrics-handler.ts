import {
  type Meter,
  type ObservationData,
  ObservationHandler,
  type ObservationScope,
  type OperationType,
} from '@vernal/autoconfigure';
import { Component, Logger, UsageError } from '@vernal/boot';
import type { Collector } from './family.js';
import { MetricsProperties, settingFor } from './metrics-properties.js';
import { Readings } from './readings.js';
import { MAX_SERIES, Timer } from './timer.js';

/** In seconds: Prometheus's default buckets, and one for the requests that take under a millisecond. */
const DEFAULT_BOUNDS = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

/** Turns what is reported to `Observations` into metrics. It does not load prom-client, which only a registry needs. */
@Component({ inject: [MetricsProperties, Logger] })
export class MetricsHandler extends ObservationHandler {
  override readonly ignoresAttributes = true;
  readonly #timers = new Map<string, Timer>();
  readonly #collectors = new Map<string, Collector>();
  #register: ((collector: Collector) => void) | undefined;

  constructor(
    private readonly properties: MetricsProperties,
    private readonly logger: Logger,
  ) {
    super();
  }

  /** Passes on each collector, now and as it is made. */
  publishTo(register: (collector: Collector) => void): void {
    this.#register = register;
    for (const collector of this.#collectors.values()) register(collector);
  }

  /** Whether the settings keep a metric. */
  isEnabled(name: string): boolean {
    return settingFor(name, this.properties.enable) ?? true;
  }

  supports(type: OperationType): boolean {
    if (!this.isEnabled(type.name)) return false;
    const { labelNames } = this.#timers.get(type.name) ?? this.#addTimer(type);
    const unknown = type.labelNames?.find((name) => name !== 'error' && !labelNames.includes(name));
    if (unknown) throw new UsageError(`${type.name} was first declared without the label "${unknown}".`);
    return true;
  }

  start(observation: ObservationData): ObservationScope {
    const timer = this.#timers.get(observation.type.name)!;
    return { stop: (seconds) => timer.record(observation.labels, observation.errorName, seconds) };
  }

  override addCounter(meter: Meter, read: () => number): void {
    if (this.isEnabled(meter.name)) this.#readingsOf('counter', meter).add(meter, read);
  }

  override addGauge(meter: Meter, read: () => number): (() => void) | undefined {
    if (!this.isEnabled(meter.name)) return undefined;
    let hasFailed = false;
    // One gauge that throws must not fail the whole scrape.
    return this.#readingsOf('gauge', meter).add(meter, () => {
      try {
        return Number(read());
      } catch (error) {
        if (!hasFailed) this.logger.error(`The gauge ${meter.name} could not be read`, { error });
        hasFailed = true;
        return NaN;
      }
    });
  }

  #addTimer(type: OperationType): Timer {
    const { percentilesHistogram, slo } = this.properties.distribution;
    const defaults = settingFor(type.name, percentilesHistogram) === false ? [] : DEFAULT_BOUNDS;
    const objectives = (settingFor(type.name, slo) ?? []).map((milliseconds) => milliseconds / 1000);
    const bounds = [...new Set([...defaults, ...objectives])].sort((a, b) => a - b);
    const timer = new Timer(type, bounds, () => {
      this.logger.warn(`${type.name} has ${MAX_SERIES} combinations of labels. Further ones are counted as OTHER`);
    });
    for (const collector of timer.collectors) this.#add(collector);
    this.#timers.set(type.name, timer);
    return timer;
  }

  #readingsOf(type: Readings['type'], meter: Meter): Readings {
    const readings = new Readings(type, meter);
    const existing = this.#collectors.get(readings.name);
    if (existing instanceof Readings && existing.type === type) return existing;
    this.#add(readings);
    return readings;
  }

  #add(collector: Collector): void {
    if (this.#collectors.has(collector.name)) throw new UsageError(`Another metric is named ${collector.name}.`);
    this.#register?.(collector);
    this.#collectors.set(collector.name, collector);
  }
}
