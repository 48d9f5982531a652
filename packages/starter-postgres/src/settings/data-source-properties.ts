import { ConfigurationProperties, Duration, integer, Property, Timeout } from '@vernal/boot';

/** The pool's settings, under the names that a Spring Boot service gives them. */
class PoolProperties {
  @Property(integer({ min: 1 }), { description: 'The most connections that are open at once.' })
  maximumPoolSize = 10;

  @Property(integer({ min: 0 }), { description: 'How many connections are kept however long they idle.' })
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
  @Property(String, { description: 'A postgres:// or jdbc:postgresql:// URL. If unset, DATABASE_URL is used.' })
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
