import { VernalError } from '@vernal/boot';
import type { ClientBase, ClientConfig } from 'pg';
import { searchPathIn } from '../settings/search-path.js';

/** A setting of the server's session that the driver sends as it connects. */
export interface SessionSetting {
  readonly name: 'statement_timeout' | 'search_path';
  readonly value: string;
  /** The key or variable that asks for it. */
  readonly key: string;
}

/** The server, or a pooler such as PgBouncer in front of it, refused or ignored a setting of the session. */
export class PostgresSettingsError extends VernalError {
  override readonly name = 'PostgresSettingsError';
  readonly code = 'POSTGRES_SETTINGS';
  /** The keys or variables whose values did not take effect. */
  readonly keys: readonly string[];

  /** @internal */
  constructor(settings: readonly SessionSetting[], refusal?: Error) {
    const keys = [...new Set(settings.map(({ key }) => key))];
    const names = settings.map(({ name, key }) => `${name} (from ${key})`).join(' and ');
    const statements = settings.map(({ name, value }) => `"ALTER ROLE <user> SET ${name} = ${value}"`).join(' and ');
    const result = refusal ? `refused ${names}: ${refusal.message}` : `ignored ${names}`;
    const description = `The server ${result}. A pooler such as PgBouncer does not pass such settings on.`;
    const action = `Run ${statements} on the database, and remove the setting from ${keys.join(' and ')}.`;
    super({ description, action }, refusal && { cause: refusal });
    this.keys = keys;
  }
}

/** The session settings among the driver's options. `keyOf` tells where each was set. */
export function sessionSettingsOf(
  config: ClientConfig,
  keyOf: (name: SessionSetting['name']) => string,
): SessionSetting[] {
  const timeout = parseInt(String(config.statement_timeout), 10);
  const values = {
    statement_timeout: timeout ? String(timeout) : undefined,
    search_path: searchPathIn(config.options),
  };
  return (['statement_timeout', 'search_path'] as const).flatMap((name) => {
    const value = values[name];
    return value === undefined ? [] : [{ name, value, key: keyOf(name) }];
  });
}

/** Throws unless the session has the settings. A pooler can be set up to drop them with no error. */
export async function verifySettings(client: ClientBase, settings: readonly SessionSetting[]): Promise<void> {
  if (settings.length === 0) return;
  const { rows } = await client.query<Record<SessionSetting['name'], string>>(
    `SELECT (extract(epoch FROM current_setting('statement_timeout')::interval) * 1000)::bigint::text AS statement_timeout,
       current_setting('search_path') AS search_path`,
  );
  const bare = (value: string): string => value.replace(/["\s]/g, '').toLowerCase();
  const ignored = settings.filter(({ name, value }) => bare(rows[0]![name]) !== bare(value));
  if (ignored.length > 0) throw new PostgresSettingsError(ignored);
}

/** Explains a failed login if the settings caused it. PgBouncer names only the first one that it does not know. */
export function explainRefusal(error: Error, settings: readonly SessionSetting[]): PostgresSettingsError | undefined {
  const isAboutSettings = /unsupported startup parameter.*\b(statement_timeout|options|search_path)\b/.test(
    error.message,
  );
  return isAboutSettings && settings.length > 0 ? new PostgresSettingsError(settings, error) : undefined;
}
