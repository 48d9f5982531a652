import { ConfigurationProperties, type Converter, Duration, oneOf, Property } from '@vernal/boot';

/** SQLite counts the milliseconds in 32 bits. */
const Timeout: Converter<number> = {
  name: 'duration',
  expected: 'a duration from 0 to 24d, such as 500ms or 30s',
  convert(text) {
    const milliseconds = Duration.convert(text) ?? -1;
    return milliseconds >= 0 && milliseconds < 2 ** 31 ? Math.ceil(milliseconds) : undefined;
  },
};

/** The settings below `vernal.sqlite`. */
@ConfigurationProperties('vernal.sqlite')
export class SqliteProperties {
  @Property(String, { description: 'The database file. Without one the database is in memory.' })
  path?: string;

  @Property(Boolean, { description: "Switches SQLite on or off. Unset, it yields to another database's URL." })
  enabled?: boolean;

  @Property(Timeout, { description: 'How long a statement waits for a lock that another connection holds.' })
  busyTimeout = 5000;

  @Property(oneOf('wal', 'delete', 'truncate', 'persist', 'memory', 'off'), { description: "A file's journal mode." })
  journalMode = 'wal';
}
