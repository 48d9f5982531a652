/** The starters that a new project can have. */
export const STARTERS = [
  'fastify',
  'express',
  'postgres',
  'sqlite',
  'redis',
  'pino',
  'rest',
  'migrations',
  'scheduling',
  'cache',
  'resilience',
  'actuator',
  'opentelemetry',
] as const;

/** One of {@link STARTERS}. */
export type Starter = (typeof STARTERS)[number];

/** What a starter adds to `application.yml`. */
export const SETTINGS: Partial<Record<Starter, string>> = {
  fastify: 'server.port: ${PORT:8080}',
  express: 'server.port: ${PORT:8080}',
  postgres: '# PostgreSQL is off until this or DATABASE_URL is set.\n# vernal.datasource.url: postgres://localhost/app',
  sqlite: '# SQLite is in memory until it has a file.\n# vernal.sqlite.path: data/app.db',
  redis:
    '# Redis is looked for on localhost unless this or REDIS_URL is set.\n# vernal.data.redis.url: redis://localhost',
  opentelemetry: '# Spans are exported once OTEL_EXPORTER_OTLP_ENDPOINT names a collector.',
};

/** Whether a project with these starters serves HTTP. */
export function isWeb(starters: readonly Starter[]): boolean {
  return starters.includes('fastify') || starters.includes('express');
}
