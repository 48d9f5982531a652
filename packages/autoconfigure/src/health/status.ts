import type { HealthStatus } from './health-indicator.js';

/** The most severe first. */
export const DEFAULT_STATUS_ORDER: readonly string[] = ['DOWN', 'OUT_OF_SERVICE', 'UP', 'UNKNOWN'];

/** Normalizes a status, so that `out-of-service` equals `OUT_OF_SERVICE`. */
export function statusKey(status: string): string {
  return status.replace(/[^\p{L}\p{N}]/gu, '').toLowerCase();
}

/** The status that comes earliest in `order`. Those that it does not list are ignored. */
export function aggregate(statuses: readonly HealthStatus[], order: readonly string[]): HealthStatus {
  if (statuses.length === 0) return 'UP';
  const present = new Map(statuses.map((status) => [statusKey(status), status]));
  return order.map((listed) => present.get(statusKey(listed))).find((status) => status !== undefined) ?? 'UNKNOWN';
}
