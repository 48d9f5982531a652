import type { SecureContextOptions, TlsOptions } from 'node:tls';
import type { ResourceLoader } from '@vernal/boot';
import { messageOf } from '@vernal/boot/internal';
import { CertificateError } from './errors.js';
import type { SslProperties } from './server-properties.js';

/** What a setting under `server.ssl` holds or names. */
interface Material {
  readonly key: string;
  readonly content: Buffer;
  readonly file?: string;
}

const UNREADABLE: Record<string, string> = {
  ENOENT: 'does not exist',
  EACCES: 'this process is not allowed to read',
  EISDIR: 'is a folder',
};

/** Whether the settings ask for HTTPS. */
export function wantsTls(ssl: SslProperties): boolean {
  return ssl.enabled ?? Boolean(ssl.certificate || ssl.certificatePrivateKey || ssl.keyStore);
}

/** Node's TLS options for these settings, or `undefined` for plain HTTP. Each part is tried, so a fault has a name. */
export function readTlsOptions(ssl: SslProperties, resources: ResourceLoader): TlsOptions | undefined {
  if (!wantsTls(ssl)) return undefined;
  const protocols = ssl.enabledProtocols.toSorted();
  return {
    ...(ssl.keyStore && !ssl.certificate ? readKeyStore(ssl, resources) : readPem(ssl, resources)),
    ...readClientAuth(ssl, resources),
    ...readCiphers(ssl),
    minVersion: protocols.at(0),
    maxVersion: protocols.at(-1),
  };
}

function readPem(ssl: SslProperties, resources: ResourceLoader): SecureContextOptions {
  const certificate = read('server.ssl.certificate', ssl.certificate, resources);
  const privateKey = read('server.ssl.certificate-private-key', ssl.certificatePrivateKey, resources);
  // Given no passphrase at all, OpenSSL may ask for one at the terminal.
  const key = { key: privateKey.content, passphrase: ssl.keyPassword ?? '' };
  const options = { ...key, cert: certificate.content };
  check({ cert: certificate.content }, certificate, 'is not a PEM certificate');
  const isEncrypted = privateKey.content.includes('ENCRYPTED');
  check(key, privateKey, isEncrypted ? 'does not open with server.ssl.key-password' : 'is not a PEM private key');
  check(options, privateKey, 'is not the key of server.ssl.certificate');
  return options;
}

function readKeyStore(ssl: SslProperties, resources: ResourceLoader): SecureContextOptions {
  const store = read('server.ssl.key-store', ssl.keyStore, resources);
  const options = { pfx: store.content, passphrase: ssl.keyStorePassword };
  check(options, store, 'is not a PKCS #12 file that server.ssl.key-store-password opens');
  return options;
}

function readClientAuth({ clientAuth, trustCertificate }: SslProperties, resources: ResourceLoader): TlsOptions {
  if (clientAuth === 'none') return {};
  // Without authorities of its own, Node would let in whoever holds a certificate from any public one.
  const authorities = read('server.ssl.trust-certificate', trustCertificate, resources, 'server.ssl.client-auth');
  check({ cert: authorities.content }, authorities, 'is not a PEM certificate');
  return { ca: authorities.content, requestCert: true, rejectUnauthorized: clientAuth === 'need' };
}

function readCiphers({ ciphers }: SslProperties): SecureContextOptions {
  if (ciphers.length === 0) return {};
  const options = { ciphers: ciphers.join(':') };
  check(options, { key: 'server.ssl.ciphers' }, 'lists no cipher that OpenSSL knows');
  return options;
}

function read(key: string, value: string | undefined, resources: ResourceLoader, neededBy = 'TLS'): Material {
  if (!value) throw new CertificateError(key, `is not set, and ${neededBy} needs it`);
  if (value.includes('-----BEGIN ')) return { key, content: Buffer.from(value) };
  // A key in bare Base64 would otherwise be printed, as the name of a file that does not exist.
  if (/^[a-z\d][a-z\d+/=\s]{63,}$/i.test(value)) throw new CertificateError(key, 'is neither a location nor PEM text');
  const resource = resources.getResource(value);
  const file = resource.path;
  let content: Buffer;
  try {
    content = Buffer.from(resource.read());
  } catch (cause) {
    const problem = UNREADABLE[String((cause as NodeJS.ErrnoException).code)] ?? `cannot be read: ${messageOf(cause)}`;
    throw new CertificateError(key, problem, { file, cause });
  }
  if (content.length === 0) throw new CertificateError(key, 'is empty', { file });
  return { key, content, file };
}

function check(options: SecureContextOptions, { key, file }: Omit<Material, 'content'>, problem: string): void {
  try {
    (require('node:tls') as typeof import('node:tls')).createSecureContext(options);
  } catch (cause) {
    const { reason = messageOf(cause) } = cause as { reason?: string };
    throw new CertificateError(key, `${problem} (${reason})`, { file, cause });
  }
}
