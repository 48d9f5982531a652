import {
  ConfigurationProperties,
  type Converter,
  DataSize,
  integer,
  listOf,
  oneOf,
  Property,
  Timeout,
} from '@vernal/boot';

const Port: Converter<number> = {
  ...integer({ min: -1, max: 65_535 }),
  expected: 'a port up to 65535, 0 for any free one, or -1 for none',
};

const Size: Converter<number> = {
  ...DataSize,
  expected: 'a size above zero, such as 512KB or 10MB',
  convert: (text) => Math.max(DataSize.convert(text) ?? 0, 0) || undefined,
};

const NAMED_RANGES = ['loopback', 'linklocal', 'uniquelocal'];

const AddressRange: Converter<string> = {
  name: 'string',
  expected: `an IP address, a range such as 10.0.0.0/8, or one of ${NAMED_RANGES.join(', ')}`,
  convert(text) {
    const range = text.trim().toLowerCase();
    if (NAMED_RANGES.includes(range)) return range;
    const [, address = '', prefixLength = '0'] = /^([^/%]+)(?:\/(\d+))?$/.exec(range) ?? [];
    const version = (require('node:net') as typeof import('node:net')).isIP(address);
    return version !== 0 && Number(prefixLength) <= (version === 4 ? 32 : 128) ? range : undefined;
  },
};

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

/** The settings under `server.request-id`. */
export class RequestIdProperties {
  @Property(Boolean, { description: 'Gives each request an id, which is logged and answered as x-request-id.' })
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
    description: 'Anything but none accepts the X-Forwarded-* headers that trusted proxies send.',
  })
  forwardHeadersStrategy: 'none' | 'native' | 'framework' = 'none';

  @Property(listOf(AddressRange), {
    description: 'The proxies whose forwarded headers are accepted. The default is loopback and the private ranges.',
  })
  trustedProxies: string[] = ['loopback', 'linklocal', 'uniquelocal', '100.64.0.0/10'];

  @Property(SslProperties)
  ssl = new SslProperties();

  @Property(AccessLogProperties)
  accesslog = new AccessLogProperties();

  @Property(RequestIdProperties)
  requestId = new RequestIdProperties();
}
