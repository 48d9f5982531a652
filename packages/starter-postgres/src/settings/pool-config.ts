import type { Environment } from '@vernal/boot';
import type { PoolConfig } from 'pg';
import type { DataSourceProperties } from './data-source-properties.js';
import { parseUrl } from './parse-url.js';
import { withSearchPath } from './search-path.js';
import type { UrlSetting } from './url-setting.js';

/** The driver's options: what the URL says, and the properties for the rest. */
export function poolConfigOf(
  setting: UrlSetting,
  properties: DataSourceProperties,
  environment: Environment,
): PoolConfig {
  const { hikari } = properties;
  const fromUrl = parseUrl(setting, environment.getOrigin(setting.key));
  return {
    user: properties.username,
    password: properties.password,
    fallback_application_name: environment.getProperty('vernal.application.name'),
    statement_timeout: properties.statementTimeout,
    query_timeout: properties.queryTimeout,
    max: hikari.maximumPoolSize,
    min: hikari.minimumIdle,
    connectionTimeoutMillis: hikari.connectionTimeout,
    idleTimeoutMillis: hikari.idleTimeout,
    maxLifetimeSeconds: hikari.maxLifetime / 1000,
    // Detects a server that has gone without closing its connections.
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
    // An idle connection must not keep the process alive.
    allowExitOnIdle: true,
    ...fromUrl,
    ...(hikari.schema && { options: withSearchPath(fromUrl.options, hikari.schema) }),
  };
}
