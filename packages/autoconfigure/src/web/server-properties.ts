import { ConfigurationProperties, type Converter, DataSize, Duration, listOf, oneOf, Property } from '@vernal/boot';

const Port: Converter<number> = {
  name: 'port',
  expected: 'a port up to 65535, 0 for any free one, or -1 for none',
  convert: (text) => (/^(-1|\d+)$/.test(text.trim()) && Number(text) <= 65_535 ? Number(text) : undefined),
};

/** Narrows a converter to the range that Node accepts. */
function within(base: Converter<number>, least: number, most: number, expected: string): Converter<number> {
  return {
    name: base.name,
    expected,
    convert(text) {
      const amount = base.convert(text);
      return amount !== undefined && amount >= least && amount <= most ? Math.ceil(amount) : undefined;
    },
  };
}

const Size = within(DataSize, 1, Number.MAX_SAFE_INTEGER, 'a size above zero, such as 512KB or 10MB');
const Timeout = within(Duration, 0, 24 * 86_400_000, 'a duration from 0 to 24d, such as 500ms or 30s');

/** The settings under `server.ssl`. A certificate or key is a location, or the PEM text itself. */
export class SslProperties {
  @Property(Boolean, {
    description: 'Left unset, TLS is on once a certificate, a private key or a key store is given.',
  })
  enabled?: boolean;

  @Property(String, { description: "The server's certificate chain, in PEM." })
  certificate?: string;

  @Property(String, { description: "The certificate's private key, in PEM." })
  certificatePrivateKey?: string;

  @Property(String, { description: 'Decrypts the private key.' })
  keyPassword?: string;

  @Property(String, { description: 'The location of a PKCS #12 file that holds the certificate and its key.' })
  keyStore?: string;

  @Property(String, { description: 'Decrypts the key store.' })
  keyStorePassword?: string;

  @Property(String, { description: "The authorities, in PEM, that a client's certificate is checked against." })
  trustCertificate?: string;

  @Property(oneOf('none', 'want', 'need'), {
    description: 'Whether clients are asked for a certificate (want), or refused without a trusted one (need).',
  })
  clientAuth: 'none' | 'want' | 'need' = 'none';

  @Property(listOf(oneOf('TLSv1.2', 'TLSv1.3')), { description: 'The TLS versions on offer.' })
  enabledProtocols: ('TLSv1.2' | 'TLSv1.3')[] = ['TLSv1.2', 'TLSv1.3'];

  @Property(listOf(String), { description: "OpenSSL's names of the ciphers on offer. Left empty, they are Node's." })
  ciphers: string[] = [];
}

/** The settings under `server.accesslog`. */
export class AccessLogProperties {
  @Property(Boolean, { description: 'Logs a line for each request.' })
  enabled = false;
}

/** The settings that every web stack takes. Sizes are in bytes, and durations in milliseconds. */
@ConfigurationProperties('server')
export class ServerProperties {
  @Property(Port, { description: '0 picks a free port, and -1 opens none.' })
  port = 8080;

  @Property(String, { description: 'The address or host name to listen on. Left unset, it is every interface.' })
  address?: string;

  @Property(oneOf('graceful', 'immediate'), {
    description: 'Whether requests under way may finish when the application stops.',
  })
  shutdown: 'graceful' | 'immediate' = 'graceful';

  @Property(Size, { description: 'The largest body that is parsed.' })
  maxHttpRequestBodySize = 1024 * 1024;

  @Property(Size, { description: 'The largest request line and headers.' })
  maxHttpRequestHeaderSize = 16 * 1024;

  @Property(Timeout, {
    description: "How long an idle connection stays open. It should outlast the load balancer's own limit.",
  })
  keepAliveTimeout = 72_000;

  @Property(Timeout, { description: 'How long a client has to send a whole request. 0 is no limit.' })
  requestTimeout = 300_000;

  @Property(Timeout, { description: 'How long a handler keeps its request-scoped beans after its client has gone.' })
  abortedRequestTimeout = 2000;

  @Property(oneOf('none', 'native', 'framework'), {
    description: 'Anything but none believes the X-Forwarded-* headers.',
  })
  forwardHeadersStrategy: 'none' | 'native' | 'framework' = 'none';

  @Property(SslProperties)
  ssl = new SslProperties();

  @Property(AccessLogProperties)
  accesslog = new AccessLogProperties();
}
