/** How a part of the application is doing. Any other word is allowed, and counts once the status order lists it. */
export type HealthStatus = 'UP' | 'DOWN' | 'OUT_OF_SERVICE' | 'UNKNOWN' | (string & {});

/** What a {@link HealthIndicator} found. */
export interface Health {
  readonly status: HealthStatus;
  /** Facts for an operator, which must survive `JSON.stringify`. Leave secrets out. */
  readonly details?: Readonly<Record<string, unknown>>;
}

/** Reports on one part of the application. Extend it, or return an object of its shape from `@Bean(HealthIndicator)`. */
export abstract class HealthIndicator {
  /** The component's name in reports, such as `db`. No two indicators may share one. */
  abstract readonly name: string;
  /** Checks the part. Throwing means `DOWN`. The signal aborts once the check has overrun its time-out. */
  abstract health(signal: AbortSignal): Health | Promise<Health>;
}
