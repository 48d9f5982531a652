import type { FailureAnalysis, FailureAnalyzer, FailureContext } from '@vernal/boot';
import { PostgresConnectionError } from './connection-error.js';
import { PostgresSettingsError } from './session-settings.js';

/** Says what to do about a failed first connection, and where its URL was set. */
export class PostgresFailureAnalyzer implements FailureAnalyzer {
  analyze(error: Error, { environment }: FailureContext): FailureAnalysis | undefined {
    if (error instanceof PostgresSettingsError) {
      const locations = error.keys.map((key) => environment?.getOrigin(key)?.toString());
      const { description, action } = error.messageParts!;
      return { description, locations, action };
    }
    if (!(error instanceof PostgresConnectionError)) return undefined;
    const { key, reason, database } = error;
    const action = {
      unreachable: `Start the server, or correct the host and port in ${key}.`,
      timeout: `Check the host and port in ${key} and any firewall between, or raise vernal.datasource.hikari.connection-timeout.`,
      credentials: `Give the user and password in ${key}, or as vernal.datasource.username and vernal.datasource.password.`,
      database: `Create it with "createdb ${database}", or correct its name in ${key}.`,
      tls: `Name the server's authority with sslrootcert in ${key}, or change sslmode there.`,
      rejected: "See the server's log.",
    }[reason];
    return { description: error.message, locations: [environment?.getOrigin(key)?.toString()], action };
  }
}
