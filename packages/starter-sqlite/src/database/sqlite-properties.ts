import { ConfigurationProperties, oneOf, Property, Timeout } from '@vernal/boot';

/** The settings below `vernal.sqlite`. */
@ConfigurationProperties('vernal.sqlite')
export class SqliteProperties {
  @Property(String, { description: 'The database file. Without one the database is in memory.' })
  path?: string;

  @Property(Boolean, {
    description: 'Switches SQLite on or off. If unset, it is off where a URL names another database.',
  })
  enabled?: boolean;

  @Property(Timeout, { description: 'How long a statement waits for a lock that another connection holds.' })
  busyTimeout = 5000;

  @Property(oneOf('wal', 'delete', 'truncate', 'persist', 'memory', 'off'), { description: "A file's journal mode." })
  journalMode: 'wal' | 'delete' | 'truncate' | 'persist' | 'memory' | 'off' = 'wal';
}
