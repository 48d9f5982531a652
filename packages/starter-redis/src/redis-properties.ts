import { ConfigurationProperties, type Converter, integer, Property, Timeout } from '@vernal/boot';

const NonZeroTimeout: Converter<number> = {
  ...Timeout,
  expected: 'a duration from 1ms to 24d, such as 500ms or 30s',
  convert: (text) => Timeout.convert(text) || undefined,
};

class SslProperties {
  @Property(Boolean, { description: 'Connects over TLS, as a rediss:// URL does.' })
  enabled = false;
}

/** The settings below `vernal.data.redis`. */
@ConfigurationProperties('vernal.data.redis')
export class RedisProperties {
  @Property(String, { description: 'A redis://, rediss:// or unix:// URL. Left unset, it is the variable REDIS_URL.' })
  url?: string;

  @Property(String, { description: 'The server, where there is no URL.' })
  host = 'localhost';

  @Property(integer({ min: 1, max: 65_535 }), { description: 'Its port, where there is no URL.' })
  port = 6379;

  @Property(String, { description: 'The user, where the URL names none.' })
  username?: string;

  @Property(String, { description: 'The password, where the URL holds none.' })
  password?: string;

  @Property(integer({ min: 0 }), { description: 'The number of the database, where the URL gives none.' })
  database = 0;

  @Property(String, { description: 'The name that CLIENT LIST shows.' })
  clientName?: string;

  @Property(NonZeroTimeout, { description: 'How long a command may take, a wait for reconnection included.' })
  timeout = 5000;

  @Property(NonZeroTimeout, { description: 'How long connecting and logging in may take, each time.' })
  connectTimeout = 5000;

  @Property(SslProperties)
  ssl = new SslProperties();
}
