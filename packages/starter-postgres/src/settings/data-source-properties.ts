import { ConfigurationProperties, type Converter, Duration, Property } from '@vernal/boot';

function atLeast(least: number): Converter<number> {
  return {
    name: 'number',
    expected: `a whole number of at least ${least}`,
    convert: (text) => (/^\s*\d+\s*$/.test(text) && Number(text) >= least ? Number(text) : undefined),
  };
}

/** A timer that is negative, or longer than 32 bits hold, would fire at once. */
const Timeout: Converter<number> = {
  name: 'duration',
  expected: 'a duration from 0 to 24d, such as 500ms or 30s',
  convert(text) {
    const milliseconds = Duration.convert(text) ?? -1;
    return milliseconds >= 0 && milliseconds < 2 ** 31 ? Math.ceil(milliseconds) : undefined;
  },
};

/** The pool's settings, under the names that a Spring Boot service gives them. */
class PoolProperties {
  @Property(atLeast(1), { description: 'The most connections that are open at once.' })
  maximumPoolSize = 10;

  @Property(atLeast(0), { description: 'How many connections are kept however long they idle.' })
  minimumIdle = 0;

  @Property(Timeout, { description: 'How long to wait for a connection, new or pooled. 0 is for ever.' })
  connectionTimeout = 10_000;

  @Property(Timeout, { description: 'How long an unused connection is kept. 0 is for ever.' })
  idleTimeout = 10_000;

  @Property(Timeout, { description: 'The age at which a connection is replaced. 0 is never.' })
  maxLifetime = 0;

  @Property(Duration, { description: 'If negative, the application starts without trying to connect.' })
  initializationFailTimeout = 1;

  @Property(String, { description: 'The search path of each connection.' })
  schema?: string;
}

/** The settings below `vernal.datasource`. */
@ConfigurationProperties('vernal.datasource')
export class DataSourceProperties {
  @Property(String, { description: 'A postgres:// or jdbc:postgresql:// URL. DATABASE_URL stands in for it.' })
  url?: string;

  @Property(String, { description: 'The user, where the URL names none.' })
  username?: string;

  @Property(String, { description: 'The password, where the URL holds none.' })
  password?: string;

  @Property(Timeout, { description: 'How long the server lets a statement run. 0 leaves it to the server.' })
  statementTimeout = 0;

  @Property(Timeout, { description: 'How long the client waits for the answer to a query. 0 is for ever.' })
  queryTimeout = 0;

  @Property(String, { description: "Ignored. It lets a Spring Boot service's file carry over." })
  driverClassName?: string;

  @Property(PoolProperties)
  hikari = new PoolProperties();
}
