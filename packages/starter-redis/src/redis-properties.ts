import { ConfigurationProperties, type Converter, Duration, Property } from '@vernal/boot';

function wholeNumber(expected: string, least: number, most = Infinity): Converter<number> {
  const fits = (text: string): boolean => /^\s*\d+\s*$/.test(text) && Number(text) >= least && Number(text) <= most;
  return { name: 'number', expected, convert: (text) => (fits(text) ? Number(text) : undefined) };
}

/** A timer that is longer than 32 bits hold would fire at once. */
const Timeout: Converter<number> = {
  name: 'duration',
  expected: 'a duration from 1ms to 24d, such as 500ms or 30s',
  convert(text) {
    const milliseconds = Duration.convert(text) ?? 0;
    return milliseconds > 0 && milliseconds < 2 ** 31 ? Math.ceil(milliseconds) : undefined;
  },
};

class SslProperties {
  @Property(Boolean, { description: 'Connects over TLS, as a rediss:// URL does.' })
  enabled = false;
}

/** The settings below `vernal.data.redis`. */
@ConfigurationProperties('vernal.data.redis')
export class RedisProperties {
  @Property(String, { description: 'A redis://, rediss:// or unix:// URL. REDIS_URL stands in for it.' })
  url?: string;

  @Property(String, { description: 'The server, where there is no URL.' })
  host = 'localhost';

  @Property(wholeNumber('a port from 1 to 65535', 1, 65_535), { description: 'Its port, where there is no URL.' })
  port = 6379;

  @Property(String, { description: 'The user, where the URL names none.' })
  username?: string;

  @Property(String, { description: 'The password, where the URL holds none.' })
  password?: string;

  @Property(wholeNumber('a whole number', 0), { description: 'The number of the database, where the URL gives none.' })
  database = 0;

  @Property(String, { description: 'The name that CLIENT LIST shows.' })
  clientName?: string;

  @Property(Timeout, { description: 'How long a command may take, a wait for reconnection included.' })
  timeout = 5000;

  @Property(Timeout, { description: 'How long connecting may take.' })
  connectTimeout = 5000;

  @Property(SslProperties)
  ssl = new SslProperties();
}
