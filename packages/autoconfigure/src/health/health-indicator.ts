/** The status of a component. A custom status is allowed, and is aggregated if the status order lists it. */
export type HealthStatus = 'UP' | 'DOWN' | 'OUT_OF_SERVICE' | 'UNKNOWN' | (string & {});

/** What a {@link HealthIndicator} found. */
export interface Health {
  readonly status: HealthStatus;
  /** Details for an operator. They must be serializable as JSON and contain no secrets. */
  readonly details?: Readonly<Record<string, unknown>>;
}

/** Reports on one part of the application. Extend it, or return an object of its shape from `@Bean(HealthIndicator)`. */
export abstract class HealthIndicator {
  /** The component's name in reports, such as `db`. No two indicators may share one. */
  abstract readonly name: string;
  /** Checks the component. If it throws, the status is `DOWN`. The signal aborts when the time-out expires. */
  abstract health(signal: AbortSignal): Health | Promise<Health>;
}
