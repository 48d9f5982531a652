import { type Environment, InvalidPropertyError } from '@vernal/boot';
import { RedisClient, type RedisClientOptions } from 'redis';
import type { RedisProperties } from './redis-properties.js';
import { asksForTls } from './tls.js';

const PREFIX = 'vernal.data.redis';

type ParsedUrl = ReturnType<typeof RedisClient.parseURL>;

/** The driver's options: what the URL says, and the properties for the rest. `key` is the setting that names the server. */
export function clientOptionsOf(
  properties: RedisProperties,
  environment: Environment,
): { options: RedisClientOptions; key: string } {
  const { key, url, isTls } = findServer(environment);
  const { host, port, connectTimeout, ssl } = properties;
  const socket = { ...(url?.socket ?? { host, port }), connectTimeout };
  const options: RedisClientOptions = {
    socket: ssl.enabled || isTls ? { ...socket, tls: true } : { ...socket, tls: false },
    username: url?.username ?? properties.username,
    password: url?.password ?? properties.password,
    database: url?.database ?? properties.database,
    name: properties.clientName,
    // By itself the driver times a command only until it is sent, and would wait for ever on a server that hangs.
    commandOptions: { timeout: properties.timeout, rejectInFlight: true },
  };
  return { options, key };
}

/** Spring Boot reads `redis://secret@host` as a password. It is a user's name only if a password comes from elsewhere. */
export function applyPasswordOnlyUrl(options: RedisClientOptions, { username }: RedisProperties): void {
  if (options.password || options.credentialsProvider || options.username === username) return;
  options.password = options.username;
  options.username = username;
}

/** The setting that names the server, its parts if it is a URL, and whether anything asks for TLS. */
export function findServer(environment: Environment): { key: string; url: ParsedUrl | undefined; isTls: boolean } {
  const urlKey = [`${PREFIX}.url`, 'REDIS_URL'].find((key) => environment.getProperty(key)?.trim());
  if (!urlKey) refuseOtherTopologies(environment);
  const key = spelling(urlKey ?? `${PREFIX}.host`, environment);
  const url = urlKey ? parseUrl(key, environment) : undefined;
  return { key, url, isTls: url?.socket.tls === true || asksForTls(environment, urlKey && key) };
}

function parseUrl(key: string, environment: Environment): ParsedUrl {
  const url = environment.getRequiredProperty(key).trim();
  // No error quotes the URL: in a malformed one there is no telling which part is the password.
  const invalid = (reason: string, advice?: string): Error =>
    new InvalidPropertyError({ key, origin: environment.getOrigin(key), reason, advice });
  const malformed = (): Error =>
    invalid('is not a valid URL', 'Check its port and database, and percent-encode any / ? # @ or % in its password.');

  if (!/^(rediss?|unix):\/\//.test(url)) throw invalid('must start with redis://, rediss:// or unix://');
  // The driver would take a part of the password for the host, and quote it in its errors.
  if (/^rediss?:\/\/[^/?#]*[/?#].*@/s.test(url)) throw malformed();
  try {
    return RedisClient.parseURL(url);
  } catch {
    throw malformed();
  }
}

/** Ignoring these would connect to localhost in place of the servers that were meant. */
function refuseOtherTopologies(environment: Environment): void {
  for (const key of [`${PREFIX}.cluster.nodes`, `${PREFIX}.sentinel.nodes`]) {
    const [setting] = environment.explain(key);
    if (!setting?.text) continue;
    throw new InvalidPropertyError({
      key: setting.key,
      origin: setting.origin,
      reason: 'is set, but the starter connects to a single server',
      advice: "Exclude RedisAutoConfiguration, and declare a bean with the driver's createCluster or createSentinel.",
    });
  }
}

function spelling(key: string, environment: Environment): string {
  return environment.explain(key)[0]?.key ?? key;
}
