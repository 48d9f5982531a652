import { InvalidPropertyError, type Origin } from '@vernal/boot';
import type { ClientConfig } from 'pg';
import { parse, toClientConfig, type ConnectionOptions } from 'pg-connection-string';
import { withSearchPath } from './search-path.js';
import { sslOptionOf } from './tls.js';
import type { UrlSetting } from './url-setting.js';

/** The driver's options for a `postgres://` or `jdbc:postgresql:` URL. */
export function parseUrl({ key, url }: UrlSetting, origin: Origin | undefined): ClientConfig {
  // No error quotes the URL: in a malformed one there is no telling which part is the password.
  const invalid = (reason: string, advice?: string): Error => new InvalidPropertyError({ key, origin, reason, advice });
  const malformed = (): Error =>
    invalid('is not a valid URL', 'Check its port, and percent-encode any / ? # @ or % in its password.');

  const isJdbc = /^jdbc:postgresql:/i.test(url);
  const native = isJdbc
    ? url.replace(/^jdbc:postgresql:(\/\/)?/i, (_, slashes) => `postgres://${slashes ? '' : '/'}`)
    : url;
  const [, authority, rest] = /^postgres(?:ql)?:\/\/([^/?#]*)(.*)$/is.exec(native) ?? [];
  if (authority === undefined || rest === undefined) {
    throw invalid('must start with postgres://, postgresql:// or jdbc:postgresql://');
  }
  // The driver would take a part of the password for the host or the database, and quote it in its errors.
  if (/#|^[^?]*@|\?[^=]*@/.test(rest)) throw malformed();
  if (/,[^@]*$/.test(authority)) throw invalid('lists several hosts, and the driver connects to only one');

  try {
    const options = isJdbc ? fromJdbc(parse(native, { useLibpqCompat: true })) : parse(native);
    if (typeof options.ssl === 'string') options.ssl = sslOptionOf(options.ssl);
    return withoutBlanks(toClientConfig(options));
  } catch (error) {
    if (error instanceof URIError || (error as { code?: string }).code === 'ERR_INVALID_URL') throw malformed();
    throw invalid('cannot be used', (error as Error).message);
  }
}

/** Gives the parameters of the JDBC driver the names, and the units, that this driver knows. */
function fromJdbc(parsed: ConnectionOptions): ConnectionOptions {
  const { currentSchema, ApplicationName, connectTimeout, socketTimeout, ...options } = parsed;
  if (typeof currentSchema === 'string') options.options = withSearchPath(options.options, currentSchema);
  if (typeof ApplicationName === 'string') options.application_name = ApplicationName;
  if (connectTimeout) options.connectionTimeoutMillis = toMilliseconds('connectTimeout', connectTimeout);
  if (socketTimeout) options.query_timeout = toMilliseconds('socketTimeout', socketTimeout);
  return options;
}

function toMilliseconds(name: string, text: unknown): number {
  if (!(Number(text) >= 0)) throw new RangeError(`Its ${name} must be a number of seconds.`);
  return Number(text) * 1000;
}

/** A part that the URL leaves out is parsed as `''`, and must not hide a setting. */
function withoutBlanks(config: ClientConfig): ClientConfig {
  return Object.fromEntries(Object.entries(config).filter(([, value]) => value !== ''));
}
